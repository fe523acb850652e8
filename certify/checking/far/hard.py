"""No-instances that are almost a yes, and their neighbours."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, count, zip_longest
from typing import Any

from certify.checking.far import classics
from certify.checking.far.boundary import flip
from certify.checking.far.cases import Case, Trial
from certify.checking.far.drawing import LABEL_FORMS, Drawing, Style
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.trials import Trials
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.kind import NoValue
from certify.core.fields.labels import Count, Labels
from certify.core.fields.lists import ListOf
from certify.core.fields.varying import Row, keeping
from certify.core.verdict import Answer

_MAX_MARK, _MAX_CLIQUE = 130, 10
_MAX_ADDED, _MAX_MOVES = 60, 30
_MAX_ADDED_CHOICES = 6
_RESTARTS = 6


class HardInstances:
    """`has_no` says whether the sweep had a no-instance."""

    def __init__(self, drawing: Drawing, trials: Trials, seeds: Sequence[Row], bound: int, has_no: bool) -> None:
        self._drawing, self._trials, self._seeds, self._bound = drawing, trials, seeds, bound
        self._domain, self._random = drawing.domain, drawing.random
        self._has_no, self._restarts = has_no, 0

    def classic(self) -> Search:
        for given, style in self._classics():
            if row := self._drawing.row(style, given):
                yield from self.around_threshold(row)

    def cliques(self) -> Search:
        """They need the most colours, and the like, that their size can. Just past a constant, that shows a cap."""
        marks = [constant + 1 for constant in self._trials.lines.constants() if constant < _MAX_CLIQUE][:2]
        for name, kind in self._domain.kinds.items():
            if not isinstance(kind, Pairs | WeightedPairs):
                continue
            for n in dict.fromkeys((*marks, 5, 7, *[mark + 1 for mark in marks])):
                row = self._drawing.row(Style(n, n), self._graph(name, kind, n, list(combinations(range(n), 2))))
                if row is not None:
                    self._trials.setbacks.forget()
                    variants = [row | {threshold: k} for k in (n, n - 1) for threshold in self._domain.thresholds]
                    for variant in variants or [row]:
                        if case := self._domain.case(variant):
                            yield Trial(case, patient=n in marks and n in variant.values())

    def awkward(self) -> Search:
        """Small instances with other labels."""
        has_labels = any(isinstance(kind, Labels) for kind in self._domain.kinds.values())
        for turn in range(4 * LABEL_FORMS * (has_labels and not self._domain.is_numbered)):
            if case := self._drawing.case(Style.drawn(self._random, 3 + turn % 3)):
                yield from self.around_threshold(self._drawing.relabelled(self._domain.row_of(case.instance), turn))

    def random(self) -> Search:
        """Until the budget ends. An instance that ran a new line is a start too, since few others get there."""
        domain, random = self._domain, self._random
        for turn in count():
            yield None
            style = Style.drawn(random, random.randint(3, max(4, min(self._bound, 6) + 1 + turn % 5)))
            pioneers = [case for case in self._trials.pioneers[1:] if case.size <= _MAX_MARK]
            case = random.choice(pioneers) if pioneers and turn % 4 == 3 else self._drawing.case(style)
            row = domain.row_of(case.instance) if case else random.choice(self._seeds) if self._seeds else None
            if row is None:
                continue
            names = [name for name in domain.lists if name not in domain.named or self._is_graph(name)]
            row = (yield from self.around_threshold(row)) or row
            if names and (turn % 2 or not domain.thresholds):
                yield from self._along_list(row, random.choice(names), style)

    def _is_graph(self, name: str) -> bool:
        return isinstance(self._domain.kinds[name], Pairs | WeightedPairs)

    def _check(self, case: Case, is_no: bool = False) -> Search:
        """A solver's luck depends on the order of the entries, so a no that it cannot settle is put to it in others.

        The first no-instances of all get most of that, as half of the claim hangs on them.
        """
        trials, outcome = self._trials, (yield Trial(case))
        is_wanted = not (self._has_no or trials.survey.tally.counts.no)
        most = _RESTARTS * (4 if is_wanted else 1)
        if outcome.answer != Answer.UNKNOWN or outcome.target is None or self._restarts >= most:
            return
        if not is_no and trials.decide(case.instance).answer != Answer.NO:
            return
        for _ in range(min(most - self._restarts, _RESTARTS)):
            self._restarts += 1
            trials.setbacks.forget()
            if (other := self._shuffled(case)) and (yield Trial(other)).answer != Answer.UNKNOWN:
                return
        if is_wanted:
            yield Trial(case, patient=True)

    def _shuffled(self, case: Case) -> Case | None:
        domain = self._domain
        row = domain.row_of(case.instance)
        for name, kind in domain.kinds.items():
            if isinstance(kind, Labels | Count | ListOf) and kind.is_sized:
                places = range(domain.extent(row, name))
                row = keeping(domain.kinds, row, name, self._random.sample(places, len(places)))
        return domain.case(row)

    def around_threshold(self, row: Row) -> Part[Row | None]:
        """Check the two values between which the answer changes, or else the row itself. Returns the no."""
        domain = self._domain
        for name in self._random.sample(domain.thresholds, len(domain.thresholds)):
            cases = yield from flip(self._trials, partial(domain.case_with, row, name), *domain.span(row, name))
            if cases:
                yield from self._check(cases[0], is_no=True)
                yield from self._check(cases[1])
                return domain.row_of(cases[0].instance)
        if case := self._drawing.admit(row):
            yield from self._check(case)
        return None

    def _along_list(self, row: Row, name: str, style: Style) -> Search:
        """Add or drop entries until the answer flips; then go back, with every entry that leaves it a no."""
        domain, entries = self._domain, list(row[name])
        self._random.shuffle(entries)
        entries += self._additions(row | {name: tuple(entries)}, name, style)
        cases = yield from flip(
            self._trials, lambda kept: domain.case(row | {name: tuple(entries[:kept])}), 0, len(entries)
        )
        if cases is None:
            return
        no, yes = cases
        yield from self._check(yes)
        held = list(domain.row_of(no.instance)[name])
        drops = len(held) > len(domain.row_of(yes.instance)[name])
        if not drops:
            yield from self._check(no, is_no=True)
        for entry in (list(held) if drops else entries[len(held) + 1 :])[:_MAX_MOVES]:
            moved = _without(held, entry) if drops else [*held, entry]
            yield None
            if case := domain.case(row | {name: tuple(moved)}):
                answer = self._trials.decide(case.instance).answer
                if answer == Answer.NO:
                    no, held = case, moved
                elif answer == Answer.YES:
                    yes = case
        yield from self._check(no, is_no=True)
        yield from self._check(yes)

    def _additions(self, row: Row, name: str, style: Style) -> list[Any]:
        """Further entries, each of which keeps the instance inside the precondition."""
        added: list[Any] = []
        seen = {entry[:2] for entry in row[name]} if self._is_graph(name) else set()
        kind = self._domain.kinds[name]
        # Other entries are mostly things to choose from, and each doubles the candidates.
        are_constraints = not isinstance(kind, ListOf) or isinstance(kind.entry, Clause)
        for _ in range(_MAX_ADDED if are_constraints else _MAX_ADDED_CHOICES):
            try:
                entry = self._drawing.entry(name, row, style)
            except NoValue:
                break
            if self._is_graph(name) and entry[:2] in seen:
                continue
            if not self._domain.is_narrow or self._domain.case(row | {name: (*row[name], *added, entry)}):
                added.append(entry)
                seen.add(entry[:2] if self._is_graph(name) else None)
            else:
                style = replace(style, width=self._random.choice((None, 2, 3)))
        return added

    def _classics(self) -> Iterator[tuple[Row, Style]]:
        """The sizes just past the code's constants come first."""
        marks = [c + more for c in self._trials.lines.constants() if 4 < c < _MAX_MARK for more in (1, 2, 0)][:5]
        for name, kind in self._domain.kinds.items():
            if isinstance(kind, Pairs | WeightedPairs):
                families = [classics.graphs_on(n) for n in dict.fromkeys((*marks, 6, 9, 5, 7, 13, 17))]
                for shapes in zip_longest(*families, classics.named_graphs(), classics.regular_graphs()):
                    for n, edges in filter(None, shapes):
                        yield self._graph(name, kind, n, edges), Style(n, n)
            elif isinstance(kind, ListOf) and isinstance(kind.entry, Clause):
                of = kind.entry.of
                for n, clauses in (*classics.unsatisfiable_formulas(), *map(classics.chain_on, marks)):
                    yield {of: n, name: tuple(clauses)}, Style(n, n)
                    yield {of: n, name: tuple(_without(clauses, self._random.choice(clauses)))}, Style(n, n)
                for n in marks:  # a small contradiction in the last variables of many
                    core = [tuple(x + (n - 3) * (1 if x > 0 else -1) for x in c) for c in classics.ALL_EIGHT]
                    yield {of: n, name: tuple(core)}, Style(n, n)
                    yield {of: n, name: (*[core[0]] * n, *core)}, Style(n, n)

    def _graph(self, name: str, kind: Pairs | WeightedPairs, n: int, edges: list[tuple[int, int]]) -> Row:
        row: Row = {kind.of: n if isinstance(self._domain.kinds[kind.of], Count) else tuple(range(n))}
        ends = edges if kind.directed else [(min(edge), max(edge)) for edge in edges]
        if kind.directed and self._random.random() < 0.5:
            ends = [*edges, *((v, u) for u, v in edges)]
        return row | {name: tuple(self._drawing.pair(name, row, Style(n, n), *pair) for pair in dict.fromkeys(ends))}


def _without(entries: Sequence[Any], entry: Any) -> list[Any]:
    place = entries.index(entry)
    return [*entries[:place], *entries[place + 1 :]]
