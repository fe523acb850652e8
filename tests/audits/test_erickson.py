"""The audit of Erickson's chapter 12: its constructions are the printed ones, and its findings are found."""

import tomllib
from dataclasses import replace
from itertools import product

import pytest

from certify import InvalidInstance, check, reductions, run_audit, solve
from certify.problems import CircuitSatisfiability, VertexCover
from proofs.erickson_2019 import audit, section_06, section_07, section_10, section_11_formula, section_12
from proofs.erickson_2019.common import ThreeCnf
from proofs.erickson_2019.section_05 import AND, NOT, OR
from tests.support.commands import ROOT, run_json

CLAIMS = {claim.id: claim for claim in audit.claims}
#: Wires 0 to 4 are x1 to x5, and the gates are y1 to y7 and z.
FIGURE_12_5 = CircuitSatisfiability(
    5,
    [
        (AND, (0, 3)),
        (NOT, (3,)),
        (AND, (2, 6)),
        (OR, (5, 1)),
        (NOT, (1,)),
        (NOT, (4,)),
        (OR, (7, 9)),
        (AND, (8, 11, 10)),
    ],
)
FIGURE_12_8 = ThreeCnf(4, [(1, 2, 3), (2, -3, -4), (-1, 3, 4), (1, -2, -4)])


def test_the_audit_is_registered_and_has_its_table():
    entry_points = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["certify.audits"]
    assert entry_points[audit.name] == "proofs.erickson_2019:audit"
    page = (ROOT / "docs" / "findings.md").read_text()
    assert [name for name in CLAIMS if f"`{name.removeprefix('section-')}`" not in page] == []


def test_a_circuit_computes_its_function():
    for x1, x2, x3, x4, x5 in product((0, 1), repeat=5):
        is_on = ((x1 and x4) or x2) and ((x3 and not x4) or not x2) and not x5
        assert FIGURE_12_5.accepts(FIGURE_12_5.evaluate((x1, x2, x3, x4, x5))) == bool(is_on)


@pytest.mark.parametrize(
    ("inputs", "gates", "complaint"),
    [
        (0, [], "needs an input"),
        (2, [(NOT, (0, 1))], "one wire for NOT"),
        (2, [(AND, (0,))], "two or more"),
        (2, [(OR, (0, 2))], "only earlier wires"),
    ],
)
def test_what_is_no_circuit_is_refused(inputs, gates, complaint):
    with pytest.raises(InvalidInstance, match=complaint):
        CircuitSatisfiability(inputs, gates)


def test_the_chapters_examples_come_out_as_printed():
    formula = section_06.all_stages(FIGURE_12_5).target
    assert (formula.variables, len(formula.clauses)) == (5 + 9 + 20, 46)
    assert len(section_07.to_independent_set(FIGURE_12_8).target.vertices) == 12
    graph = section_10.to_coloring(FIGURE_12_8).target
    assert (len(graph.vertices), len(graph.edges)) == (3 + 2 * 4 + 5 * 4, 3 + 3 * 4 + 10 * 4)
    certificate = section_12.to_subset_sum(VertexCover(tuple("xwvu"), [*map(tuple, ["wx", "vx", "vw", "uw", "uv"])], 2))
    numbers = certificate.target
    assert (numbers.sizes, numbers.total) == ((1, 4, 16, 64, 256, 1029, 1105, 1300, 1344), 2730)
    assert {numbers.sizes[i] for i in certificate.forward({"v", "w"})} == {1300, 1105, 256, 64, 4, 1}


@pytest.mark.parametrize("name", ["section-12.5-sat", "section-12.9-vertex-cover"])
def test_a_correct_reduction_is_proved(name):
    assert run_audit(audit, claim=name)[name].published == "proved"


@pytest.mark.parametrize(
    ("name", "smallest"),
    [
        ("section-12.11-isolated", VertexCover(3, [(0, 1)], 3)),
        ("section-12.12-equal-numbers", VertexCover(2, [(0, 1)], 2)),
    ],
)
def test_the_degenerate_inputs_are_found(name, smallest):
    (failure,) = CLAIMS[name].published[0].run().counterexamples
    assert (failure.kind, failure.source) == ("yes-to-no", smallest)


@pytest.mark.parametrize("first", [0, 1])
def test_a_cycle_changes_rows_unless_there_are_spare_vertices(first):
    (formula,) = section_11_formula.on_three_variables(8)
    cycle = solve(section_11_formula.with_rows_from(first)(formula).target).solution
    assert solve(formula).answer == "no"
    assert any(cycle[i - 1][0] == "clause" and cycle[i - 2][0] != cycle[i][0] for i in range(len(cycle)))
    assert solve(reductions.three_sat_to_directed_hamiltonian_circuit(formula).target).answer == "no"


def test_the_pruned_numbers_are_a_set():
    graph = VertexCover(9, [(0, 1), (2, 3), (4, 5), (5, 6)], 9)
    assert section_12.to_subset_sum_after_pruning(graph).target.sizes == (1, 4, 17, 20, 21)
    assert check(section_12.to_subset_sum_after_pruning, instances=[replace(graph, k=k) for k in range(11)])


@pytest.mark.slow
def test_the_whole_audit():
    found = {claim["id"]: claim for claim in run_json("audit", "proofs.erickson_2019:audit")["claims"]}
    assert all(claim["as_expected"] for claim in found.values())
    faults = found["section-12.11-from-3sat"]["counterexamples"]
    assert [(fault["kind"], len(fault["source"]["clauses"])) for fault in faults] == [("no-to-yes", 8)] * 2
