"""`prove`, as a user meets it."""

import json
from dataclasses import replace

import jsonschema
import pytest

import certify
from certify import Certificate, reductions
from certify.problems import Clique, Coloring, IndependentSet, Partition, SubsetSum, VertexCover
from certify.proving.every_size.attempt import Attempt, NotProved
from certify.proving.every_size.record import RECORD, can_be_proved, digest_of, is_proved
from certify.proving.kernel import library
from certify.proving.kernel import terms as t
from certify.testing import assert_reduction
from tests.support import newcomers
from tests.support.commands import ROOT, example, run, run_json

BRIEF = {"max_size": 2, "examples": 0}
PROVED = json.loads(RECORD.read_text())


def slow_except(subjects, *quick):
    return [pytest.param(x, id=x.name, marks=[] if x.name in quick else [pytest.mark.slow]) for x in subjects]


def same(solution):
    return solution


def test_a_built_in_of_the_record_is_proved():
    """The catalogue's slow tests hold all the rest of the record to the prover."""
    assert can_be_proved(reductions.sat_to_clique) and "sat-to-clique" in PROVED


def test_the_record_is_current():
    assert json.loads(RECORD.read_text()) == {name: digest_of(reductions.reduction_named(name)) for name in PROVED}


def test_the_manual_lists_exactly_the_built_ins_that_are_not_proved():
    page = (ROOT / "docs" / "proving.md").read_text().partition("## The built-in reductions")[2]
    assert {name for name in reductions.all_reductions() if f"`{name}`" not in page} == set(PROVED)
    assert len(PROVED) >= 20


@pytest.mark.parametrize("subject", slow_except(newcomers.ALL, "guards-to-party", "partition-to-knapsack"))
def test_ordinary_python_is_proved(subject):
    assert certify.prove(subject, **BRIEF).verdict == "proved"


@pytest.mark.slow
@pytest.mark.parametrize("file", ["three_sat_to_independent_set.py", "partition.py"])
def test_the_examples_are_proved(file):
    name = "partition_to_subset_sum" if file == "partition.py" else file.removesuffix(".py")
    assert certify.prove(example(file, name), **BRIEF)


def test_a_report_says_what_is_proved_and_what_is_only_checked():
    data = run_json("prove", "clique-to-vertex-cover", "--max-size", 2, "--examples", 0)
    assert data.keys() > run_json("check", "clique-to-vertex-cover", "--max-size", 2, "--examples", 0).keys()
    assert "any labels as vertices; edges with or without loops" in data["statement"]
    assert {"bijection", "k <= vertices"} <= set(data["proof"]["also_proved"])
    assert data["proof"]["running_time"]["construction"] == {"growth": "polynomial", "degree": 2}
    assert data["proof"]["compared"]["solutions"] > 0
    claiming = replace(reductions.partition_to_subset_sum, onto=True, size={"sizes": "2**sizes"})
    assert certify.prove(claiming, **BRIEF).proof["only_checked"] == ["sizes <= 2**sizes", "onto"]


def test_a_loop_up_to_a_number_is_pseudo_polynomial():
    assert Attempt(reductions.coloring_to_sat).run().steps["construction"].numeric


def test_a_label_that_may_not_be_fresh_narrows_the_statement():
    report = certify.prove(newcomers.one_more_color, **BRIEF)
    assert "only 0 to n - 1 as vertices" in report.statement
    assert "newcomers.py" in report.warnings[0]
    with pytest.raises(NotProved, match="numbers the vertices"):
        Attempt(newcomers.one_more_color >> newcomers.one_more_color).run()


def test_a_loop_refutes_a_claim_that_does_not_exclude_it():
    @certify.reduction(IndependentSet, Clique)
    def complement(graph):
        return Certificate(Clique(graph.vertices, graph.non_edges(), graph.k), same, same)

    report = certify.prove(complement, **BRIEF)
    assert (report.verdict, report.failures[0].source.is_simple()) == ("refuted", False)
    assert "precondition" in certify.prove(replace(complement, precondition=Clique.is_simple), **BRIEF).statement


def test_a_model_becomes_a_counterexample_of_any_size():
    @certify.reduction(VertexCover, VertexCover)
    def capped(graph):
        return Certificate(VertexCover(graph.vertices[:1000], graph.edges, graph.k), same, same)

    assert len(certify.prove(capped, **BRIEF).failures[0].source.vertices) > 1000


def test_code_outside_the_subset_gets_its_line_and_status_3(tmp_path):
    (file := tmp_path / "mine.py").write_text(
        "import certify\nfrom certify.problems import Partition\n@certify.reduction(Partition, Partition)\n"
        "def mine(x):\n    return certify.Certificate(Partition([int(s / 1) for s in x.sizes]), set, set)\n"
    )
    data = run_json("prove", f"{file}:mine", "--max-size", 2, "--examples", 0, status=3)
    assert (data["verdict"], data["proof"]["line"]) == ("verified", f"{file}:5")
    assert "use `//`" in data["notes"][-1]


def test_an_assertion_is_proved_by_induction_and_then_used():
    attempt = Attempt(reductions.three_to_four_coloring)
    attempt.run()
    assert "the assertion holds" in {step.claim for step in attempt.steps.values()}


def test_a_chain_needs_each_precondition_to_be_met():
    assert is_proved(reductions.clique_to_vertex_cover >> reductions.vertex_cover_to_hitting_set)
    assert can_be_proved(newcomers.clique_to_independent_set >> reductions.independent_set_to_clique)
    with pytest.raises(NotProved, match="meets the precondition of independent-set-to-clique"):
        Attempt(reductions.vertex_cover_to_independent_set >> reductions.independent_set_to_clique).run()


@pytest.mark.parametrize(
    "change", [{"flips": True}, {"randomized": True}, {"precondition": lambda x: min(x.sizes, default=1) < 0}]
)
def test_an_unknown_or_empty_claim_is_not_proved(change):
    assert not can_be_proved(replace(reductions.partition_to_subset_sum, **change))


def test_a_fault_in_the_reading_is_caught_by_the_running_code(monkeypatch):
    @certify.reduction(Partition, SubsetSum)
    def wrong(source):
        return Certificate(SubsetSum([2 * size for size in source.sizes], abs(sum(source.sizes) + 1)), same, same)

    monkeypatch.setitem(library.FUNCTIONS, abs, lambda reader, x: t.minus(x, t.ONE))
    with pytest.raises(NotProved, match="does not trust its reading"):
        Attempt(wrong).run()


def test_assert_reduction_can_ask_for_a_proof(tmp_path):
    options = BRIEF | {"prove": True, "saved_in": tmp_path}
    assert assert_reduction(reductions.partition_to_subset_sum, **options).verdict == "proved"
    with pytest.raises(AssertionError, match="needs both translators"):
        assert_reduction(certify.reduction(Coloring, Coloring)(same), **options)


def test_list_and_path_show_what_is_proved():
    assert {entry["name"] for entry in run_json("list")["reductions"] if entry["proved"]} == set(PROVED)
    assert "\nproved at every size" in run("path", "partition", "knapsack").stdout


def test_verify_decides_the_stored_obligations_again(tmp_path):
    file, folder = tmp_path / "proof.json", tmp_path / "scripts"
    brief = ["--max-size", 1, "--examples", 0]
    assert run_json("prove", "subset-sum-to-knapsack", *brief, "--certificate", file, "--smtlib", folder)[
        "smtlib_files"
    ]
    data = json.loads(file.read_text())
    jsonschema.validate(data, json.loads((ROOT / "certify" / "evidence" / "schema.json").read_text()))
    assert "Z3" in run_json("verify", file)["trusted"]
    first = data["obligations"][0]
    for script, status in (["(assert true)"], 1), (['(echo "unsat")'], 1), (["(assert false)"], 3):
        file.write_text(json.dumps(data | {"obligations": [first | {"script": script}]}))
        assert run("verify", file).exit_code == status
    file.write_text(json.dumps(data | {"obligations": [], "built_in": False}))
    assert run("verify", file).exit_code == 3


@pytest.mark.slow
def test_a_second_solver_agrees():
    data = run_json("prove", "clique-to-vertex-cover", "--max-size", 0, "--examples", 0, "--second-solver", "cvc5")
    assert data["second_solver"]["agreed"] >= 3


OWN = """
import certify
from certify.problems import Partition

@certify.reduction(Partition, Partition)
def mine(source):
    return certify.Certificate(Partition(source.sizes), lambda chosen: chosen, lambda chosen: chosen)

@certify.reduction(Partition, Partition)
def wrong(source):
    return certify.Certificate(Partition(source.sizes), lambda chosen: set(), lambda chosen: chosen)
"""


def test_a_stored_proof_of_ones_own_reduction_is_not_taken_on_its_word(tmp_path):
    code, file = tmp_path / "own_proof.py", tmp_path / "proof.json"
    code.write_text(OWN)
    run_json("prove", f"{code}:mine", "--max-size", 0, "--examples", 0, "--certificate", file)
    derived = run_json("verify", file, "--strict", "--reduction", f"{code}:mine")
    assert (derived["why"], derived["on_its_word"], "the answers agree" in derived["checked"][-1]) == (None, [], True)
    assert run("verify", file, "--reduction", f"{code}:wrong").exit_code == 3
    obligation = {"claim": "x", "effort": 1, "tactic": "matching", "script": ["(assert false)"]}
    forged = json.loads(file.read_text()) | {"statement": "P = NP", "obligations": [obligation]}
    file.write_text(json.dumps(forged))
    plain = run("verify", file)
    assert (plain.exit_code, "not checked" in plain.stdout.splitlines()[0], "P = NP" in plain.stdout) == (
        0,
        True,
        False,
    )
    assert [run("verify", file, *flags).exit_code for flags in (["--strict"], ["--reduction", f"{code}:mine"])] == [
        3,
        3,
    ]
    file.write_text(json.dumps(forged | {"reduction": min(reductions.all_reductions().keys() - PROVED.keys())}))
    assert run("verify", file).exit_code == 3
