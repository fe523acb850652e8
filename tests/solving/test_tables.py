"""Truth tables, held against the evaluation of terms on each point."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import Integers, Ordering, Subset
from certify.solving.tables import Table, first_row, table_of
from certify.symbolic import terms
from certify.symbolic.encoding import coordinate_variables

SPACE = Integers((5, 2, 1, 11))


def numbers():
    return st.recursive(
        st.sampled_from([*coordinate_variables(SPACE) * 2, 0, 1, 3, -2, 7, -1000, 2**70]),
        lambda inner: st.one_of(
            *[st.builds(op, inner, inner) for op in (terms.add, terms.sub, terms.mul, terms.div, terms.mod)],
            *[st.builds(terms.ite, st.builds(op, inner, inner), inner, inner) for op in (terms.le, terms.eq)],
            st.lists(inner, min_size=3, max_size=3).map(terms.distinct).map(terms.as_int),
            st.lists(inner, min_size=3, max_size=5).map(terms.total),
        ),
        max_leaves=7,
    )


@given(st.lists(numbers(), min_size=4, max_size=4))
def test_a_table_gives_each_term_its_value_on_every_row(expressions):
    points = list(SPACE.all_coordinates())
    whole, some = table_of(SPACE), Table.of_points(points[::7])
    for row, point in enumerate(points):
        expected = terms.evaluate_all(expressions, {f"x{i}": value for i, value in enumerate(point)})
        assert [whole.value(expression, row) for expression in expressions] == expected
        assert row % 7 or [some.value(expression, row // 7) for expression in expressions] == expected


@pytest.mark.parametrize("space", [SPACE, Subset("abcd"), Ordering("abcde"), Ordering("a"), Integers(())], ids=repr)
def test_rows_are_the_candidates_in_order(space):
    table, variables = table_of(space), coordinate_variables(space)
    for row, point in enumerate(space.all_coordinates()):
        assert (table.point(row), table.row(point)) == (point, row)
        assert tuple(table.value(variable, row) for variable in variables) == point
    assert table.rows == space.count()


def test_the_search_for_a_row_wraps_around():
    assert [first_row(0b10010, start) for start in (0, 2, 5)] == [1, 4, 1]


def test_a_very_deep_term_is_evaluated():
    x = total = coordinate_variables(SPACE)[0]
    for _ in range(5000):
        total = terms.add(total, x)
    assert table_of(SPACE).value(total, SPACE.count() - 1) == 4 * 5001
