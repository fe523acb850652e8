"""Two things that get one name, as with `f"{u}{v}"` or `100 * u + v`.

Such a fault seldom changes the answer of a random instance, but it leaves the target short of something. So this looks
for a shortfall, takes away all that plays no part in it, and checks what is left.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from certify.checking.far.cases import Case, Trial
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.planting import Planting
from certify.checking.far.regularities import Regularities, counts_of
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.shrinking import Shrinking
from certify.checking.far.trials import Trials
from certify.checking.findings import short
from certify.core import jsonform
from certify.core.fields.labels import Count, Labels
from certify.core.fields.varying import Row, keeping

#: Numbers that begin and end one another, counted from 0 or from 1.
_TWO_DIGITS = (0, 1, 2, 10, 11, 12)
_THREE_DIGITS = (*_TWO_DIGITS, 101, 102, 110, 111, 112, 113)
#: A short clause meets a given one of these often enough.
_FEW, _DRAWS = (0, 1, 10, 11), 8
_STRINGS = 3
_MAX_LESSONS, _MAX_BASE, _MAX_WIDTH = 150, 1100, 130
_MAX_LOOKS, _FIRST_THRESHOLDS = 2, 4


class Collisions:
    def __init__(self, drawing: Drawing, trials: Trials, check_around: Callable[[Row], Part[object]]) -> None:
        self._drawing, self._trials, self._check_around = drawing, trials, check_around
        self._domain, self._random = drawing.domain, drawing.random
        self._regularities = Regularities()
        self._labelled = [name for name, kind in self._domain.kinds.items() if isinstance(kind, Labels | Count)]
        self._suspects: list[Case] = []

    def look(self, most_labels: int) -> Search:
        regularities, random = self._regularities, self._random
        for _ in range(_MAX_LESSONS):
            if regularities.is_settled or not regularities.are_left:
                break
            # Enough labels that no clause repeats one, and too few for a second digit.
            style = Style(random.randint(5, 9), random.randint(1, 8), random.uniform(0.2, 2.5))
            if counts := self._counts(self._drawing.case(style, tries=2)):
                regularities.learn(*counts)
            yield None
        for row in self._crowded(most_labels) if regularities.is_settled and regularities.are_left else ():
            yield None
            if row and (case := self._drawing.admit(row)) and self._missing(case):
                self._suspects.append(case)
                if len(self._suspects) == _MAX_LOOKS:
                    return

    def pursue(self) -> Search:
        for suspect in self._suspects:
            case = Shrinking(self._domain, suspect, lambda other: bool(self._missing(other))).thinned()
            row = self._domain.row_of(case.instance)
            self._warn(case)
            self._trials.setbacks.forget()
            yield Trial(case, patient=True)
            for name in self._domain.thresholds[-1:]:  # few entries are left, so the answer turns early
                for value in range(_FIRST_THRESHOLDS):
                    if low := self._domain.case(row | {name: value}):
                        yield Trial(low, patient=True)
            yield from self._check_around(row)
            if planted := Planting(self._drawing, self._trials).planted(case):
                yield Trial(planted)

    def _warn(self, case: Case) -> None:
        for what, number in list(self._missing(case).items())[:1]:
            self._trials.survey.warn(
                "collision",
                f"the target of {short(case.instance)} is {number} short in {what}, by the pattern of small "
                "instances; unless a special case explains that, two names or numbers may collide",
            )

    def _counts(self, case: Case | None) -> tuple[dict[str, int], dict[str, int]] | None:
        certificate = self._trials.certificate_of(case) if case else None
        if case is None or certificate is None:
            return None
        self._domain.budget.charge(400)
        return counts_of(self._domain.row_of(case.instance)), counts_of(jsonform.fields_of(certificate.target))

    def _missing(self, case: Case | None) -> dict[str, int]:
        counts = self._counts(case)
        return self._regularities.missing(*counts) if counts else {}

    def _crowded(self, most_labels: int) -> Iterator[Row | None]:
        """Rows in which many pairs of places are in use."""
        drawing, full = self._drawing, Style(12, 14, degree=24, width=12, share=0.99)
        yield (plain := drawing.row(full))
        for name in self._labelled:
            if plain and isinstance(self._domain.kinds[name], Labels):
                yield keeping(self._domain.kinds, plain, name, range(full.labels), _THREE_DIGITS)
                yield drawing.relabelled(plain, _STRINGS)
        constants = self._trials.lines.constants()
        bases = [base for c in constants for base in (c, 2 ** min(c, 11)) if max(_TWO_DIGITS) < base < _MAX_BASE]
        around_bases = [(0, 1, 2, base, base + 1, base + 2) for base in bases[:3]]
        for places in (_TWO_DIGITS, _THREE_DIGITS, *around_bases, *[_FEW] * _DRAWS):
            if max(places) <= most_labels:
                yield self._spread(drawing.row(Style(len(places), 24, degree=24, width=3, share=0.5)), places)
        for base in (base for base in bases[:3] if base < min(most_labels, _MAX_WIDTH)):
            yield drawing.row(Style(base + 2, 2, degree=1, width=base + 2, share=0.5))
        yield drawing.row(replace(full, labels=16, entries=24, width=8))

    def _spread(self, row: Row | None, places: Sequence[int]) -> Row | None:
        """With its labels moved to these places, among others that nothing mentions."""
        every, rest = range(max(places) + 1), iter(range(len(places), max(places) + 1))
        order = [places.index(place) if place in places else next(rest) for place in every]
        for name in self._labelled if row else ():
            grown = len(every) if isinstance(self._domain.kinds[name], Count) else tuple(every)
            row = keeping(self._domain.kinds, (row or {}) | {name: grown}, name, order, every)
        return row
