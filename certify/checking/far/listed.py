"""Larger sizes of a listing that someone wrote by hand, which is all that is known to be an instance."""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import attrgetter
from random import Random
from typing import Any

from certify.checking.family import Family
from certify.checking.far.boundary import flip
from certify.checking.far.budget import Spent
from certify.checking.far.bulk import bulk_of
from certify.checking.far.cases import Case, Trial
from certify.checking.far.climbing import climb
from certify.checking.far.meter import OverBudget, with_words_used
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.trials import Trials
from certify.core.errors import CertifyError
from certify.core.fields.declaration import is_declared
from certify.core.jsonform import fields_of
from certify.core.problem import Problem
from certify.core.verdict import Answer

#: Instances that follow one another, and differ only in their last number: mostly a threshold.
Ladder = list[Problem]

_FURTHER_SIZES = 8
_KEPT_PER_STRATUM, _MAX_STRATA = 24, 2000
_WHOLE_LADDER = 10
_HEAD, _HEAD_WORK, _HEAD_WORDS = 200, 40_000, 2**17
_LARGEST_SIZE = 400


class ListedSample:
    """A few shapes make up most of a listing, so each shape is drawn from by itself."""

    def __init__(self, trials: Trials, family: Family, bound: int, random: Random) -> None:
        self._trials, self._family, self._bound, self._random = trials, family, bound, random
        self._budget = trials.budget
        #: By size, shape and constant columns: how many ladders there are, and a uniform sample of them.
        self._strata: dict[tuple[int, Any, tuple[Any, ...]], tuple[list[int], list[Ladder]]] = {}
        self._whole = bound

    def read(self, work: float) -> None:
        """Size after size, while that work lasts."""
        left_out = ""
        self._budget.allow(work)
        for size in range(self._bound + 1, self._bound + 1 + _FURTHER_SIZES):
            seen = [0]
            try:
                self._budget.require()
                self._budget.timed(lambda: self._read_size(size, seen))  # noqa: B023
            except (Spent, OverBudget):
                left_out = f"the first {seen[0]:,} instances of size {size}" if seen[0] else ""
                break
            except CertifyError as error:
                self._trials.survey.warn("pool", f"nothing of size {size} was sampled: {error}")
                break
            self._whole = size
        whole = f"the whole listing up to size {self._whole}" if self._whole > self._bound else ""
        if parts := " and from ".join(filter(None, (whole, left_out))):
            self._trials.survey.note("pool", f"The sample was drawn from {parts}; the rest was left out.")

    def _read_size(self, size: int, seen: list[int]) -> None:
        ladder: Ladder = []
        others, last = None, None
        cost = 25 if is_declared(self._family.problem) else 5
        for instance in self._family.instances(size):
            others = others or _all_but_the_last_number(instance)
            key = others(instance)
            if ladder and not _is_same(key, last):
                self._keep(size, ladder, last)
                ladder = []
            ladder.append(instance)
            last = key
            seen[0] += 1
            self._budget.spent += cost
            if self._budget.left <= 0:
                break
        if ladder:
            self._keep(size, ladder, last)
        self._budget.require()

    def _keep(self, size: int, ladder: Ladder, fields: Any) -> None:
        self._budget.spent += 15
        constants: list[Any] = []
        shape = tuple([_shape(value, constants) for value in fields])
        key: Any = (size, shape, tuple(constants))
        if key not in self._strata and len(self._strata) >= _MAX_STRATA:
            key = (size, None, ())
        number, kept = self._strata.setdefault(key, ([0], []))
        number[0] += 1
        if len(kept) < _KEPT_PER_STRATUM + (len(self._strata) < 50) * 200:
            kept.append(ladder)
        elif (place := self._random.randrange(number[0])) < len(kept):
            kept[place] = ladder

    def sample(self, below: Case | None = None) -> Search:
        """Round after round through the strata. With `below`, only what is smaller, and the smallest first."""
        if below is not None:
            limit = (below.size, bulk_of(below.instance).bits)
            ladders = [
                ((key[0], bulk_of(ladder[0]).bits), ladder)
                for key, (_, kept) in self._strata.items()
                for ladder in kept
                if key[0] <= below.size
            ]
            for (size, _), ladder in sorted((pair for pair in ladders if pair[0] < limit), key=lambda pair: pair[0]):
                yield from self._check(size, ladder)
            return
        queues = []
        for key in self._extremes_first():
            ladders_left = yield from self._first_round(key[0], self._strata[key][1])
            queues.append((key[0], ladders_left))
        while queues := [(size, left) for size, left in queues if left]:
            for size, left in queues:
                yield from self._check(size, left.pop())

    def find_a_no(self) -> Search:
        for (size, _, _), (_, kept) in self._strata.items():
            for instance in (end for ladder in kept for end in (ladder[0], ladder[-1])):
                is_no = self._trials.decide(instance).answer == Answer.NO
                outcome = yield Trial(Case(instance, size, is_given=True), patient=True) if is_no else None
                if outcome.answer == Answer.NO:
                    return

    def _extremes_first(self) -> list[Any]:
        """Strata whose numbers are all at one end of their range, then mixed ones, then the other constant ones."""
        ends: dict[Any, list[int]] = {}
        for size, shape, constants in self._strata:
            for place, value in enumerate(constants):
                if value is not None:
                    ends.setdefault((size, shape, place), []).append(value)
        ends = {key: [min(values), max(values)] for key, values in ends.items()}

        def rank(key: Any) -> tuple[int, bool]:
            size, shape, constants = key
            at_end = [value in ends[size, shape, place] for place, value in enumerate(constants) if value is not None]
            return (0 if at_end and all(at_end) else 2 if at_end else 1), size > self._whole

        keys = list(self._strata)
        self._random.shuffle(keys)
        first, mixed, rest = ([key for key in sorted(keys, key=rank) if rank(key)[0] == tier] for tier in range(3))
        taking_turns = [key for pair in zip(first, mixed, strict=False) for key in pair]
        return list(dict.fromkeys([*taking_turns, *first, *mixed, *rest]))

    def _first_round(self, size: int, kept: list[Ladder]) -> Part[list[Ladder]]:
        """One ladder for each way in which the construction behaves. Returns the others."""
        ladders = self._random.sample(kept, len(kept))
        behaviours: dict[Any, Ladder] = {}
        for ladder in ladders[:8] if len(ladders) > 1 and len(ladders[0]) > 1 else ladders[:1]:
            certificate = self._trials.certificate_of(Case(ladder[-1], size, is_given=True))
            behaviours.setdefault(certificate and bulk_of(certificate.target).items, ladder)
        first = list(behaviours.values())[:3]
        for ladder in first:
            yield from self._check(size, ladder)
        return [ladder for ladder in ladders if not any(ladder is done for done in first)]

    def _check(self, size: int, ladder: Ladder) -> Search:
        cases = [Case(instance, size, is_given=True) for instance in self._spread(ladder)]
        if len(ladder) > _WHOLE_LADDER:
            at_flip = flip(self._trials, lambda rung: Case(ladder[rung], size, is_given=True), 0, len(ladder) - 1)
            cases += (yield from at_flip) or ()
        for case in cases:
            yield Trial(case)

    def _spread(self, ladder: Ladder) -> Sequence[Problem]:
        if len(ladder) <= _WHOLE_LADDER:
            return ladder
        return [*ladder[:2], *self._random.sample(ladder[2:-2], 2), *ladder[-2:]]

    def descend(self, found: Case) -> Search:
        """The sizes that the climb stepped over on its way to a failure."""
        for size in range(max(self._whole, found.size * 3 // 4) + 1, found.size):
            head = self._head(size)
            for instance in self._spread(head[0]) if head else ():
                yield Trial(Case(instance, size, is_given=True))

    def _head(self, size: int) -> tuple[list[Problem], int] | None:
        """The first instances, and the words of memory that they took."""
        self._budget.charge(30 * _HEAD)
        return self._budget.attempt(
            lambda: with_words_used(lambda: list(islice(self._family.instances(size), _HEAD))),
            _HEAD_WORK,
        )

    def climb(self) -> Search:
        """Far sizes, by the last of each one's first instances, while those are cheap to get."""
        is_costly, is_whole = False, True

        def case_at(size: int) -> Case | None:
            nonlocal is_costly, is_whole
            if is_costly:
                raise Spent
            found = self._head(size)
            is_costly = found is None or found[1] >= _HEAD_WORDS
            if found and len(found[0]) == _HEAD:
                is_whole = False
                self._trials.survey.note("heads", f"Farther sizes were tried on one of their first {_HEAD} instances.")
            return Case(found[0][-1], size, is_given=True) if found and found[0] else None

        yield from climb(self._trials, case_at, tuple(_gentle_scales(max(2, self._bound))), lambda: is_whole)


def _gentle_scales(size: int) -> Iterator[int]:
    """A listing may build all that it lists at once, so no step is long."""
    while size <= _LARGEST_SIZE:
        yield size
        size += max(1, size // 4)


def _all_but_the_last_number(instance: Problem) -> Any:
    fields = fields_of(instance)
    last = [name for name, value in fields.items() if type(value) is int][-1:]
    names = [name for name in fields if name not in last]
    return attrgetter(*names) if len(names) > 1 else lambda other: tuple([getattr(other, name) for name in names])


def _is_same(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except ValueError:  # arrays
        return False


def _shape(value: Any, constants: list[Any]) -> Any:
    """The lengths in a field. For each column of numbers, `constants` gets the value that they share, or None."""
    if type(value) not in (tuple, list, frozenset):
        return value if type(value) in (int, bool) else None
    kinds = set(map(type, value))
    if kinds == {int}:
        constants.append(min(value) if min(value) == max(value) else None)
    elif kinds == {tuple}:
        lengths = sorted(map(len, value))
        if lengths[0] != lengths[-1] or lengths[0] > 4:
            return tuple(lengths)
        columns = list(zip(*value, strict=True))
        # Only the last column is taken for a weight; the others are mostly indices.
        shapes = [tuple(sorted(map(len, column))) for column in columns if set(map(type, column)) == {tuple}]
        if columns and type(columns[-1][0]) is int:
            _shape(columns[-1], constants)
        return len(value), lengths[0], *shapes
    return len(value)
