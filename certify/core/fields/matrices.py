"""The kind that holds a matrix of numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import labels_in, sequence
from certify.core.fields.kind import Kind, Known, Pick, Scope, sparing
from certify.core.fields.labels import LabelSource
from certify.core.fields.lists import Rows
from certify.core.fields.numbers import Numeric, Whole
from certify.core.fields.rationals import Rational

#: The numbers of rows and of columns.
Shape = tuple[int, int]

_INNER_ROWS = range(3)


@dataclass(frozen=True)
class Matrix(Rows):
    """A tuple of rows, each a tuple of numbers.

    `rows` and `columns` are numbers, or name a field that is as long. Without `rows` there may be any number of them,
    and without `columns` the matrix is square. A zero diagonal need not lie within the limits of `entry`.
    """

    called = "a matrix"

    entry: Numeric
    rows: int | str | None = None
    columns: int | str | None = None
    symmetric: bool = False
    zero_diagonal: bool = False

    def inner(self) -> tuple[Kind, ...]:
        return (self.entry,)

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {name: (Rows, LabelSource) for name in (self.rows, self.columns) if isinstance(name, str)}

    def shape(self, known: Known, free: int) -> Shape:
        """`free` is the number of rows, if nothing else says it."""

        def length(given: int | str | None, otherwise: int) -> int:
            return len(labels_in(known[given])) if isinstance(given, str) else otherwise if given is None else given

        return (rows := length(self.rows, free)), length(self.columns, rows)

    def normalised(self, value: Any, name: str, known: Known) -> tuple[tuple[Any, ...], ...]:
        given = _in_order(value, name)
        height, width = self.shape(known, len(given))
        if len(given) != height:
            raise InvalidInstance(f"{name} must have {height} rows{_one_for_each(self.rows)}, not {len(given)}")
        rows = tuple([self._row(row, i, width, f"{name}[{i}]", known) for i, row in enumerate(given)])
        if self.symmetric and rows != tuple(zip(*rows, strict=True)):
            i, j = next((i, j) for i, j in product(range(height), repeat=2) if rows[i][j] != rows[j][i])
            raise InvalidInstance(
                f"{name} must be symmetric, but [{i}][{j}] is {rows[i][j]} and [{j}][{i}] is {rows[j][i]}"
            )
        return rows

    def _row(self, value: Any, i: int, width: int, name: str, known: Known) -> tuple[Any, ...]:
        row = _in_order(value, name)
        if len(row) != width:
            why = ", as the matrix is square" if self.columns is None else _one_for_each(self.columns)
            raise InvalidInstance(f"{name} must have {width} entries{why}, not {len(row)}")
        if not self.zero_diagonal:
            return self.entry.normalised_entries(row, name, known)
        unlimited = _ANY_FRACTION if isinstance(self.entry, Rational) else _ANY_WHOLE
        if unlimited.normalised(row[i], f"{name}[{i}]", known) != 0:
            raise InvalidInstance(f"{name}[{i}] is on the diagonal, so it must be 0, not {row[i]}")
        row = self.entry.normalised_entries((*row[:i], self.entry.simplest, *row[i + 1 :]), name, known)
        return (*row[:i], self._zero, *row[i + 1 :])

    @property
    def _zero(self) -> Any:
        return Fraction(0) if isinstance(self.entry, Rational) else 0

    def cells(self, shape: Shape) -> list[tuple[int, int]]:
        """The places whose entries can be chosen freely."""
        every = product(*map(range, shape))
        return [(i, j) for i, j in every if (i <= j or not self.symmetric) and (i != j or not self.zero_diagonal)]

    def built(self, shape: Shape, entries: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
        """With these entries in its `cells`."""
        rows = [[self._zero] * shape[1] for _ in range(shape[0])]
        for (i, j), entry in zip(self.cells(shape), entries, strict=True):
            rows[i][j] = entry
            if self.symmetric:
                rows[j][i] = entry
        return tuple(map(tuple, rows))

    @property
    def is_sized(self) -> bool:
        return self.rows is None

    @property
    def has_total(self) -> bool:
        return True

    def total(self, value: Any) -> int:
        return sum(abs(entry) for row in value for entry in row)

    def _shapes(self, scope: Scope, share: int | None) -> list[Shape]:
        heights = _INNER_ROWS if share is None and self.is_sized else [share or 0]
        return [self.shape(scope.values, height) for height in heights]

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        entries = tuple(self.entry.values(scope))
        for shape in self._shapes(scope, share):
            yield from (self.built(shape, chosen) for chosen in product(entries, repeat=len(self.cells(shape))))

    def _count(self, scope: Scope, share: int | None) -> int:
        return sum(self.entry.count(scope) ** len(self.cells(shape)) for shape in self._shapes(scope, share))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        shape = self._shapes(scope, share)[-1]
        pick = sparing(pick, len(cells := self.cells(shape)))
        return self.built(shape, [self.entry.draw(pick, scope) for _ in cells])

    def _words(self, threshold: str) -> str:
        sides = [("row", self.rows), ("column", self.columns)]
        said = [f"a {s} for each of the {n}" if isinstance(n, str) else f"{n} {s}s" for s, n in sides if n is not None]
        form = "symmetric " if self.symmetric else "square " if self.columns is None else ""
        entries = "0 on the diagonal, and each other entry" if self.zero_diagonal else "each entry"
        return f"a {form}matrix with {', '.join([*said, entries])} {self.entry.words(threshold)}"

    def inner_words(self, threshold: str) -> str:
        return self.words(threshold) + f", in up to {_INNER_ROWS[-1]} rows" * self.is_sized


_ANY_WHOLE, _ANY_FRACTION = Whole(), Rational()


def _in_order(value: Any, name: str) -> tuple[Any, ...]:
    if isinstance(value, set | frozenset):
        raise InvalidInstance(f"{name} must be a sequence, not the set {brief(value)}")
    return sequence(value, name)


def _one_for_each(length: int | str | None) -> str:
    return f", one for each of the {length}" if isinstance(length, str) else ""
