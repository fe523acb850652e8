"""Optima, lost solutions and counts, on models that need no library."""

import json
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, permutations

import jsonschema
import pytest

import certify
from certify import Certificate, Model, check, fields, least_penalty, reduction, with_parameter
from certify.core.errors import UsageError
from certify.evidence.certificates import counterexample_certificate, write_certificate
from certify.evidence.verifier.files import verify
from certify.problems import (
    IndependentSet,
    MaximumClique,
    MaximumIndependentSet,
    MinimumQubo,
    MinimumTravellingSalesman,
)
from certify.report.pages import render
from certify.testing import assert_reduction
from tests.support.commands import ROOT, run, run_json

SMALL = {"max_size": 3, "examples": 0}


@reduction(MaximumIndependentSet, Model)
def qubo(graph, penalty=2):
    cost = [(-1, v) for v in graph.vertices] + [(penalty, u, v) for u, v in graph.edges]
    model = Model(dict.fromkeys(graph.vertices, "binary"), cost=cost)
    return Certificate(model, backward=lambda x: {v for v in graph.vertices if x[v]}, value=lambda energy: -energy)


def changed(base, change, **claims):
    return reduction(base.source, base.target, name="changed", **claims)(lambda source: change(source, base(source)))


@reduction(IndependentSet, Model, onto=True)
def program(graph, spare=0, cut=False):
    """With free auxiliary variables, and with a cut that keeps the answer but not every solution."""
    variables = dict.fromkeys(graph.vertices, "binary") | {f"spare{i}": "continuous" for i in range(spare)}
    size = (dict.fromkeys(graph.vertices, 1), "==" if cut else ">=", graph.k)
    model = Model(variables, [size], [[(u, 0), (v, 0)] for u, v in graph.edges])
    return Certificate(model, backward=lambda x: {v for v in graph.vertices if x[v]})


WRONG = {
    "optimum": with_parameter(qubo, "penalty", 1),
    "value": changed(qubo, lambda _, built: replace(built, value=lambda energy: energy)),
    "lost": with_parameter(program, "cut", True),
    "count": changed(program, lambda graph, _: program.construct(graph, cut=True).target, parsimonious=True),
}


@pytest.mark.slow
def test_a_right_penalty_is_verified_and_sampled_past_the_bound():
    report = check(replace(qubo, onto=True, parsimonious=True), max_size=3, examples=3)
    assert (report.verdict, report.warnings, report.sampled.total > 0) == ("verified", [], True)


@pytest.mark.parametrize(("penalty", "ties", "optima"), [(1, "tied", (1, -1)), (0.5, "all", (1, -1.5))])
def test_a_weak_penalty_shows_both_optima_and_whether_it_only_ties(penalty, ties, optima):
    failure = check(with_parameter(qubo, "penalty", penalty), **SMALL).failures[-1]
    assert (failure.kind, failure.ties, failure.optima, failure.solution) == ("optimum", ties, optima, {0: 1, 1: 1})


def test_the_search_past_the_bound_finds_a_wrong_optimum():
    assert [failure.kind for failure in check(WRONG["optimum"], max_size=1, examples=5).failures] == ["optimum"]


def test_a_decoder_that_raises_on_a_ground_state_is_a_wrong_optimum():
    broken = changed(qubo, lambda _, built: replace(built, backward=lambda x: {1 // len(x)} - {0, 1}))
    (failure,) = check(broken, **SMALL).failures
    assert (failure.kind, "ZeroDivisionError" in failure.message) == ("optimum", True)


def test_a_variable_that_the_model_lacks_is_explained():
    broken = changed(program, lambda _, built: replace(built, backward=lambda x: x["absent"]))
    assert "'absent' (the model has no such variable" in check(broken, **SMALL).failures[0].message


def test_forward_must_reach_an_optimum():
    def given(forward):
        return changed(qubo, lambda graph, built: replace(built, forward=lambda s: forward(graph, s)))

    assert check(given(lambda graph, s: {v: int(v in s) for v in graph.vertices}), **SMALL).verdict == "verified"
    (failure,) = check(given(lambda graph, s: dict.fromkeys(graph.vertices, 0)), **SMALL).failures
    assert (failure.kind, failure.side) == ("optimum", "source")


def test_what_is_not_settled_lowers_the_verdict():
    assert check(changed(qubo, lambda _, built: built.target), **SMALL).verdict == "unknown"
    report = check(changed(program, lambda _, built: built.target, onto=True), **SMALL)
    assert (report.verdict, "was not established" in report.statement) == ("tested", True)


def test_an_unbounded_target_has_no_optimum_to_map_back():
    falling = Model({"x": "integer"}, cost={"x": 1})
    (failure,) = check(changed(qubo, lambda _, built: replace(built, target=falling)), **SMALL).failures
    assert (failure.kind, failure.optima) == ("optimum", (0, None))


def test_auxiliary_variables_neither_hide_a_loss_nor_pass_a_count():
    assert check(with_parameter(program, "spare", 2), max_size=2, examples=0).verdict == "verified"
    lossy = changed(program, lambda graph, _: program.construct(graph, 2, True), onto=True)
    assert [failure.kind for failure in check(lossy, max_size=1, examples=0).failures] == ["lost"]
    counted = replace(with_parameter(program, "spare", 1), parsimonious=True)
    assert [failure.kind for failure in check(counted, max_size=0, examples=0).failures] == ["count"]


def test_one_wrong_solution_among_very_many_is_found():
    def reading(wrong):
        backward = lambda x: {v for v in x if x[v]} if sum(x.values()) != wrong else {"no vertex"}  # noqa: E731
        return changed(program, lambda _, built: replace(built, backward=backward))

    graph = IndependentSet(17, [], 0)
    assert check(reading(18), instances=[graph]).verdict == "verified"
    assert check(reading(17), instances=[graph]).failures[0].solution == dict.fromkeys(range(17), 1)


@dataclass(frozen=True)
class Completion(certify.Optimization):
    times: tuple = fields.numbers(1, listed=(1, 3))

    def candidates(self):
        return certify.Ordering(range(len(self.times)))

    def objective(self, order):
        return sum((len(order) - place) * self.times[job] for place, job in enumerate(order))


@reduction(Completion, Model, onto=True)
def big_m(jobs, m=100):
    """The ends are continuous, and the translator sorts by them."""
    n, pairs = len(jobs.times), list(combinations(range(len(jobs.times)), 2))
    variables = {j: ("continuous", jobs.times[j], None) for j in range(n)} | {f"y{p}": "binary" for p in pairs}
    constraints = [({j: 1, i: -1, f"y{i, j}": -m}, ">=", jobs.times[j] - m) for i, j in pairs]
    constraints += [({i: 1, j: -1, f"y{i, j}": m}, ">=", jobs.times[i]) for i, j in pairs]
    model = Model(variables, constraints, cost=dict.fromkeys(range(n), 1))
    return Certificate(model, backward=lambda x: tuple(sorted(range(n), key=lambda j: x[j])), value=lambda v: v)


def test_the_least_big_m_and_the_instance_that_forces_it():
    found = least_penalty(big_m, "m", max_size=2)
    assert (found.value, found.refuted, found.forced_by.source) == (6, 5, Completion((3, 3)))
    assert (found.is_exhaustive, found.report.verdict) == (True, "verified")


@pytest.mark.slow
def test_the_least_penalty_on_other_grids():
    assert least_penalty(qubo, step=Fraction(1, 4), max_size=3).value == Fraction(5, 4)
    fine = least_penalty(qubo, step=0.001, max_size=2)
    assert (fine.value, fine.is_exhaustive, "ties" in fine.statement) == (1.001, False, True)
    assert not least_penalty(qubo, most=1, max_size=2)
    with pytest.raises(UsageError, match="one of spare, cut"):
        least_penalty(program)


@pytest.mark.parametrize(
    ("backward", "verdict"),
    [
        (lambda x: set() if x["t"] - 2 * x["u"] < 2 else {9}, "verified"),
        (lambda x: set() if 3 * x["t"] != x["u"] + Fraction(1, 7) else {9}, "refuted"),
        (lambda x: {9} if 0.25 < x["t"] < 0.2500001 else set(), "refuted"),
        (lambda x: set() if float(x["t"]) < 2 else {9}, "tested"),
    ],
)
def test_a_translator_is_covered_on_a_continuum(backward, verdict):
    square = Model(dict.fromkeys("tu", ("continuous", 0, 1)))
    each = reduction(IndependentSet, Model)(lambda _: Certificate(square, backward=backward))
    assert check(each, instances=[IndependentSet(0, [], 0)]).verdict == verdict


def test_rounding_is_warned_of_only_where_it_matters():
    def warned(each):
        report = check(each, max_size=2, examples=0)
        return report.verdict, any("rounding error" in warning for warning in report.warnings)

    assert warned(with_parameter(qubo, "penalty", 1 + 1e-12)) == ("verified", True)
    assert warned(with_parameter(qubo, "penalty", 1 - 1e-12)) == ("refuted", True)
    assert warned(with_parameter(qubo, "penalty", 1.1)) == ("verified", False)
    for kind in ("binary", ("continuous", 1, 1)):
        tenths = Model(dict.fromkeys("ab", kind), [({"a": 0.1, "b": 0.2}, "==", 0.3)])
        assert warned(reduction(IndependentSet, Model)(lambda _, model=tenths: model)) == ("refuted", True)


@reduction(MinimumTravellingSalesman, MinimumQubo, precondition=lambda tour: len(tour.vertices) >= 3)
def one_hot(tour, penalty=None):
    n = len(tour.vertices)
    penalty = 1 + sum(length for _, _, length in tour.edges) if penalty is None else penalty
    terms = [(i, i, -2 * penalty) for i in range(n * n)]
    terms += [(i, j, 2 * penalty) for i, j in combinations(range(n * n), 2) if i // n == j // n or i % n == j % n]
    for u, v in permutations(range(n), 2):
        terms += [(u * n + p, v * n + (p + 1) % n, tour.distances.get((u, v), penalty)) for p in range(n)]
    return Certificate(
        MinimumQubo(n * n, terms), backward=lambda x: tuple(sum(v * x[v * n + p] for v in range(n)) for p in range(n))
    )


def test_a_tour_as_a_qubo_leaves_out_graphs_without_tours_and_refutes_a_fixed_penalty():
    report = check(one_hot, **SMALL)
    assert (report.verdict, report.instances.yes, report.instances.no) == ("verified", 27, 0)
    assert "37 more are infeasible, and outside the claim because their targets have no constraint." in report.notes
    assert check(with_parameter(one_hot, "penalty", 1), **SMALL, fail_fast=True).failures[0].kind == "optimum"


def test_more_than_the_mean_length_of_a_tour_is_penalty_enough_on_complete_graphs():
    @reduction(MinimumTravellingSalesman, Model)
    def by_mean(tour):
        built = one_hot.construct(tour, penalty=2 * sum(edge[2] for edge in tour.edges) // (len(tour.vertices) - 1) + 1)
        cost = [(weight, i, j) for i, j, weight in built.target.terms]
        return replace(built, target=Model(dict.fromkeys(range(built.target.variables), "binary"), cost=cost))

    pairs = list(combinations(range(4), 2))
    tours = [MinimumTravellingSalesman(4, [(u, v, 1 + (u + k * v) % 3) for u, v in pairs]) for k in range(3)]
    assert check(by_mean, instances=tours).verdict == "verified"


def test_the_penalty_command():
    found = run_json("penalty", f"{__file__}:qubo", "--step", "1/2", "--max-size", 2)
    assert (found["value"], found["refuted"], found["forced_by"]["ties"]) == ("3/2", 1, "tied")
    assert run("penalty", f"{__file__}:qubo", "--most", 1, "--max-size", 2).exit_code == 1
    assert run("penalty", f"{__file__}:qubo", "--step", "half").exit_code == 2


def test_an_infeasible_source_under_a_constrained_target_fails():
    held = Model({"x": "binary"}, clauses=[[("x", 1)]])
    each = reduction(MinimumTravellingSalesman, Model)(lambda _: held)
    assert check(each, instances=[MinimumTravellingSalesman(3, [])]).failures[0].kind == "no-to-yes"


def test_chains_carry_optima_values_and_onto():
    @reduction(MaximumClique, MaximumIndependentSet, onto=True)
    def complement(graph):
        target = MaximumIndependentSet(graph.vertices, graph.non_edges())
        return Certificate(target, backward=lambda chosen: chosen, value=lambda size: size)

    report = check(complement >> replace(qubo, onto=True), **SMALL)
    assert report.verdict == "verified" and "carries over" in report.statement and "is lost" in report.statement
    assert check(complement >> WRONG["value"], **SMALL).failures[0].kind == "value"
    with pytest.raises(UsageError, match="only the optimal ones"):
        program >> reduction(Model, Model)(lambda model: model)


def test_mutants_of_a_model_are_noticed():
    noticed = {mutant.change: mutant.kind for mutant in certify.mutate(qubo, max_size=2)}
    assert noticed["sense reversed"] == noticed["last of cost dropped"] == "value"
    assert {m.change: m.kind for m in certify.mutate(program, max_size=2)}["last bound of constraints + 1"]


@pytest.mark.parametrize("kind", WRONG)
def test_each_failure_is_drawn_pasted_saved_and_resumed(kind, tmp_path):
    report = check(WRONG[kind], **SMALL, resume=tmp_path / "sweep.json")
    assert [failure.kind for failure in report.failures] == [kind]
    assert check(WRONG[kind], **SMALL, resume=tmp_path / "sweep.json").to_json() == report.to_json()
    assert render(report).count("<svg") == 2
    scope = globals() | {"reduction": WRONG[kind], "changed": WRONG[kind]}
    exec(report.failures[0].as_python(), scope)
    assert scope["target"] == report.failures[0].target
    for expected in ("Saved as", "This is the saved counterexample"):
        with pytest.raises(AssertionError, match=expected):
            assert_reduction(WRONG[kind], **SMALL, saved_in=tmp_path)


def without_constraints(case):
    case["target"]["instance"]["constraints"] = []


FORGERIES = {
    "optimum": [{"image": [0]}, {"solution": [[0, 0], [1, 0]]}, {"optima": [2, -1]}, {"side": "source"}],
    "value": [{"value": 1}, {"optima": [1, 0]}],
    "lost": [{"images": []}, {"solution": []}, {"solution": [7]}, without_constraints],
    "count": [without_constraints],
}


@pytest.mark.parametrize("tried", [20_000, 0], ids=["by enumeration", "by solver"])
@pytest.mark.parametrize("kind", WRONG)
def test_each_failure_verifies_and_no_forgery_does(kind, tried, tmp_path, monkeypatch):
    monkeypatch.setattr("certify.evidence.verifier.optima._MAX_TRIED", tried)
    data = counterexample_certificate([("mine", check(WRONG[kind], **SMALL).failures[0])])
    write_certificate(file := tmp_path / "case.json", data)
    text = file.read_text()
    jsonschema.Draft202012Validator(json.loads((ROOT / "certify/evidence/schema.json").read_text())).validate(data)
    assert verify(file).status == "accepted"
    for forge in FORGERIES[kind]:
        data = json.loads(text)
        forge(data["cases"][0]) if callable(forge) else data["cases"][0].update(forge)
        write_certificate(file, data)
        assert verify(file).status == "rejected", forge


def test_an_infeasible_model_with_reals_is_decided_again(tmp_path):
    (failure,) = check(with_parameter(big_m, "m", 1), instances=[Completion((1, 1))]).failures
    write_certificate(file := tmp_path / "case.json", data := counterexample_certificate([("mine", failure)]))
    assert (failure.kind, verify(file, problems=[Completion]).status) == ("yes-to-no", "accepted")
    data["cases"][0]["target"]["instance"]["constraints"].pop()
    write_certificate(file, data)
    assert verify(file, problems=[Completion]).status == "rejected"


@pytest.mark.slow
@pytest.mark.parametrize("each", [qubo, one_hot, WRONG["optimum"], WRONG["lost"]])
def test_workers_give_the_same_report(each):
    options = {"max_size": 3 if each is one_hot else 4, "examples": 0}
    assert check(each, **options, jobs=2).to_json() == check(each, **options).to_json()
