"""Covering all solutions of a model by what a translator reads of them.

A translator that looks at a few variables gives one result on all solutions that agree there, however many values
the auxiliary variables have. So one solution of each such class is run, and the class is then excluded.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.core.exact import Exact
from certify.models.model import Model
from certify.models.search import ModelSearch, Slice, Solution, listed
from certify.solving.search import Undecided
from certify.symbolic import terms
from certify.symbolic.monitor import Monitor
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, Symbolic, pinned, plain
from certify.symbolic.vetting.inspection import attribute_names, file_owner
from certify.symbolic.vetting.reach import Reach

_MAX_LISTED = 256
_MAX_ENDLESS_READS = 200


@dataclass(frozen=True)
class Case:
    """`image` is that of every solution with the values `read`. Those are None if comparisons mattered too."""

    solution: Solution
    image: Any
    read: Mapping[Any, Exact] | None


class _Amount(Symbolic):
    """The value of a continuous or unbounded variable, or a sum of those, as `term / scale`. Comparisons are noted."""

    __slots__ = ("scale", "term")

    def __init__(self, value: Exact, term: Expr, scale: int, path: "_Reads") -> None:
        self.value, self.term, self.scale, self.path = value, term, scale, path

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self.value)

    def pin(self) -> Any:
        self.path.assume(terms.eq(*self._beside(self.value)[:2]))
        self.path.is_endless = True  # type: ignore[attr-defined]
        return self.value

    def _beside(self, other: Any) -> tuple[Expr, Expr, int]:
        """Both numerators over a common denominator."""
        term, scale = (other.term, other.scale) if type(other) is _Amount else other.as_integer_ratio()
        return terms.mul(scale, self.term), terms.mul(self.scale, term), scale * self.scale

    def _compare(self, relation: Callable[[Any, Any], bool], other: Any) -> bool:
        if type(other) not in (_Amount, int, Fraction) and not (type(other) is float and abs(other) < 1e300):
            return relation(self.pin(), pinned(other))
        a, b, _ = self._beside(other)
        term = {"eq": terms.eq(a, b), "le": terms.le(a, b), "ge": terms.le(b, a)}[relation.__name__]
        outcome = relation(self.value, plain(other))
        self.path.assume(term if outcome else terms.not_(term))
        return outcome

    def __eq__(self, other: Any) -> Any:
        return self._compare(operator.eq, other)

    def __le__(self, other: Any) -> Any:
        return self._compare(operator.le, other)

    def __ge__(self, other: Any) -> Any:
        return self._compare(operator.ge, other)

    def __ne__(self, other: Any) -> Any:
        return not self == other

    def __lt__(self, other: Any) -> Any:
        return other == other and not self >= other  # NaN is neither below nor above

    def __gt__(self, other: Any) -> Any:
        return other == other and not self <= other

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __hash__(self) -> int:
        return hash(self.pin())

    def __index__(self) -> int:
        return operator.index(self.pin())

    def __add__(self, other: Any) -> Any:
        if type(other) not in (_Amount, int, Fraction):
            return self.pin() + pinned(other)
        a, b, scale = self._beside(other)
        return _Amount(self.value + plain(other), terms.add(a, b), scale, self.path)  # type: ignore[arg-type]

    def __radd__(self, other: Any) -> Any:
        return self + other if type(other) in (int, Fraction) else pinned(other) + self.pin()

    def __mul__(self, other: Any) -> Any:
        if type(other) not in (int, Fraction):
            return self.pin() * pinned(other)
        term = terms.mul(other.numerator, self.term)
        return _Amount(self.value * other, term, self.scale * other.denominator, self.path)  # type: ignore[arg-type]

    def __rmul__(self, other: Any) -> Any:
        return self * other if type(other) in (int, Fraction) else pinned(other) * self.pin()

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other if type(other) in (_Amount, int, Fraction) else self.pin() - pinned(other)


class _Reads(Path):
    """The variables that a run took the values of, beside the comparisons that it made."""

    def __init__(self) -> None:
        super().__init__()
        self.values: dict[Any, Exact] = {}
        #: Whether it took the very value of a variable that has no end of them.
        self.is_endless = False


class _Watched(Mapping[Any, Any]):
    """Stands for a solution. It is no subclass of `dict`, since C code would then read it unnoticed."""

    def __init__(self, solution: Solution, read: Callable[[Any], Any]) -> None:
        self._labels, self._read = dict.fromkeys(solution), read

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return dict

    def __getitem__(self, label: Any) -> Any:
        return self._read(label)

    def __contains__(self, label: Any) -> bool:
        return label in self._labels

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return repr(dict(self.items()))


def _may_ask_for_types(translate: Callable[[Any], Any], reach: Reach) -> bool:
    """Only `type` can tell the stand-in from a dictionary."""
    code = getattr(translate, "__code__", None)
    asked = any(value is type and file_owner(place[0]) == "user" for value, place in reach.unknown)
    return asked or (code is not None and "type" in attribute_names(code))


class Cases:
    """`image_of` is the translator's checked result on a plain solution, and `canonical` normalises a raw one."""

    def __init__(
        self,
        model: Model,
        translate: Callable[[Any], Any],
        image_of: Callable[[Solution], Any],
        canonical: Callable[[Any], Any],
    ) -> None:
        self._model, self._translate, self._image_of, self._canonical = model, translate, image_of, canonical
        space = model.candidates()
        self._endless = {label for label, size in zip(space.labels, space.sizes, strict=True) if size is None}

    def __iter__(self) -> Iterator[Case]:
        """Cases that cover every solution. Raises `Undecided` if there seems to be no end of them."""
        if (few := listed(self._model, _MAX_LISTED)) is not None:
            yield from (Case(solution, self._image_of(solution), solution) for solution in few)
            return
        reach = Reach(self._translate)
        may_watch = not _may_ask_for_types(self._translate, reach)
        monitor = Monitor(self._translate, vetted=reach)
        search, endless_reads = ModelSearch(self._model), 0
        while (solution := search.first()) is not None:
            image = self._image_of(solution)
            reads = self._watch(solution, image, search.slice, monitor) if may_watch else None
            if reads is None:
                reads = _Reads()
                reads.values, reads.is_endless = solution, bool(self._endless)
            yield Case(solution, image, None if reads.conditions else reads.values)
            if (endless_reads := endless_reads + reads.is_endless) > _MAX_ENDLESS_READS:
                why = f", and {monitor.objection}" if monitor.objection else ", other than by comparing them"
                raise Undecided(f"the translator uses the values of continuous or unbounded variables{why}")
            search.exclude(lambda part, r=reads: terms.and_((part.takes(r.values), r.formula())))  # type: ignore[misc]

    def _watch(self, solution: Solution, image: Any, part: Slice, monitor: Monitor) -> _Reads | None:
        """None if the translator behaves otherwise when it is watched."""
        reads, follows = _Reads(), bool(self._endless) and monitor.objection is None

        def read(label: Any) -> Any:
            if follows and label in self._endless:
                return _Amount(solution[label], part.values[label], 1, reads)
            reads.values[label] = solution[label]
            reads.is_endless |= label in self._endless
            return solution[label]

        def run() -> Any:
            return self._canonical(self._translate(_Watched(solution, read)))

        try:
            return reads if (monitor.run(run) if follows else run()) == image else None
        except Exception:
            return None
