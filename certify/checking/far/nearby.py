"""Many instances just past the bound, yes and no alike. Most faults that a sweep misses are there."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, count, islice, permutations

from certify.checking.far.boundary import flip
from certify.checking.far.budget import Budget
from certify.checking.far.cases import Case, Trial
from certify.checking.far.changes import changed, with_multiples
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.lines import Line
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.trials import Trials
from certify.checking.tally import Counts
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.varying import Row, numbers_in, with_numbers
from certify.core.problem import Problem
from certify.core.verdict import Answer

#: A search ends after so many turns in a row that gave no new instance, or none that could be settled.
_MOST_IDLE, _MOST_UNSETTLED = 40, 4
_REDRAWS, _CHANGES = 2, 8
#: For a change, so that new draws keep a turn where they are cheap too.
_LEAST_CHARGED = 500
#: Past this work, only one trial in three covers every solution.
_COSTLY_TRIAL = 15_000
_MOST_LISTING = 50_000
_LONG = (8, 9, 12, 10, 8, 16, 13, 17, 20)
_FIRST_DRAWS, _LEAST_PATHS, _MANY_PATHS = 40, 3, 8


class Nearby:
    def __init__(self, drawing: Drawing, trials: Trials, swept: Counts) -> None:
        #: How many yes-instances are wanted for each no. More go to an answer that was rare in the sweep, and where
        #: there is something to optimise, an infeasible instance shows little.
        self._yes_per_no = 8 if trials.reduction.optimizes else 4 if 10 * swept.yes < swept.no else 1.2
        self._drawing, self._trials = drawing, trials
        self._domain, self._random = drawing.domain, drawing.random
        #: For each set of the construction's lines: the rows that ran just those, and how many of them were checked.
        self._rows, self._checked = dict[frozenset[Line], list[Row]](), Counter[frozenset[Line]]()

    @property
    def has_many_paths(self) -> bool:
        """Code with many special cases has its faults where two of them meet."""
        return len(self._rows) >= _MANY_PATHS

    def at_scale(self, scale: int, bound: int) -> Search:
        """Each field is about this long, or shorter. The sweep has had most of those within the bound."""

        def draw() -> Case | None:
            case = self._drawn(scale)
            return self._drawn(scale) if case and case.size <= bound else case

        return self._balanced(draw, bound)

    def first_listed(self, instances: Iterator[Problem], size: int) -> Search:
        """The simplest instances of a size that was left out. Many a fault shows on an empty or a lone part."""
        while first := self._domain.budget.attempt(lambda: list(islice(instances, 8)), _MOST_LISTING):
            for instance in first:
                yield Trial(Case(instance, size, is_given=True))

    def long_and_low(self, longest: int) -> Search:
        """One long list of tiny numbers: carries, ties, and counts that outgrow a few bits."""
        drawing, domain, random = self._drawing, self._domain, self._random
        for turn in count():
            style, length, long = drawing.apart(3), _LONG[turn // 2 % len(_LONG)], random.choice(domain.sized)
            share = 0.001 if turn % 4 == 0 else random.random() ** 2
            own = {name: replace(part, largest=1, degree=1, share=share) for name, part in style.own.items()}
            own[long] = replace(own[long], labels=min(length, longest), entries=min(length, longest))
            row = drawing.row(replace(style, own=own))
            case = drawing.admit(self._all_alike(row) if turn % 2 == 0 else row) if row else None
            yield None if case is None else Trial(case)
            if case and turn % 3 == 1:
                for side in (yield from self._along_threshold(domain.row_of(case.instance))) or ():
                    yield Trial(side)

    def _all_alike(self, row: Row) -> Row:
        """With 1 for each number but the thresholds, or the nearest that its kind allows."""
        domain = self._domain
        numbers = numbers_in(domain.kinds, row)
        values = [n.value if n.field in domain.thresholds else domain.affordable(n.field, n.kind, 1) for n in numbers]
        return with_numbers(domain.kinds, row, values)

    def _drawn(self, scale: int) -> Case | None:
        drawing, domain = self._drawing, self._domain
        case = drawing.case(drawing.apart(scale), tries=5)
        if case is not None and self._random.random() < 0.25:
            return domain.case(with_multiples(drawing, domain.row_of(case.instance))) or case
        return case

    def _balanced(self, draw: Callable[[], Case | None], bound: int) -> Search:
        """The source alone is cheap to decide, so each turn looks for an instance with the answer that is behind.

        One comes from a new draw, or from changing an earlier one. Where a claim is narrow, or an answer rare, the
        second is far cheaper. So the two ways share the work, and not the turns.
        """
        budget, seen, idle, unsettled = self._domain.budget, set[str](), 0, 0
        earlier: dict[Answer, list[Case]] = {Answer.YES: [], Answer.NO: []}
        spent_drawing, spent_changing, misses, is_costly = 0, 0, 0, False
        while idle < _MOST_IDLE and unsettled < _MOST_UNSETTLED:
            yes, no = map(len, earlier.values())
            wanted = Answer.YES if yes <= (no + 0.5) * self._yes_per_no else Answer.NO
            is_any = self._random.random() > 1 / (1 + misses / 2)  # ever less is spent on an answer that does not come
            starts = earlier[Answer.YES] or earlier[Answer.NO]  # a no that is one change from a yes is seldom trivial
            if starts and spent_changing < 2 * spent_drawing:
                start = max(self._random.choices(starts, k=3), key=partial(self._promise, bound))
                case, work = yield from _costed(budget, self._changed(start, None if is_any else wanted, bound, seen))
                spent_changing += work + _LEAST_CHARGED
            else:
                case, work = yield from _costed(budget, self._with_answer(draw, None if is_any else wanted))
                spent_drawing += work
            misses += not is_any
            if case is None or (key := repr(self._domain.row_of(case.instance))) in seen:
                idle += 1
                yield None
                continue
            seen.add(key)
            budget.charge(len(key))
            outcome = yield Trial(case, is_quick=(is_quick := is_costly and len(seen) % 3 > 0))
            if outcome.answer == Answer.YES and not is_quick:
                is_costly = outcome.all_work > _COSTLY_TRIAL
            if outcome.answer in earlier:
                earlier[outcome.answer].append(case)
                misses //= 1 + 3 * (outcome.answer == wanted)
            idle, unsettled = 0, unsettled + 1 if outcome.answer == Answer.UNKNOWN and outcome.is_inside else 0

    def _promise(self, bound: int, case: Case) -> tuple[int, int]:
        """Best is an instance that has three of each thing, and is otherwise as small as can be."""
        domain, row = self._domain, self._domain.row_of(case.instance)
        return sum(min(domain.extent(row, name), 3) for name in domain.sized), -(max(case.size - bound - 1, 0) // 3)

    def _changed(self, start: Case, wanted: Answer | None, bound: int, seen: set[str]) -> Part[Case | None]:
        """A new instance of that size, or of the next if the sweep has had that one."""
        domain, row = self._domain, self._domain.row_of(start.instance)
        for turn in range(_CHANGES):
            other = changed(self._drawing, row)
            case = domain.case(changed(self._drawing, other) if turn % 2 else other)
            if case is None or not min(start.size, bound + 1) <= case.size <= start.size + (start.size <= bound):
                continue
            if repr(domain.row_of(case.instance)) not in seen:
                yield None
                if wanted is None or self._trials.decide(case.instance).answer == wanted:
                    return case
        return None

    def _with_answer(self, draw: Callable[[], Case | None], wanted: Answer | None) -> Part[Case | None]:
        """A threshold, or else a set of pairs, is taken to where the answer changes."""
        domain, case = self._domain, None
        for _ in range(_REDRAWS):
            if (drawn := draw()) is None:
                return case
            case = drawn
            is_taken = wanted == Answer.YES or self._random.random() < 0.3  # most that are drawn are a plain no
            if wanted is None or (is_taken and self._trials.decide(case.instance).answer in (wanted, Answer.UNKNOWN)):
                return case
            row = domain.row_of(case.instance)
            if at_flip := (yield from self._along_threshold(row)) or (yield from self._along_pairs(row)):
                return at_flip[wanted == Answer.YES]
        return case

    def _along_threshold(self, row: Row) -> Part[tuple[Case, Case] | None]:
        domain = self._domain
        if not domain.thresholds:
            return None
        name = self._random.choice(domain.thresholds)
        return (yield from flip(self._trials, partial(domain.case_with, row, name), *domain.span(row, name)))

    def _along_pairs(self, row: Row) -> Part[tuple[Case, Case] | None]:
        """From no pairs to all, and often with each threshold at its lowest."""
        domain, kinds = self._domain, self._domain.kinds.items()
        graphs = [
            (name, kind) for name, kind in kinds if isinstance(kind, Pairs | WeightedPairs) and name in domain.lists
        ]
        if not graphs:
            return None
        name, kind = self._random.choice(graphs)
        ends = (permutations if kind.directed else combinations)(range(domain.extent(row, kind.of)), 2)
        pairs = [self._drawing.pair(name, row, Style(0, 0, largest=3), *pair) for pair in ends]
        self._random.shuffle(pairs)
        if self._random.random() < 0.5:
            row = row | {other: domain.span(row, other)[0] for other in domain.thresholds}
        return (
            yield from flip(self._trials, lambda kept: domain.case_with(row, name, tuple(pairs[:kept])), 0, len(pairs))
        )

    def rare_paths(self) -> Search:
        """Instances that run an unusual set of lines, and their variants.

        The construction alone is far cheaper than a check. So it runs on many, and the rarest are checked and varied.
        """
        drawing, random, rows, checked = self._drawing, self._random, self._rows, self._checked
        for turn in count():
            if turn >= _FIRST_DRAWS and len(rows) < _LEAST_PATHS:
                return
            if turn % 2 and rows:
                (path,) = random.choices(list(rows), [len(lines) / len(rows[lines]) for lines in rows])
                case = self._domain.case(changed(drawing, random.choice(rows[path])))
            else:
                style = drawing.apart(random.choice((3, 3, 4, 4, 5)))
                row = drawing.row(replace(style, own={name: _tiny(own) for name, own in style.own.items()}))
                case = (row and drawing.admit(with_multiples(drawing, row) if turn % 8 else row)) or None
            lines: set[Line] = set()
            if case is None or self._trials.certificate_of(case, lines) is None:
                yield None
                continue
            rows.setdefault(path := frozenset(lines), []).append(self._domain.row_of(case.instance))
            is_due = checked[path] <= 2 * checked.total() / len(rows)
            checked[path] += is_due
            yield Trial(case) if is_due else None


def _costed(budget: Budget, part: Part[Case | None]) -> Part[tuple[Case | None, int]]:
    """For a part that yields no trial: also its own work, since other searches take turns meanwhile."""
    work = 0
    while True:
        before = budget.spent
        try:
            next(part)
        except StopIteration as end:
            return end.value, work + budget.spent - before
        work += budget.spent - before
        yield None


def _tiny(style: Style) -> Style:
    """Small numbers are often equal, and so meet special cases."""
    return replace(style, largest=min(style.largest, 2))
