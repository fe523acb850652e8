"""What a lemma's variables range over."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import islice
from math import lcm
from random import Random
from typing import Any

from certify.checking.family import Family
from certify.core.errors import UsageError
from certify.core.problem import Problem
from certify.core.spaces import Integers, Space
from certify.symbolic.helpers import all_of, lookup

_HUGE = 10**40


class Domain:
    def strategy(self, drawn: Mapping[str, Any]) -> Any:
        """For Hypothesis, given the variables before this one."""
        raise NotImplementedError

    def small(self, bound: int, fixed: Mapping[str, Any]) -> tuple[Space, Callable[[Any], Any]]:
        """The part within the bound as a space, and the way from its solutions to values."""
        raise NotImplementedError

    def describe(self, bound: int) -> str:
        raise NotImplementedError

    def holds(self, value: Any) -> Any:
        return True


@dataclass(frozen=True)
class Whole(Domain):
    """The integers from `least` to `most`; None is no limit.

    Tests stop at `tested_up_to`, which suits a variable that counts repetitions. Proofs do not.
    """

    least: int | None = None
    most: int | None = None
    _: KW_ONLY
    tested_up_to: int | None = None

    def __post_init__(self) -> None:
        if self.least is not None and self.most is not None and self.least > self.most:
            raise UsageError(f"{self} is empty")
        if self.least is not None and self.tested_up_to is not None and self.least > self.tested_up_to:
            raise UsageError(f"{self} leaves nothing to test")

    @property
    def _highest_tested(self) -> int | None:
        return min((end for end in (self.most, self.tested_up_to) if end is not None), default=None)

    def strategy(self, drawn: Mapping[str, Any]) -> Any:
        from hypothesis import strategies as st

        windows = (self._window(8), self._window(1000), self._window(_HUGE))
        # Hypothesis favours short numbers, so one option always has every digit random.
        huge = st.integers(0, 10**6).map(lambda seed: Random(seed).randrange(windows[2].start, windows[2].stop))
        return st.one_of(*[st.integers(window.start, window.stop - 1) for window in windows], huge)

    def _window(self, bound: int) -> range:
        """The values within `bound` of the one nearest to zero."""
        low, high = self.least, self._highest_tested
        middle = low if low is not None and low > 0 else high if high is not None and high < 0 else 0
        first = middle - bound if low is None else max(low, middle - bound)
        return range(first, 1 + (middle + bound if high is None else min(high, middle + bound)))

    def small(self, bound: int, fixed: Mapping[str, Any]) -> tuple[Space, Callable[[Any], Any]]:
        window = self._window(bound)
        return Integers([len(window)]), lambda solution: solution[0] + window.start

    def describe(self, bound: int) -> str:
        window = self._window(bound)
        return f"from {window[0]} to {window[-1]}" if len(window) > 1 else f"= {window[0]}"

    def holds(self, value: Any) -> Any:
        return all_of((self.least is None or value >= self.least, self.most is None or value <= self.most))


class Repeating:
    """An endless sequence that repeats its entries."""

    def __init__(self, *entries: Any) -> None:
        self.entries = entries

    def __getitem__(self, index: Any) -> Any:
        return lookup(self.entries, index % len(self.entries))

    def __eq__(self, other: Any) -> Any:
        if type(other) is not Repeating:
            return NotImplemented
        return all_of(self[i] == other[i] for i in range(lcm(len(self.entries), len(other.entries))))

    def __hash__(self) -> int:
        return hash(frozenset(self.entries))

    def __repr__(self) -> str:
        return f"Repeating{self.entries!r}"


@dataclass(frozen=True)
class SequenceOf(Domain):
    """Endless sequences of integers, read as `f[i]`. Another variable says how many entries matter."""

    entries: Whole = Whole()
    #: Within bounds, sequences repeat after this many entries.
    checked_length: int = 3

    def __post_init__(self) -> None:
        if not isinstance(self.entries, Whole) or self.checked_length < 1:
            raise UsageError(f"{self} needs entries that are Whole(...), and a checked_length of at least 1")

    def strategy(self, drawn: Mapping[str, Any]) -> Any:
        from hypothesis import strategies as st

        return st.lists(self.entries.strategy(drawn), min_size=1, max_size=8).map(lambda entries: Repeating(*entries))

    def small(self, bound: int, fixed: Mapping[str, Any]) -> tuple[Space, Callable[[Any], Any]]:
        space, entry = self.entries.small(bound, fixed)
        return Integers(space.ranges * self.checked_length), lambda solution: Repeating(*[entry([s]) for s in solution])

    def describe(self, bound: int) -> str:
        return f"repeating {self.checked_length} entries {self.entries.describe(bound)}"


@dataclass(frozen=True)
class InstanceOf(Domain):
    """The instances of a problem: all up to `max_size`, and a sample of larger ones."""

    problem: type[Problem]
    _: KW_ONLY
    max_size: int | None = None
    #: The instances of each size, in place of the problem's own.
    instances: Callable[[int], Iterable[Any]] | None = None

    @property
    def size(self) -> int:
        return self.problem.default_max_size if self.max_size is None else self.max_size

    def family(self) -> Family:
        return Family(self.problem, self.instances or self.problem.instances, seconds=30)

    def strategy(self, drawn: Mapping[str, Any]) -> Any:
        from hypothesis import strategies as st

        own = None if self.instances else self.problem.strategy(self.size + 1)
        return st.sampled_from(self._pool) if own is None else own

    @cached_property
    def _pool(self) -> list[Problem]:
        sizes = range(self.size + 1, -1, -1)
        return next(filter(None, (list(islice(self.family().instances(size), 30_000)) for size in sizes)), [])

    def describe(self, bound: int) -> str:
        return f"up to size {self.size}"


@dataclass(frozen=True)
class CandidateOf(Domain):
    """The candidates, solutions or not, of the instance in an earlier variable."""

    variable: str

    def strategy(self, drawn: Mapping[str, Any]) -> Any:
        from hypothesis import strategies as st

        pieces = [piece for piece in drawn[self.variable].candidates().pieces() if piece.count()]
        if not pieces:
            return st.nothing()
        return st.builds(
            lambda piece, random: piece.solution(piece.random_coordinates(random)),
            st.sampled_from(pieces),
            st.randoms(),
        )

    def small(self, bound: int, fixed: Mapping[str, Any]) -> tuple[Space, Callable[[Any], Any]]:
        space = fixed[self.variable].candidates()
        if space.scope:
            raise UsageError(f"the candidates of {self.variable} have no fixed length")
        return space, lambda solution: solution

    def describe(self, bound: int) -> str:
        return f"any candidate of {self.variable}"
