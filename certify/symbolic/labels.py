"""A traced label: one of a fixed list of hashable values, chosen by a term."""

from collections.abc import Sequence
from typing import Any

from certify.symbolic import terms
from certify.symbolic.logic import equal
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Symbolic, Traced, pinned, traced


def select(options: Sequence[Any], position: int, index: Expr, path: Path) -> Any:
    """`options[index]`, where `index` is within range and is now `position`. Options are plain."""
    if not isinstance(index, Term):
        return options[position]
    kinds = set(map(type, options))
    if kinds == {bool}:
        return traced(options[position], terms.or_(terms.eq(index, i) for i, o in enumerate(options) if o), path)
    if kinds == {int}:
        if all(option - i == options[0] for i, option in enumerate(options)):
            return traced(options[position], terms.add(index, options[0]), path)
        term: Expr = options[-1]
        for i in reversed(range(len(options) - 1)):
            term = terms.ite(terms.eq(index, i), options[i], term)
        return traced(options[position], term, path)
    label = TracedLabel(options, position, index, path)
    # No object can stand in for None under `is`, or for a value that may be changed in place.
    return label.pin() if kinds & {type(None), list, dict, set} else label


class TracedLabel(Symbolic):
    __slots__ = ("index_term", "options", "position")

    def __init__(self, options: Sequence[Any], position: int, index: Term, path: Path) -> None:
        self.options = options
        self.position = position
        self.index_term = index
        self.value = options[position]
        self.path = path

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        kind = type(self.value)
        self.path.assume(self.where(lambda option: type(option) is kind))
        return kind

    def where(self, test: Any) -> Expr:
        """The condition under which the label passes a test, which may return a traced Boolean."""
        outcomes = [test(option) for option in self.options]
        if all(outcome is True for outcome in outcomes):
            return True
        return terms.or_(
            terms.and_((terms.eq(self.index_term, i), outcome.term if type(outcome) is Traced else bool(outcome)))
            for i, outcome in enumerate(outcomes)
            if outcome is not False
        )

    def pin(self) -> Any:
        self.path.assume(terms.eq(self.index_term, self.position))
        return self.value

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.pin(), name)  # whether it exists depends on the label, too

    def __eq__(self, other: Any) -> Any:
        outcome = equal(self.value, other)
        value = outcome.value if type(outcome) is Traced else outcome
        return traced(value, self.where(lambda option: equal(option, other)), self.path)

    def __ne__(self, other: Any) -> Any:
        return (self == other) ^ True

    def __hash__(self) -> int:
        return hash(self.pin())

    def __getitem__(self, key: Any) -> Any:
        key = pinned(key)
        if type(key) is int and all(type(o) is tuple and -len(o) <= key < len(o) for o in self.options):
            return select([option[key] for option in self.options], self.position, self.index_term, self.path)
        return self.pin()[key]

    def __iter__(self) -> Any:
        if all(type(option) is tuple for option in self.options) and len(set(map(len, self.options))) == 1:
            return iter([self[i] for i in range(len(self.value))])
        return iter(self.pin())

    def __len__(self) -> int:
        return len(self.pin())

    def __contains__(self, item: Any) -> bool:
        return pinned(item) in self.pin()

    def __index__(self) -> int:
        return int(self.pin().__index__())
