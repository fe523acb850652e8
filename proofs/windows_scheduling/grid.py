"""Theorem 16's gadget for all ranges. Its auxiliary symbols are different cells of an a by b grid.

Symbol i has the value `row[i]` of α and `column[i]` of β. It must differ in α from each symbol that lacks the
attribute, and in β from each that has it. `rows_used` and `columns_used` are 1 at the values that those take.
"""

from typing import Any

from certify import Proof, SequenceOf, Whole, all_of, any_of, if_then_else, implies, lemma, recurrence

COUNT = Whole(0, tested_up_to=3)
VALUES, FLAGS = SequenceOf(Whole(0), 2), SequenceOf(Whole(0, 1))
CODE: dict[str, Any] = {"row": VALUES, "column": VALUES, "rows_used": FLAGS, "columns_used": FLAGS}


@recurrence(start=0)
def free(previous: int, value: int, used: Any) -> Any:
    return previous + 1 - used[value]


@recurrence(start=0)
def in_cell(previous: int, i: int, row: Any, column: Any, x: int, y: int) -> Any:
    return previous + all_of((row[i] == x, column[i] == y))


@recurrence(start=0)
def in_row(previous: int, i: int, row: Any, column: Any, x: int, width: int) -> Any:
    return previous + all_of((row[i] == x, column[i] < width))


@recurrence(start=0)
def in_grid(previous: int, i: int, row: Any, column: Any, height: int, width: int) -> Any:
    return previous + all_of((row[i] < height, column[i] < width))


@recurrence(start=True)
def told_apart(previous: bool, i: int, row: Any, column: Any, rows_used: Any, columns_used: Any) -> Any:
    is_new = in_cell(i, row, column, row[i], column[i]) == 0
    return all_of((previous, is_new, rows_used[row[i]] == 0, columns_used[column[i]] == 0))


def _is_code(n: int, row: Any, column: Any, rows_used: Any, columns_used: Any) -> Any:
    return told_apart(n, row, column, rows_used, columns_used)


@lemma(m=COUNT, used=FLAGS)
def free_is_a_count(m: int, used: Any) -> Any:
    return free(m, used) >= 0


@free_is_a_count.proof
def _free_is_a_count(proof: Proof) -> None:
    proof.induct("m")


@lemma(n=COUNT, **CODE, x=Whole(0), y=Whole(0), given=_is_code)
def cell_holds_one(n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, x: int, y: int) -> Any:
    return in_cell(n, row, column, x, y) <= all_of((rows_used[x] == 0, columns_used[y] == 0))


@cell_holds_one.proof
def _cell_holds_one(proof: Proof, n: int, row: Any, column: Any) -> None:
    proof.induct("n")


@lemma(n=COUNT, row=VALUES, column=VALUES, x=Whole(0), y=Whole(0), width=Whole(0))
def counts_add_up(n: int, row: Any, column: Any, x: int, y: int, width: int) -> Any:
    return all_of(
        (
            in_row(n, row, column, x, 0) == 0,
            in_row(n, row, column, x, y + 1) == in_row(n, row, column, x, y) + in_cell(n, row, column, x, y),
            in_grid(n, row, column, 0, width) == 0,
            in_grid(n, row, column, x + 1, width)
            == in_grid(n, row, column, x, width) + in_row(n, row, column, x, width),
        )
    )


@counts_add_up.proof
def _counts_add_up(proof: Proof) -> None:
    proof.induct("n")


@lemma(n=COUNT, **CODE, x=Whole(0), width=COUNT, given=_is_code)
def row_holds_few(n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, x: int, width: int) -> Any:
    return in_row(n, row, column, x, width) <= if_then_else(rows_used[x] == 0, free(width, columns_used), 0)


@row_holds_few.proof
def _row_holds_few(
    proof: Proof, n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, x: int, width: int
) -> None:
    proof.induct("width")
    proof.use(counts_add_up, n, row, column, x, if_then_else(width == 0, 0, width - 1), 0)
    proof.use(cell_holds_one, n, row, column, rows_used, columns_used, x, width - 1)


@lemma(n=COUNT, **CODE, a=COUNT, b=COUNT, given=_is_code)
def grid_holds_few(n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, a: int, b: int) -> Any:
    return in_grid(n, row, column, a, b) <= free(a, rows_used) * free(b, columns_used)


@grid_holds_few.proof
def _grid_holds_few(
    proof: Proof, n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, a: int, b: int
) -> None:
    proof.induct("a")
    proof.use(counts_add_up, n, row, column, if_then_else(a == 0, 0, a - 1), 0, b)
    proof.use(row_holds_few, n, row, column, rows_used, columns_used, a - 1, b)


@lemma(
    a=Whole(2),
    b=Whole(3),
    rows=Whole(0),
    columns=Whole(0),
    given=lambda a, b, rows, columns: all_of((a < b, rows < a, columns < b, rows * columns >= (a - 1) * (b - 2))),
)
def counting_argument(a: int, b: int, rows: int, columns: int) -> Any:
    """(a - 1)(b - 2) codes that avoid a row and a column take up a - 1 rows and at least b - 2 columns"""
    return all_of((rows == a - 1, columns >= b - 2))


@counting_argument.proof
def _counting_argument(proof: Proof, a: int, b: int, rows: int, columns: int) -> None:
    proof.have(implies(rows <= a - 2, rows * columns <= (a - 2) * (b - 1)))
    proof.have(rows == a - 1)


def _fill_the_gadget(n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, a: int, b: int) -> Any:
    """The auxiliary symbols have a code within the ranges, and the others use some value of each attribute."""
    are_inside = all_of((n == (a - 1) * (b - 2), in_grid(n, row, column, a, b) == n))
    both_kinds = all_of((free(a, rows_used) < a, free(b, columns_used) < b))
    return all_of((a < b, are_inside, both_kinds, told_apart(n, row, column, rows_used, columns_used)))


@lemma(
    n=Whole(1, tested_up_to=2), **CODE, a=Whole(2, tested_up_to=2), b=Whole(3, tested_up_to=4), given=_fill_the_gadget
)
def leaves_one_bit(rows_used: Any, columns_used: Any, a: int, b: int) -> Any:
    """For all 2 ≤ a < b, the other symbols use just one value of α, and at most two of β"""
    return all_of((a - free(a, rows_used) == 1, b - free(b, columns_used) <= 2))


@leaves_one_bit.proof
def _leaves_one_bit(
    proof: Proof, n: int, row: Any, column: Any, rows_used: Any, columns_used: Any, a: int, b: int
) -> None:
    proof.use(grid_holds_few, n, row, column, rows_used, columns_used, a, b)
    proof.use(free_is_a_count, a, rows_used)
    proof.use(free_is_a_count, b, columns_used)
    proof.use(counting_argument, a, b, free(a, rows_used), free(b, columns_used))


@lemma(
    n=COUNT,
    **CODE,
    given=lambda n, row, column, rows_used, columns_used: all_of(
        (in_grid(n, row, column, 1, n + 2) == n, told_apart(n, row, column, rows_used, columns_used))
    ),
)
def beta_alone_leaves_one_bit(n: int, columns_used: Any) -> Any:
    """With β alone and b - 2 auxiliary symbols, the others use at most two values"""
    return n + 2 - free(n + 2, columns_used) <= 2


@beta_alone_leaves_one_bit.proof
def _beta_alone_leaves_one_bit(proof: Proof, n: int, row: Any, column: Any, rows_used: Any, columns_used: Any) -> None:
    proof.use(grid_holds_few, n, row, column, rows_used, columns_used, 1, n + 2)
    proof.use(free_is_a_count, n + 2, columns_used)
    proof.have(free(0, rows_used) == 0)


@lemma(
    rows=Whole(1),
    b=Whole(3),
    i=Whole(0),
    j=Whole(0),
    given=lambda rows, b, i, j: all_of((i != j, i < rows * (b - 2))),
)
def leaves_room_for_a_bit(rows: int, b: int, i: int, j: int) -> Any:
    """Filled row by row, the auxiliary symbols all differ, and leave a value of α and two of β free"""
    (x, y), (other_x, other_y) = ((k // (b - 2), k % (b - 2)) for k in (i, j))
    return all_of((x >= 0, x < rows, y >= 0, y < b - 2, any_of((x != other_x, y != other_y))))


@leaves_room_for_a_bit.proof
def _leaves_room_for_a_bit(proof: Proof, rows: int, b: int, i: int) -> None:
    proof.have(i // (b - 2) * (b - 2) < rows * (b - 2))
