"""The candidates that meet some formulas: from a truth table where the space is small, and else from Z3."""

import math

from certify.core.spaces import Space
from certify.solving.effort import spend, work_left
from certify.solving.observers import current_observers
from certify.solving.search import Search
from certify.solving.tables import WholeTable, first_row, table_of
from certify.symbolic import terms
from certify.symbolic.encoding import model_coordinates
from certify.symbolic.terms import Expr

MAX_ROWS = 2**22
#: Up to here a table beats Z3 on nearly any formula. Beyond it, only on one with few terms.
FEW_ROWS = 2**17
_MAX_ROWS_TIMES_TERMS = 2**31
#: In a smaller table, the calls cost more than the rows.
_COUNTED_ROWS, _ROWS_PER_WORK = 2**12, 25_000


def table_for(piece: Space, *formulas: Expr) -> WholeTable | None:
    """The piece's table, if that is the quicker way to settle these formulas."""
    rows = piece.count()
    if not 0 < rows <= MAX_ROWS or current_observers():  # an observer wants to see obligations
        return None
    if rows > FEW_ROWS and rows * _bits_in(*formulas) > _MAX_ROWS_TIMES_TERMS:
        return None
    return table_of(piece)


def _bits_in(*formulas: Expr) -> int:
    return sum([((term.high or 0) - (term.low or 0)).bit_length() or 1 for term in terms.subterms(formulas)])


class Points:
    """The formulas must imply the piece's `space_formula`."""

    def __init__(self, piece: Space, *formulas: Expr) -> None:
        self._piece = piece
        self._formulas: list[Expr] = []
        self._search: Search | None = None
        self.table = table_for(piece)
        #: In the table, if there is one.
        self.rows = self.table.full if self.table else 0
        for formula in formulas:
            self.add(formula)

    def add(self, formula: Expr) -> None:
        self._formulas.append(formula)
        if self.table and self.table.rows > FEW_ROWS:
            self.table = table_for(self._piece, formula)
        if self.table:
            if self.table.rows > _COUNTED_ROWS and work_left() < math.inf:
                spend(self.table.rows * _bits_in(formula) / _ROWS_PER_WORK)
            self.rows &= self.table.where(formula)
        elif self._search:
            self._search.add(formula)

    def conjuncts(self) -> list[Expr]:
        return [part for formula in self._formulas for part in terms.conjuncts(formula)]

    def first(self) -> tuple[int, ...] | None:
        if self.table:
            return self.table.point(first_row(self.rows)) if self.rows else None
        self._search = self._search or Search(*self._formulas)
        model = self._search.model()
        return None if model is None else model_coordinates(self._piece, model)
