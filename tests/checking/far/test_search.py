"""Each part of the search past the bound, at a small effort."""

import json
import time
from dataclasses import dataclass, replace
from itertools import combinations
from math import comb

import pytest

from certify import Certificate, Problem, Subset, check, fields, reduction
from certify.checking.far import classics
from certify.checking.far.growth import Growth, Point
from certify.checking.fixed_fields import with_fixed_fields
from certify.core.fields.declaration import kinds_of
from certify.core.fields.varying import keeping
from certify.problems import Clique, Coloring, HamiltonianCircuit, Partition, Satisfiability, SubsetSum
from certify.solving.analysis import solve
from certify.testing import assert_reduction
from tests.support import far_faults
from tests.support.commands import run
from tests.support.toys import Halves, Total, doubled, keep


def spied(problem, **claims):
    """A reduction from a problem to itself, and the instances that it has been given."""
    seen = []
    return reduction(problem, problem, **claims)(lambda source: seen.append(source) or source), seen


def test_z3_finds_a_carry_that_no_draw_would():
    (failure,) = check(far_faults.packed_pairs(), examples=5).failures
    assert (failure.kind, failure.source.low) == ("no-to-yes", 37 * 41)


def test_a_no_is_found_inside_a_precondition_that_has_no_small_one():
    (failure,) = check(far_faults.short_clauses_assumed_easy(), max_size=4, examples=2).failures
    assert (failure.source.variables, len(failure.source.clauses)) == (3, 8)


def test_a_constant_in_the_code_steers_the_size():
    (failure,) = check(far_faults.degrees_alone(), examples=2).failures
    assert len(failure.source.vertices) == 11


def test_no_examples_turn_it_all_off():
    report = check(far_faults.degrees_alone(), examples=0)
    assert (report.verdict, report.unreached, report.reach) == ("verified", [], {"size": 3, "number": 0})
    assert report.growth == {"size": "unknown", "steps": "unknown"}


def test_instances_keep_to_the_precondition_and_to_what_is_listed_of_loops():
    subject, seen = spied(HamiltonianCircuit, precondition=lambda graph: len(graph.edges) % 2 == 0)
    assert check(subject, max_size=2, examples=3).reach["size"] > 10
    assert all(len(graph.edges) % 2 == 0 and graph.is_simple() for graph in seen)


def test_instances_keep_to_a_reductions_own_listing_and_to_fixed_fields():
    subject, seen = spied(Partition, instances=lambda size: [Partition([7] * size)])
    report = check(subject, max_size=1, examples=2)
    assert {size for source in seen for size in source.sizes} == {report.reach["number"]} == {7}
    subject, seen = spied(Coloring)
    assert check(with_fixed_fields(subject, {"colors": 2}), max_size=1, examples=2).reach["size"] > 8
    assert {graph.colors for graph in seen} == {2}


def test_a_line_that_never_ran_is_named_but_not_one_that_only_the_sweep_ran():
    @reduction(Halves, Total)
    def construct(source):
        if not source.sizes:
            return Total((), 0)
        if max(source.sizes) > 5000:
            return Total((), 1)
        return Certificate(doubled(source), keep, keep)

    report = check(construct, max_size=1, examples=1)
    (place,) = report.unreached
    assert place.endswith(f"test_search.py:{construct.construct.__code__.co_firstlineno + 5}")
    assert any("return Total((), 1)" in warning for warning in report.warnings)


def test_solving_the_source_is_warned_of_and_is_no_crash():
    @reduction(Clique, Satisfiability)
    def construct(graph):
        joined = {frozenset(edge) for edge in graph.edges}
        for some in combinations(graph.vertices, min(graph.k, len(graph.vertices) + 1)):
            if all(frozenset(pair) in joined for pair in combinations(some, 2)):
                return Satisfiability(0, [])
        return Satisfiability(0, [[]])

    report = check(construct, max_size=1, examples=6)
    assert (report.verdict, report.growth["steps"]) == ("verified", "exponential")


def test_memory_that_follows_a_number_is_pseudo_polynomial():
    @reduction(SubsetSum, SubsetSum)
    def construct(source):
        return replace(source, total=len(bytes(source.total)))

    report = check(construct, max_size=1, examples=1)
    assert (report.verdict, report.growth["steps"]) == ("verified", "pseudo-polynomial")


def test_deep_recursion_on_an_instance_of_our_choosing_is_no_crash():
    def count(n):
        return n and 1 + count(n - 1)

    report = check(reduction(SubsetSum, SubsetSum)(lambda s: replace(s, total=count(s.total))), max_size=1, examples=1)
    assert report.verdict == "verified"


def test_a_time_limit_past_the_bound_is_admitted_and_accuses_nobody():
    slow = reduction(Halves, Total)(lambda s: time.sleep(100 * (len(s.sizes) > 1)) or doubled(s))
    report = check(slow, max_size=1, examples=1, step_timeout=0.1)
    assert report.verdict == "verified"
    assert any("time limit" in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        (lambda n: 40 + n, "polynomial"),
        (lambda n: 5000 + n**4, "polynomial"),
        (lambda n: comb(n, 6) + 1, "polynomial"),
        (lambda n: 300 + 2**n, "exponential"),
        (lambda n: comb(n, n // 2), "exponential"),
    ],
)
def test_growth_is_told_from_the_measurements(cost, expected):
    growth = Growth()
    growth.add_lengths([Point(n, n, n, cost(n)) for n in (6, 8, 11, 16, 23)])
    assert growth.classes == {"size": "polynomial", "steps": expected}


def test_the_classic_formulas_are_minimal_contradictions():
    for variables, clauses in classics.unsatisfiable_formulas():
        assert solve(Satisfiability(variables, clauses)).answer == "no"
        assert all(solve(Satisfiability(variables, set(clauses) - {gone})).answer == "yes" for gone in clauses)


def test_dropping_a_label_drops_what_names_it():
    @dataclass(frozen=True)
    class Weighted(Problem):
        vertices: tuple = fields.labels()
        edges: tuple = fields.pairs("vertices")
        lengths: dict = fields.weights("edges")  # noqa: RUF009
        marks: tuple = fields.numbers(length="vertices")

        def candidates(self):
            return Subset(self.vertices)

    row = vars(Weighted(["a", "b", "c"], ["ab", "bc"], {("a", "b"): 1, ("b", "c"): 2}, [7, 8, 9]))
    assert Weighted(**keeping(kinds_of(Weighted), row, "vertices", [1, 2], [0, 1])) == Weighted(
        2, [(0, 1)], {(0, 1): 2}, [8, 9]
    )


def test_a_failure_is_shown_early_and_the_sweep_is_bounded():
    wrong, found = reduction(Coloring, Coloring)(lambda graph: replace(graph, colors=0)), []
    report = check(wrong, max_size=6, on_failure=found.append)
    assert found == report.failures
    assert 1000 < report.instances.total < 2000
    result = run("check", "tests.support.toys:rounding_down", "--max-size", 1, "--json")
    assert "found no-to-yes" in result.stderr
    assert json.loads(result.stdout)["verdict"] == "refuted"


def test_a_far_counterexample_is_replayed_without_the_search(tmp_path):
    with pytest.raises(AssertionError, match="Saved as"):
        assert_reduction(far_faults.floating_half(), saved_in=tmp_path)
    with pytest.raises(AssertionError, match="saved counterexample"):
        assert_reduction(far_faults.floating_half(), examples=0, saved_in=tmp_path)
    assert assert_reduction(far_faults.floating_half(fixed=True), examples=0, saved_in=tmp_path)
