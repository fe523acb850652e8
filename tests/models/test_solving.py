"""Models and optimisation problems, solved and held to brute force."""

import json
from dataclasses import dataclass
from fractions import Fraction
from random import Random

import pytest

import certify
from certify import Model, fields, problems, solve
from certify.core.errors import CertifyError
from certify.models.counting import count_model, model_solutions
from certify.solving.observers import observing
from tests.support.commands import run, run_json

KINDS = ["binary", "spin", ("integer", -1, 2), ("integer", 3, 3), ("integer", 4, 5)]


def random_model(random):
    labels = ["a", ("b", 1), 2, "d"][: random.randint(1, 4)]
    kinds = {v: random.choice(KINDS) for v in labels}

    def polynomial():
        weights = (1, -1, 2, -3, 0.1, Fraction(1, 3))
        return [(random.choice(weights), *random.choices(labels, k=random.randint(0, 2))) for _ in range(4)]

    def literals():
        values = {"binary": (0, 1), "spin": (-1, 1)}
        chosen = random.choices(labels, k=random.randint(0, 2))
        return [(v, random.choice(values.get(kinds[v], (-1, 0, 1)))) for v in chosen]

    relations = [("<=", 1.5), (">=", -0.5), ("==", 1), ("!=", 0), ("in", [(None, -2), (0, 1.5)])]
    constraints = [(polynomial(), *random.choice(relations), literals()) for _ in range(random.randint(0, 2))]
    clauses = [[*literals(), (labels[0], 1)] for _ in range(random.randint(0, 1))]
    return Model(kinds, constraints, clauses, polynomial(), random.random() < 0.5)


def best_by_brute_force(instance):
    values = [instance.objective(s) for s in instance.candidates() if instance.accepts(s)]
    return (max if instance.maximize else min)(values, default=None)


def test_tables_and_z3_agree_with_brute_force():
    random = Random(0)
    for turn in range(120):
        model = random_model(random)
        solutions = [s for s in model.candidates() if model.accepts(s)]
        assert solve(model).value == best_by_brute_force(model)
        assert list(model_solutions(model)) == solutions
        assert Model.from_json(json.loads(json.dumps(model.to_json()))) == model == eval(repr(model))
        if turn % 6 == 0:
            with observing(lambda script, answer: None):  # so that Z3 is asked
                assert solve(model).value == best_by_brute_force(model)
                assert count_model(model, None).number == len(solutions)


def test_slices_agree_with_brute_force(monkeypatch):
    monkeypatch.setattr("certify.models.search.FEW_ROWS", 4)
    random = Random(1)
    for model in (random_model(random) for _ in range(60)):
        assert solve(model).value == best_by_brute_force(model)
        assert list(model_solutions(model)) == [s for s in model.candidates() if model.accepts(s)]


def test_a_qubo_past_one_table_is_enumerated_in_slices():
    ring = Model(dict.fromkeys(range(19), "spin"), cost={(i, (i + 1) % 19): 1 + (i != 7) for i in range(19)})
    best = solve(ring)
    assert (best.value, best.method) == (-35, "a truth table")
    assert [s[7] == s[8] for s in model_solutions(ring._reaching(-35))] == [True, True]


@pytest.mark.parametrize(
    ("kind", "constraints", "expected"),
    [
        (("continuous", 0, 1), [({"x": 3}, ">=", 1)], Fraction(1, 3)),
        (("continuous", None, None), [({"x": 1}, ">=", 0.1)], Fraction(0.1)),
        (("integer", None, None), [({"x": 2}, ">=", -(10**30) - 1)], -(10**30) // 2),
        (("integer", None, None), [({"x": 2}, "==", 1)], "no"),
        (("continuous", 1, 0), [], "no"),
        (("integer", 0.2, 0.8), [], "no"),
        (("integer", None, 5), [], "unbounded"),
        (("continuous", None, None), [({"x": 1}, "in", [(None, -3), (2, 4)])], "unbounded"),
        (("continuous", 0, 1), [({"x": 1}, "!=", 0)], "unknown"),
        (("continuous", 0, 2), [({("x", "x"): 1}, "==", 2)], "unknown"),
    ],
)
def test_reals_and_unbounded_integers_are_exact(kind, constraints, expected):
    best = solve(Model({"x": kind}, constraints, cost={"x": 1}), timeout=20)
    assert ("unbounded" if best.unbounded else best.answer if best.value is None else best.value) == expected


@pytest.mark.parametrize("form", problems.all_optimizations().values(), ids=problems.all_optimizations())
def test_each_form_has_the_tightest_threshold_of_its_decision_problem(form):
    listed = [instance for size in range(min(form.default_max_size, 3) + 1) for instance in form.instances(size)]
    assert form.threshold not in fields.declared_kinds(form)
    for instance in Random(0).sample(listed, 6):
        best = solve(instance)
        assert form.from_json(json.loads(json.dumps(instance.to_json()))) == instance
        assert best.value == best_by_brute_force(instance)
        if best.value is None:
            assert solve(instance.at(0 if form.maximize else 50)).answer == "no"
        else:
            tighter = best.value + (1 if form.maximize else -1)
            assert solve(instance.at(best.value)).answer == "yes"
            assert tighter < 0 or solve(instance.at(tighter)).answer == "no"


def test_a_tour_has_its_length():
    square = problems.MinimumTravellingSalesman(4, [(0, 1, 1), (1, 2, 3), (2, 3, 1), (0, 3, 3), (0, 2, 1), (1, 0, 9)])
    assert solve(square).value == 8
    assert solve(problems.MinimumTravellingSalesman(2, [(0, 1, 4)])).value == 8
    assert solve(problems.MinimumTravellingSalesman(3, [(0, 1, 4), (1, 2, 1)])).answer == "no"


@dataclass(frozen=True)
class Packing(certify.Optimization):
    sizes: tuple = fields.numbers(0)
    unit: object = 1
    maximize = True

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return 2 * sum(self.sizes[i] for i in chosen) <= sum(self.sizes)

    def objective(self, chosen):
        return sum(self.sizes[i] for i in chosen) * self.unit


@pytest.mark.parametrize(("count", "unit"), [(3, 1), (9, 1), (8, 0.1), (8, Fraction(1, 3))])
def test_a_users_objective_is_optimised_exactly(count, unit):
    instance = Packing(Random(count).sample(range(100), count), unit)
    assert solve(instance).value == best_by_brute_force(instance)


def test_a_users_objective_is_read_where_nothing_could_be_listed():
    assert solve(Packing([2] * 29 + [5])).value == 31


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: Model({"x": "boolean"}), "one of binary, spin"),
        (lambda: Model({"x": "binary"}, cost={"y": 1}), "'y' is not a variable"),
        (lambda: Model({"x": "binary"}, cost={"x": float("nan")}), "not a finite number"),
        (lambda: Model({"x": "binary"}, [({"x": 1}, "<", 1)]), "a relation is one of"),
        (lambda: Model({"x": "continuous"}, clauses=[[("x", 1)]]), "discrete variable"),
        (lambda: Model.of([1]), "cannot take a builtins.list"),
        (lambda: solve(Packing([1], float("inf"))), "objective returned nan"),
        (lambda: solve(Packing([1], None)), "objective failed"),
        (lambda: type("Slip", (certify.Optimization,), {"maximise": True}), "no 'maximize'"),
        (lambda: type("Own", (Model,), {"accepts": all}), "cannot have its own"),
    ],
)
def test_bad_input_is_named(make, complaint):
    with pytest.raises(CertifyError, match=complaint):
        make()


def test_a_model_is_written_by_hand_with_decimals_and_fractions():
    assert (
        run_json("solve", "model", '{"variables": {"x": ["continuous", 0, 1.5]}, "cost": {"x": "-1/3"}}')["value"]
        == "-1/2"
    )


def test_the_command_optimises_and_its_certificate_is_checked(tmp_path):
    graph, file = tmp_path / "ring.txt", tmp_path / "answer.json"
    graph.write_text("".join(f"{i} {(i + 1) % 5}\n" for i in range(5)))
    assert run("solve", "minimum-coloring", graph).stdout.startswith("optimum 3\nvertex")
    assert run_json("solve", "minimum-vertex-cover", graph, "--certificate", file)["value"] == 3
    assert run("verify", file).exit_code == 0
    data = json.loads(file.read_text())
    for forged in ({"optimum": 2}, {"optimum": None}, {"optimum": 5, "solution": [0, 1, 2, 3, 4]}):
        file.write_text(json.dumps(data | forged))
        assert run("verify", file).exit_code == 1


@pytest.mark.parametrize(("kind", "value"), [("spin", 0), ("binary", -1)])
def test_a_literal_that_can_never_hold_is_refused(kind, value):
    with pytest.raises(certify.InvalidInstance, match="can never hold"):
        Model({"x": kind}, clauses=[[("x", value)]])
