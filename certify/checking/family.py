"""The source instances of a sweep: listing them safely, and knowing in advance how many there are."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from certify.core.annotations import signature_of
from certify.core.errors import CertifyError, DefinitionError, LimitExceeded, at, defined_at, describe_error
from certify.core.fields.declaration import declaring_class, is_declared
from certify.core.fields.listing import listing_of, why_not_listed
from certify.core.limits import approximately
from certify.core.problem import Problem, missing_method, overrides
from certify.core.reduction import Reduction
from certify.core.timelimit import TimeLimit, within

MAX_INSTANCES = 10**9
_SUGGESTED_INSTANCES = 10**6
_MAX_PROBED = 20_000
_MAX_COUNTED_SIZE = 200


@dataclass(frozen=True)
class Family:
    """`listing(size)` gives the instances of one size. `seconds` limits the wait for each."""

    problem: type[Problem]
    listing: Callable[[int], Iterable[Any]]
    seconds: float
    counter: Callable[[int], int | None] = lambda size: None

    @classmethod
    def of(cls, reduction: Reduction, seconds: float) -> "Family":
        source = reduction.source
        if reduction.instances is not None:
            return cls(source, reduction.instances, seconds, getattr(reduction.instances, "count", cls.counter))
        if not overrides(source, "instances"):
            raise why_not_listed(source) if is_declared(source) else missing_method(source, "instances")
        if inspect.isfunction(source.instances) and len(signature_of(source.instances).parameters) == 2:
            raise DefinitionError(f"{source.__name__}.instances needs @classmethod" + at(defined_at(source.instances)))
        return cls(source, source.instances, seconds, _fitting(source, "instance_count") or cls.counter)

    @property
    def is_declared(self) -> bool:
        """Whether this is the listing that follows from the problem's declared fields."""
        return getattr(self.listing, "__self__", None) is self.problem and not writes_its_listing(self.problem)

    @property
    def description(self) -> str:
        """A sentence for the report, from the first paragraph of the listing's own docstring."""
        text = " ".join((self.listing.__doc__ or "").strip().split("\n\n")[0].split())
        return text and "Instances of size n: " + re.sub(r"`size`|\bsize(?= \+)", "n", text[0].lower() + text[1:])

    def instances(self, size: int) -> Iterator[Problem]:
        name = f"{getattr(self.listing, '__qualname__', 'instances').split('<locals>.')[-1]}({size})"
        try:
            items, done = within(self.seconds, lambda: iter(self.listing(size))), object()
            while (item := within(self.seconds, next, items, done)) is not done:
                if not isinstance(item, self.problem):
                    complaint = f"{name} gave {item!r}, not a {self.problem.__name__}"
                    raise DefinitionError(complaint + at(defined_at(self.listing)))
                yield item
        except TimeLimit as limit:
            raise DefinitionError(f"{name} {limit}" + at(limit.where)) from None
        except Exception as error:
            if isinstance(error, CertifyError) and "\n  at " in str(error):
                raise
            what = describe_error(error)
            raise DefinitionError(
                f"{name} failed: {what}" + ("" if "\n  at " in what else at(defined_at(self.listing)))
            ) from error

    def total(self, max_size: int, *, refuse: bool) -> int | None:
        """How many instances a sweep has, if that is quick to learn. Refuses a hopeless one."""
        counts, exact = self._counts(min(max_size, _MAX_COUNTED_SIZE))
        if refuse and sum(counts) > MAX_INSTANCES:
            fitting = max((s for s in range(len(counts)) if sum(counts[: s + 1]) <= _SUGGESTED_INSTANCES), default=0)
            how = "" if exact and max_size <= _MAX_COUNTED_SIZE else "at least " if exact else "at this rate of growth "
            raise LimitExceeded(
                f"size {max_size} means {how}{approximately(sum(counts))} instances, and the limit is "
                f"{MAX_INSTANCES:,}; try size {fitting} ({approximately(sum(counts[: fitting + 1]))} instances), "
                "or a time budget"
            )
        return sum(counts) if exact and len(counts) > max_size else None

    def _counts(self, max_size: int) -> tuple[list[int], bool]:
        """The count of each size, and whether they are exact. Stops where it can say nothing more."""
        counts: list[int] = []
        for size in range(max_size + 1):
            count = self.counter(size)
            if count is None:
                allowance = max(0, _MAX_PROBED - sum(counts))
                count = sum(1 for _ in islice(self.instances(size), allowance + 1))
                if count > allowance:
                    return _extrapolated(counts, max_size), False
            counts.append(count)
        return counts, True


def strategy_of(reduction: Reduction) -> Callable[[int], Any] | None:
    """What draws larger source instances; None if they are to come from the listing."""
    if reduction.strategy or reduction.instances:
        return reduction.strategy
    return _fitting(reduction.source, "strategy")


def written_strategy(reduction: Reduction, *, has_domain: bool) -> Callable[[int], Any] | None:
    """`strategy_of`, unless it only follows from declared fields that the search can use by itself."""
    unfixed = getattr(reduction.instances, "fixing", (reduction,))[0]
    is_inherited = unfixed.strategy is None and _owner(reduction.source, "strategy") is Problem
    if is_inherited and (has_domain or listing_of(reduction.source) is None):
        return None
    return strategy_of(reduction)


def writes_its_listing(problem: type[Problem]) -> bool:
    return _owner(problem, "instances") is not Problem


def keeps_to_its_declaration(problem: type[Problem]) -> bool:
    """Not so for a user's subclass that inherits its fields but lists its own instances, to narrow the problem."""
    listed_by, declaring = _owner(problem, "instances"), declaring_class(problem)
    return declaring is not None and (issubclass(declaring, listed_by) or listed_by.__module__.startswith("certify."))


def _owner(problem: type[Problem], method: str) -> type:
    return next(base for base in problem.__mro__ if method in vars(base))


def _fitting(problem: type[Problem], method: str) -> Callable[[int], Any] | None:
    """The count or the strategy. One that was written for an inherited listing says nothing of a user's own."""
    listing, other = _owner(problem, "instances"), _owner(problem, method)
    declaring = declaring_class(problem) or Problem
    listed_by, written_by = (declaring if owner is Problem else owner for owner in (listing, other))
    if issubclass(written_by, listed_by) or listed_by.__module__.startswith("certify."):
        return getattr(problem, method)  # type: ignore[no-any-return]
    return vars(Problem)[method].__get__(None, problem) if listing is Problem else None


def _extrapolated(counts: list[int], max_size: int) -> list[int]:
    """Continue counts that grow at least geometrically. Slower growth is left alone."""
    if len(counts) < 3 or not all(counts[-3:]):
        return counts
    a, b, c = counts[-3:]
    if c <= b or c * a < b * b:
        return counts
    return counts + [c * c**step // b**step for step in range(1, max_size + 2 - len(counts))]
