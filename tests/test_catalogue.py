"""Every built-in reduction, found by itself, and the real faults that it repairs."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import pytest

from certify import check, reduction, solve
from certify.checking.family import Family
from certify.core.errors import OutsidePrecondition
from certify.core.jsonform import fields_of
from certify.problems import (
    Coloring,
    HamiltonianCircuit,
    Satisfiability,
    ThreeSatisfiability,
    VertexCover,
    problem_named,
)
from certify.problems.structures.graphs import GraphProblem
from certify.proving.every_size.attempt import Attempt, NotProved
from certify.proving.every_size.record import RECORD
from certify.proving.every_size.results import claims_of
from certify.reductions import (
    all_reductions,
    coloring_to_partial_coding,
    partial_coding_to_windows,
    path,
    sat_to_three_sat,
    windows_to_partial_coding,
)
from certify.reductions.building_blocks.families import schedules
from proofs import karp_1972
from tests.support.bounds import quick_bound
from tests.support.commands import ROOT, example, run, run_json

KARP = """sat integer-programming clique set-packing vertex-cover set-cover feedback-vertex-set feedback-arc-set
    directed-hamiltonian-circuit hamiltonian-circuit 3-sat coloring clique-cover exact-cover exact-hitting-set
    steiner-tree three-dimensional-matching subset-sum job-sequencing partition max-cut"""


EACH = pytest.mark.parametrize("subject", all_reductions().values(), ids=all_reductions())


def assert_holds(subject, size):
    report = check(subject, max_size=size, examples=0, step_timeout=60)
    assert report.verdict == ("tested" if subject.randomized else "verified"), str(report)
    assert "Both translators hold for every solution" in report.statement
    assert "left out" not in report.statement
    assert min(report.instances.yes, report.instances.no) > 0
    assert report.max_size == size


def assert_within_its_size_bounds(subject):
    """On all that a full sweep lists, but with nothing to solve."""
    for size in range(subject.default_max_size + 1):
        for source in Family.of(subject, 60).instances(size):
            with suppress(OutsidePrecondition):
                before, after = source.measures(), subject(source).target.measures()
                assert all(after[measure] <= bound.at(before) for measure, bound in subject.bounds.items()), source


@EACH
def test_each_reduction_holds(subject):
    assert_holds(subject, min(quick_bound(subject.source), subject.default_max_size))
    assert subject.bounds
    assert "Source: " in subject.description


@pytest.mark.slow
@EACH
def test_each_reduction_is_proved_as_recorded_or_holds_to_its_full_bound(subject):
    try:
        proved = Attempt(subject).run()
    except NotProved:
        proved = None
    assert (proved is not None) == (subject.name in json.loads(RECORD.read_text()))
    if subject in [*karp_1972._PROVED, coloring_to_partial_coding]:  # the audits take these for polynomial
        assert not any(growth.numeric for growth in proved.steps.values())
    if quick_bound(subject.source) >= subject.default_max_size:
        return
    size_bounds = {f"{measure} <= {bound}" for measure, bound in subject.bounds.items()}
    if proved is None or not size_bounds.issuperset(unproved := claims_of(subject, proved)[1]):
        assert_holds(subject, subject.default_max_size)
    elif unproved:
        assert_within_its_size_bounds(subject)


def test_default_bounds_reach_five_vertices_and_two_clauses_on_three_variables():
    assert {problem.default_max_size for problem in (Coloring, HamiltonianCircuit, VertexCover)} == {5}
    largest = ThreeSatisfiability.instances(ThreeSatisfiability.default_max_size)
    assert ThreeSatisfiability(3, [(1, 2, 3), (-1, -2, -3)]) in largest


def with_a_loop(subject):
    for graph in islice(Family.of(subject, 10).instances(3), 0, None, 3):
        yield replace(graph, edges=(*graph.edges, (1, 1)))


@pytest.mark.parametrize(
    "subject", [r for r in all_reductions().values() if issubclass(r.source, GraphProblem)], ids=lambda r: r.name
)
def test_loops_are_handled_or_ruled_out(subject):
    report = check(subject, instances=with_a_loop(subject))
    assert report or (report.skipped and not report.instances.total), str(report)


def test_long_clauses_are_split():
    formulas = [
        Satisfiability(6, [(1, -2, 3, 4, -5, 6), *[(-x,) for x in (1, -2, 3, 4, -5, 6)[:kept]]]) for kept in range(7)
    ]
    report = check(sat_to_three_sat, instances=formulas)
    assert (report.verdict, report.instances.no) == ("verified", 1)


@pytest.mark.parametrize("migration", [False, True])
def test_theorem_12_covers_several_machines(migration):
    subject = replace(windows_to_partial_coding, instances=schedules((1, 2, 4, 6), (2,), migration))
    assert check(subject, max_size=subject.default_max_size, examples=0).verdict == "verified"


@pytest.mark.parametrize("name", KARP.split())
def test_each_of_karps_problems_is_reached_from_sat(name):
    found = run_json("path", "sat", name)
    assert found["size"]
    assert path(Satisfiability, problem_named(name)).name == found["chain"]


def test_a_chain_is_checked_and_reduced_by_its_name(tmp_path):
    chain = run_json("path", "sat", "feedback-arc-set")["chain"]
    assert run_json("check", chain, "--max-size", 3, "--examples", 0)["verdict"] == "verified"
    run_json("reduce", chain, '{"variables": 2, "clauses": [[1, 2], [-1]]}', "-o", tmp_path / "chain.json")
    assert run("verify", tmp_path / "chain.json").exit_code == 0


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cover_to_dominating_set", {"yes-to-no": {"vertices": 1, "k": 0}}),
        ("cover_to_circuit", {"yes-to-no": {"vertices": 0}}),
        ("circuit_to_path", {"no-to-yes": {"vertices": 2, "edges": 1}}),
        ("partition_to_intervals", {"no-to-yes": {"sizes": 1}}),
        (
            "circuit_to_stacker_crane",
            {"no-to-yes": {"vertices": 4, "edges": 3}, "backward": {"vertices": 4, "edges": 5}},
        ),
        ("program_to_qubo", {"yes-to-no": {"variables": 1, "constraints": 1}}),
        ("sat_to_not_all_equal", {"malformed-target": {"clauses": 1, "literals": 0}}),
        ("independent_set_to_packing", {"size": {"vertices": 4, "edges": 5}}),
    ],
)
def test_real_faults_are_found_within_the_default_bound(name, expected):
    faulty = example("known_faults.py", name)
    report = check(faulty, max_size=min(faulty.default_max_size, 4))
    found = {failure.kind: failure.source.measures() for failure in report.failures}
    assert found.keys() == expected.keys()
    assert all(measures.items() <= found[kind].items() for kind, measures in expected.items())


def test_the_circuit_fault_is_also_found_on_graphs_with_edges_and_from_a_plain_definition():
    @dataclass(frozen=True)
    class Circuit(HamiltonianCircuit):
        def accepts(self, order):
            return all((order[i - 1], order[i]) in self.arcs for i in range(len(order)))

    faulty = example("known_faults.py", "cover_to_circuit")

    @reduction(VertexCover, Circuit, precondition=lambda graph: len(graph.edges) > 0)
    def plain(graph):
        return Circuit(**fields_of(faulty(graph).target))

    (failure,) = check(plain, max_size=4, fail_fast=True).failures
    assert (failure.kind, len(failure.source.edges), failure.source.k) == ("yes-to-no", 1, 3)


def test_the_short_example_is_short_and_right():
    assert len((ROOT / "examples" / "three_sat_to_independent_set.py").read_text().splitlines()) <= 20
    report = check(example("three_sat_to_independent_set.py", "three_sat_to_independent_set"), max_size=4, examples=5)
    assert (report.verdict, report.answers_only) == ("verified", False)


def test_a_real_graph_goes_all_the_way_to_a_schedule_and_back():
    spindle = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 4), (0, 5), (4, 5), (4, 6), (5, 6), (3, 6)]  # Moser's
    chain = coloring_to_partial_coding >> partial_coding_to_windows
    assert solve(chain(Coloring(7, spindle, 3)).target).answer == "no"
    certificate = chain(Coloring(7, spindle, 4))
    assert Coloring(7, spindle, 4).accepts(certificate.backward(solve(certificate.target).solution))
