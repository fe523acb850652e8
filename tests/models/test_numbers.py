"""Numbers that files, floats and libraries cannot hold."""

from fractions import Fraction

import pytest

from certify import Certificate, Model, Optimization, check, least_penalty, reduction, solve
from certify.core.errors import DefinitionError, InvalidInstance, UsageError
from certify.problems import MaximumIndependentSet, SubsetSum
from tests.support.commands import run_json

BITS = {"a": "binary", "b": "binary"}


def read(folder, text):
    (folder / "model.lp").write_text(text)
    return Model.read(folder / "model.lp")


def test_a_files_decimals_are_read_as_written(tmp_path):
    model = read(tmp_path, "min\n 0.7 a + 0.1 t\nst\n c: 0.1 a + 0.2 b = 0.3\nbounds\n t >= 0.3\nbin\n a b\nend\n")
    assert (solve(model).value, solve(model).warnings) == (Fraction(73, 100), ())


def test_a_printed_float_in_a_file_is_warned_of(tmp_path):
    read(tmp_path, "min\n a\nst\n c: 0.333333333333 a = 1\ngen\n a\nend\n")
    found = run_json("solve", "model", tmp_path / "model.lp")
    assert found["answer"] == "no"
    assert "rounding error" in found["warnings"][0]


@pytest.mark.parametrize("row", ["x = {}", "x >=-{}.0", "{} x <= 1", "-{}x <= 1"])
def test_a_whole_number_is_never_rounded_in_reading(tmp_path, row):
    text = "\\ made at 9007199254740993\nmin\n x + y9007199254740993\nst\n c: {}\nend\n"
    assert str(2**53) in str(read(tmp_path, text.format(row.format(2**53))))
    with pytest.raises(UsageError, match=f"would round {2**53 + 1}"):
        read(tmp_path, text.format(row.format(2**53 + 1)))


@pytest.mark.parametrize("number", [10**15 + 1, 10**20, 10**400])
def test_a_whole_number_is_never_rounded_in_writing(tmp_path, number):
    for model in (
        Model({"a": ("integer", 0, number)}),
        Model(BITS, [({"a": 1}, "<=", number)]),
        Model(BITS, [({"a": number}, "<=", 1)]),
        Model(BITS, cost={"a": number}),
    ):
        with pytest.raises(UsageError, match="cannot write"):
            model.write(tmp_path / "model.mps")


@pytest.mark.parametrize("kind", ["integer", "continuous"])
def test_solve_warns_only_where_rounding_decides(kind):
    def solved(weight, maximize=False):
        variables = {"n": ("integer", 0, 5), "x": (kind, 30, 30)}
        found = solve(Model(variables, [({"x": weight, "n": -1}, "<=", 0)], cost={"n": 1}, maximize=maximize))
        return found.value, bool(found.warnings)

    assert solved(0.1) == (4, True)
    assert solved(0.1, maximize=True) == (5, False)
    assert solved(0.11) == (4, False)
    assert solved(Fraction(1, 10)) == (3, False)


def test_solve_warns_of_a_no_that_rounding_made():
    assert "misses" in solve(Model(BITS, [({"a": 0.1, "b": 0.2}, "==", 0.3)])).warnings[0]
    assert not solve(Model(BITS, [({"a": 0.1, "b": 0.2}, "==", 0.4)])).warnings


def test_a_huge_coefficient_of_a_zero_is_no_rounding():
    @reduction(SubsetSum, Model)
    def equation(source):
        return Model({0: "binary"}, [({0: source.sizes[0]}, "==", source.total)])

    assert check(equation, instances=[SubsetSum((2**62,), 3)]).warnings == []


@pytest.mark.parametrize("scale", [2**62, Fraction(1, 2**30)])
def test_integers_and_fractions_get_no_warning_of_floats(scale):
    def model(number):
        return Model(
            BITS, [({"a": number(scale), "b": -number(scale * (1 + Fraction(1, 2**40)))}, "==", 0)], cost={"a": -1}
        )

    assert (solve(model(Fraction)).value, solve(model(Fraction)).warnings) == (0, ())
    assert "rounding error" in solve(model(float)).warnings[0]
    assert "rounding error" in solve(Model.of(model(float), at_most=-1)).warnings[0]


def test_the_least_penalty_says_when_rounding_forced_it():
    @reduction(MaximumIndependentSet, Model, max_size=2)
    def qubo(graph, penalty=1, gain=0.1 * 3):
        cost = [(-gain, v) for v in graph.vertices] + [(penalty, u, v) for u, v in graph.edges]
        model = Model(dict.fromkeys(graph.vertices, "binary"), cost=cost)
        return Certificate(model, backward=lambda x: {v for v in x if x[v]})

    assert "rounding error" not in least_penalty(qubo, "penalty", step=0.25).statement
    assert "The failure at 0.3 hangs on" in least_penalty(qubo, "penalty", step=0.1).statement


def test_an_infinite_bound_is_none_and_a_sense_is_boolean():
    assert solve(Model(BITS, [({"a": 1}, "<=", float("inf"))], cost={"a": -1})).value == -1
    with pytest.raises(InvalidInstance, match="True or False"):
        Model(BITS, maximize="min")
    with pytest.raises(DefinitionError, match="True or False"):
        type("Cheapest", (Optimization,), {"maximize": -1})
