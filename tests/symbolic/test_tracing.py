"""Tracing and both routes to Z3, held against plain evaluation on every point of a small space."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certify
from certify import Integers
from certify.problems import Coloring
from certify.solving.analysis import Analysis
from certify.solving.engine import current_engine, restart_engine
from certify.symbolic import smtlib, terms
from certify.symbolic.circuit import dimacs
from certify.symbolic.clauses import Clauses
from certify.symbolic.encoding import traced_solution
from certify.symbolic.traced import Path, Traced, pinned

NUMBER_FORMS = [
    *(f"({{}} {op} {{}})" for op in ("+", "-", "*", "//", "%", "&", "|", "^", "<", "<=", "==", "!=", ">", ">=")),
    *["(-{})", "abs({})", "(~{})", "(not {})", "({} ** 2)", "({} >> 1)", "({} << 2)", "int({})", "len(str({}))"],
    *["min({}, {})", "max({}, {})", "({} and {})", "({} or {})", "({} if {} else {})", "divmod({}, {})[1]"],
    *["(7, -2, 0)[{}]", "hash({})", "int({} / 2)", "({} in (1, 2))", "({} in {{0, 3}})", "({}).bit_length()"],
    *["isinstance({}, bool)", "round({})", "sorted([{}, {}])[0]", "len([0] * ({} % 3))", "({} * 200 % 7)"],
    *["if_then_else({}, {}, {})", "all_of([{}, {}])", "any_of([{}, {}])", "negate({})", "implies({}, {})"],
    *["distinct([{}, {}, {}])", "count([{}, {}])", "member({}, (1, {}))", "member({}, range(5, -2, -2))"],
    *["lookup([3, 1, {}], {})", "lookup({{0: 5, 2: -1}}, {})", "equal(({}, 1), ({}, {}))", "position({}, [0, {}, 1])"],
    *["disjoint([{}, 1], [{}])", "(if_then_else({}, 'a', 'b') == 'a')", "({} == 1.0)", "({} == Fraction(2))"],
]
LEAVES = {
    "Integers((4, 3, 2))": ["x[0]", "x[1]", "x[2]", "sum(x)"],
    "Integers((150, 2))": ["x[0]", "x[1]", "(x[0] - 70)"],
    "Subset('abc')": [
        *["('a' in x)", "member('b', x)", "len(x)", "count(x)", "count(x | {'a', 'z'})", "count(x - {'c'})"],
        *["(x <= {'a', 'b'})", "(x == {'a'})", "(x != {'b'})", "bool(x)", "x.isdisjoint('bc')", "len(sorted(x))"],
        *["count({'a', 'q'} ^ x)", "count(frozenset('ab') - x)", "(x < {'a', 'b'})", "isinstance(x, frozenset)"],
        *["count(subset_where({1: member('a', x), 2: True}) & {1})", "disjoint(x, ['a'])"],
    ],
    "Ordering([('v', 1), ('v', 5), 'w'])": [
        *["(x[0] == 'w')", "(x[0] != x[1])", "x.index('w')", "position(('v', 5), x)", "isinstance(x[1], str)"],
        *["member((x[0], x[1]), {('w', ('v', 1))})", "(x[2][0] == 'v')", "len(x[0])", "distinct(x[:2])"],
        "lookup({'w': 1, ('v', 1): 2, ('v', 5): 7}, x[1])",
    ],
    "Ordering([4, 0, 7])": ["x[0]", "x[1]", "x[2]", "position(7, x)"],
    "Ordering([(0, 'p'), (2, 'q'), (2, 'p')])": ["x[0][0]", "(x[1][1] == 'p')", "[a for a, _ in x][2]"],
}
SCOPE = vars(certify) | {"Fraction": Fraction}


def expressions(leaves):
    def extended(inner):
        return st.sampled_from(NUMBER_FORMS).flatmap(
            lambda form: st.tuples(*[inner] * form.count("{}")).map(lambda parts: form.format(*parts))
        )

    return st.recursive(st.sampled_from(leaves * 2 + ["0", "2", "(-3)", "True"]), extended, max_leaves=6)


def outcome(function, solution):
    try:
        return function(solution)
    except (ZeroDivisionError, IndexError, KeyError, ValueError) as error:
        return type(error)


def as_model(coordinates):
    return {f"x{i}": value for i, value in enumerate(coordinates)}


@pytest.mark.parametrize("space_text", LEAVES)
@given(st.data())
def test_a_trace_predicts_every_point_on_its_path(space_text, data):
    space = eval(space_text, SCOPE)
    function = eval("lambda x: " + data.draw(expressions(LEAVES[space_text])), SCOPE)
    points = list(space.all_coordinates())
    start, path = data.draw(st.sampled_from(points)), Path()
    result = outcome(function, traced_solution(space, start, path))
    result = result if type(result) is Traced else pinned(result)
    assert terms.evaluate(path.formula(), as_model(start))
    for point in points:
        if terms.evaluate(path.formula(), as_model(point)):
            predicted = terms.evaluate(result.term, as_model(point)) if type(result) is Traced else result
            assert predicted == outcome(function, space.solution(point))


def smt_accepts(formula):
    return current_engine().run("(push)" + smtlib.Script().assertion(formula) + "(check-sat)(pop)").strip() == "sat"


def clauses_accept(formula):
    clauses, engine = Clauses(), current_engine()
    clauses.assert_formula(formula)
    answer, true = engine.check_clauses(dimacs(clauses.variable_count, clauses.clauses), afresh=True)
    assert answer == "unsat" or terms.evaluate(formula, clauses.model(true))
    return answer == "sat"


def formulas():
    """Terms over small, two-valued, wide and negative variables."""
    variables = [terms.int_var("a", 0, 3), terms.int_var("b", 0, 1), terms.int_var("c", -70, 69)]

    def truths(numbers):
        atoms = st.one_of(
            *[st.builds(op, numbers, numbers) for op in (terms.eq, terms.ne, terms.le, terms.lt)],
            st.builds(terms.distinct, st.lists(numbers, min_size=3, max_size=3)),
        )
        pairs = st.lists(atoms, min_size=2, max_size=2)
        return st.one_of(atoms, pairs.map(terms.and_), pairs.map(terms.or_), st.builds(terms.iff, atoms, atoms))

    numbers = st.recursive(
        st.sampled_from([*variables, *variables, 0, 1, 3, -2, 7, 1000]),
        lambda inner: st.one_of(
            *[st.builds(op, inner, inner) for op in (terms.add, terms.sub, terms.mul, terms.div, terms.mod)],
            st.builds(terms.ite, st.builds(terms.le, inner, inner), inner, inner),
            st.lists(inner, min_size=3, max_size=4).map(terms.total),
        ),
        max_leaves=5,
    )
    return st.lists(truths(numbers), min_size=1, max_size=2).map(terms.and_)


@pytest.mark.parametrize("accepts", [smt_accepts, clauses_accept])
@given(
    formula=formulas(),
    negated=st.booleans(),
    point=st.tuples(st.integers(0, 3), st.integers(0, 1), st.integers(-70, 69)),
)
def test_z3_gives_terms_their_python_meaning(accepts, formula, negated, point):
    restart_engine()
    formula = terms.not_(formula) if negated else formula
    models = [dict(zip("abc", values, strict=True)) for values in product(range(4), range(2), range(-70, 70))]
    assert accepts(formula) == any(terms.evaluate(formula, model) for model in models)
    model = dict(zip("abc", point, strict=True))
    fixed = [terms.eq(variable, model[variable.args[0]]) for variable in terms.variables([formula])]
    assert accepts(terms.and_([formula, *fixed])) == bool(terms.evaluate(formula, model))


def test_a_traced_number_passes_for_an_int_without_being_one():
    (number,) = traced_solution(Integers([5]), (3,), Path())
    assert isinstance(number, int)
    assert not issubclass(type(number), int)


@pytest.mark.parametrize("read", [bool, int, float, hash, str, repr, range, "{:d}".format, "%d".__mod__, math.isqrt])
def test_each_way_to_read_a_number_adds_to_the_path(read):
    path = Path()
    (number,) = traced_solution(Integers([5]), (3,), path)
    assert read(number) == read(3)
    assert path.conditions


def test_labels_never_reach_smtlib():
    graph = Coloring(("a) (assert false", "|;\n"), (("a) (assert false", "|;\n"),), 2)
    analysis = Analysis(graph)
    text = smtlib.standalone(analysis.formula(analysis.space))
    assert "false" not in text
    assert "|" not in text
