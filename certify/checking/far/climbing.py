"""Ever larger instances, in geometric steps: for size bounds, planted solutions, and the measurement of growth."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, cycle, permutations

from certify.checking.far.bulk import bulk_of
from certify.checking.far.cases import Case, Outcome, Trial
from certify.checking.far.changes import changed, copies
from certify.checking.far.drawing import LABEL_FORMS, Drawing, Style
from certify.checking.far.growth import Point, is_enough, next_cost
from certify.checking.far.planting import Planting
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.trials import MAX_STEPS, MOST_BUILDING, Trials
from certify.checking.far.uncounted import UncountedWork
from certify.core.fields.checks import labels_in
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.varying import Row
from certify.core.verdict import Answer

SCALES = (3, 4, 6, 8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362)
#: Past this, code that the meter cannot stop might fill the memory.
_HOPELESS = (30 * MAX_STEPS).bit_length()
_MAX_DENSE, _MAX_COMPLETE, _MOST_SOLVED, _MOST_COPIED = 45, 128, 16, 6


def climb(
    trials: Trials,
    case_at: Callable[[int], Case | None],
    scales: tuple[int, ...] = SCALES,
    are_typical: Callable[[], bool] = lambda: True,
) -> Part[int]:
    """Measure growth until the construction gets too costly. Returns the largest scale at which it was cheap."""
    points: list[Point] = []
    uncounted, sizes, cheap_scales = UncountedWork(trials), dict[int, int](), [0]

    def measure(scale: int) -> Part[bool]:
        """Returns whether to go on."""
        if is_enough(points) and len(cheap_scales) <= len(points):
            return False
        if next_cost(points, scale) > _HOPELESS or uncounted.forbids(scale):
            return False
        if (case := case_at(scale)) is None:
            return True
        outcome = yield Trial(case, decides=case.is_given)
        if outcome.target is not None:
            uncounted.add(scale, case, outcome)
            sizes[scale] = case.size
            cheap_scales.extend([scale] * (outcome.work < MOST_BUILDING / 2 or scale <= _MOST_SOLVED))
            points.append(Point(scale, bulk_of(case.instance).bits, outcome.target.bits, outcome.steps))
        elif outcome.is_inside:
            trials.survey.note("costly", f"The construction was too costly to run at size {case.size:,}.")
        return outcome.target is not None or not outcome.is_inside

    try:
        for scale in scales:
            if not (yield from measure(scale)):
                if (
                    points
                    and not (uncounted.has_stopped or is_enough(points))
                    and (between := (points[-1].scale + scale) // 2) > points[-1].scale
                ):
                    yield from measure(between)
                break
    finally:
        trials.survey.growth.add_lengths(points, are_typical())
    cheap = max(cheap_scales)
    if uncounted.has_stopped:
        cheap = min(cheap, uncounted.cheap_scale())
        trials.most_size = min(trials.most_size, sizes[uncounted.cheap_scale()])
    return cheap


class Climbing:
    def __init__(self, drawing: Drawing, trials: Trials) -> None:
        self._drawing, self._trials, self._planting = drawing, trials, Planting(drawing, trials)
        self.affordable = SCALES[3]

    def measure(self, *, dense: bool) -> Search:
        """Thresholds lie half-way, where trying all subsets of that size costs most."""

        def case_at(scale: int) -> Case | None:
            style = Style(scale, scale, 1.5, 2, share=0.5)
            if not dense:  # in case the budget ends first
                self.affordable = max(rung for rung in SCALES if rung < max(scale, 4))
            case = self._drawing.case(replace(style, entries=2 * scale, degree=scale / 3, width=3) if dense else style)
            is_short = case and self._drawing.domain.sized and 3 * case.size < 2 * scale  # to fit a narrow claim
            return None if is_short else case

        if dense:
            yield from climb(self._trials, case_at, tuple(scale for scale in SCALES if scale <= _MAX_DENSE))
        else:
            self.affordable = max((yield from climb(self._trials, case_at)), SCALES[0])

    def strain_bounds(self) -> Search:
        """A size bound is tightest where one measure is as large as it can be, and the others are small."""
        shapes: list[Callable[[int], Case | None]] = [
            self._complete,
            lambda n: self._drawing.case(Style(n, 0, 0, share=1)),
            lambda n: self._drawing.case(Style(n, 1, 1 / n, width=n, share=0.001)),
            lambda n: self._drawing.case(Style(3, n, width=3, share=1)),
            lambda n: self._drawing.case(Style(n, min(n, _MAX_DENSE), width=n // 2, share=0.5)),
        ]
        for scale in (scale for scale in SCALES[::-2][::-1] if scale <= self.affordable):
            for shape in list(shapes):
                if (case := shape(scale)) and not _is_cheap((yield Trial(case, decides=False))):
                    shapes.remove(shape)

    def _complete(self, scale: int) -> Case | None:
        """With every pair that there can be."""
        drawing, style = self._drawing, Style(min(scale, _MAX_COMPLETE), 1, 0, share=0.5)
        graphs = {name: kind for name, kind in drawing.domain.kinds.items() if isinstance(kind, Pairs | WeightedPairs)}
        row: Row | None = drawing.row(style) if graphs and scale < 2 * _MAX_COMPLETE else None
        if row is None:
            return None
        for name, kind in graphs.items():
            ends = (permutations if kind.directed else combinations)(range(len(labels_in(row[kind.of]))), 2)
            row[name] = tuple([drawing.pair(name, row, style, *pair) for pair in ends])
        return drawing.domain.case(row)

    def plant(self) -> Search:
        """Up the scales again and again, in other styles. A planted solution checks the translators with no solver."""
        drawing, random = self._drawing, self._drawing.random
        for turn, style in enumerate(self.styles()):
            case = drawing.case(style)
            if case is not None and turn % 3 == 2:
                row = drawing.relabelled(drawing.domain.row_of(case.instance), random.randrange(LABEL_FORMS))
                case = drawing.domain.case(row) or case
            if case is None:
                yield None
                continue
            planted = self._planting.planted(case)
            needs_solver = planted is not None and not self._trials.has_forward
            yield Trial(planted or case, decides=style.labels <= _MOST_SOLVED or needs_solver or turn % 2 == 1)
            if planted and (spoilt := drawing.domain.case(changed(drawing, drawing.domain.row_of(planted.instance)))):
                yield Trial(spoilt)  # often a no, and barely so

    def copy_up(self) -> Search:
        """Copies of a small instance, side by side. Each copy needs its own bins or colours, yet a solver copes."""
        drawing, domain, trials = self._drawing, self._drawing.domain, self._trials
        small = [(case, answer) for case, answer in trials.settled if 2 <= case.size <= _MOST_COPIED]
        pools = [[case for case, its in small if its == answer] for answer in (Answer.YES, Answer.YES, Answer.NO)]
        pools = [pool for pool in pools[: 2 if trials.reduction.optimizes else 3] if pool]
        marks = [constant + 1 for constant in trials.lines.constants() if constant < _MOST_SOLVED][:2]
        for turn, number in enumerate(cycle((*marks, 4, 6, 9, 3, 12)) if pools else ()):
            yield None
            seed = drawing.random.choice(pools[turn % len(pools)])
            row, answer = domain.row_of(seed.instance), trials.decide(seed.instance).answer
            number = min(number, self.affordable // max(domain.extent(row, name) for name in domain.sized))
            for adds_thresholds in (answer == Answer.NO, answer != Answer.NO)[: 1 + bool(domain.thresholds)]:
                case = domain.case(copies(drawing, row, number, adds_thresholds))
                if case and (decision := trials.decide(case.instance)).answer == answer:
                    yield Trial(replace(case, planted=(decision.solution,)) if answer == Answer.YES else case)
                    break

    def styles(self) -> Iterator[Style]:
        """Twelve places are enough for a second digit. Then come the lengths just past the code's constants."""
        random, top = self._drawing.random, self.affordable
        marks = [constant + 1 for constant in self._trials.lines.constants() if constant < top][:3]
        for scale in (12, *marks, 24, 40, 12, 128, top):
            length = min(scale, top)
            yield replace(Style.drawn(random, length), labels=length, entries=length, share=0.9, is_usual=True)
        scales = sorted({min(scale, top) for scale in SCALES[2:8] + SCALES[8::2]})
        while True:
            for scale in (*scales, *marks, min(12, top)):
                style, lopsided = Style.drawn(random, scale), random.random()
                if lopsided < 0.3:  # long in one dimension alone
                    style = replace(style, labels=random.randint(3, 6), entries=scale)
                elif lopsided < 0.45:
                    style = replace(style, entries=3, degree=0.3, width=scale)
                elif lopsided < 0.6 and scale <= _MAX_DENSE:
                    style = replace(style, degree=scale / 2)
                elif lopsided < 0.75:
                    style = self._drawing.apart(scale)
                yield style


def _is_cheap(outcome: Outcome) -> bool:
    return not outcome.is_inside or (outcome.target is not None and outcome.work < MOST_BUILDING)
