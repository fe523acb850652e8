"""Exported clauses and proofs, judged by a checker that shares no code with certify."""

import json

import networkx as nx
import pytest

from tests.support.commands import run

GROETZSCH = json.dumps({"vertices": 11, "edges": list(nx.mycielski_graph(4).edges), "colors": 3})
TRIANGLE = json.dumps({"vertices": 3, "edges": [[0, 1], [1, 2], [0, 2]], "colors": 2})


def numbers(path):
    return [list(map(int, line.removeprefix("p cnf").split())) for line in path.read_text().splitlines()]


def lrat_refutes(cnf, proof):
    (variables, count), *rows = numbers(cnf)
    assert count == len(rows) and all(abs(literal) <= variables for row in rows for literal in row)
    clauses = {number: row[:-1] for number, row in enumerate(rows, start=1)}
    for number, *rest in numbers(proof):
        clause, (*units, conflict) = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        true = {-literal for literal in clause}
        for unit in units:
            (forced,) = [literal for literal in clauses[unit] if -literal not in true]
            true.add(forced)
        assert number > max(clauses) and all(-literal in true for literal in clauses[conflict])
        clauses[number] = clause
    return clause == []


@pytest.fixture
def files(tmp_path):
    return [tmp_path / f"no.{suffix}" for suffix in ("json", "cnf", "lrat")]


@pytest.mark.parametrize(
    "command",
    [
        ("solve", "coloring", GROETZSCH, "--certificate"),
        ("solve", "coloring", TRIANGLE, "--certificate"),
        ("solve", "windows", "10,15,36,42,66", "--certificate"),
        ("solve", "partition", '{"sizes": [1, 2, 4]}', "--certificate"),
        ("reduce", "coloring-to-sat", TRIANGLE, "-o"),
    ],
    ids=["stored", "clique", "windows", "traced", "target"],
)
def test_another_checker_confirms_a_no(command, files):
    stored, cnf, proof = files
    assert run(*command, stored).exit_code == 0
    assert run("export", stored, "-o", cnf, "--proof", proof).exit_code == 0
    assert lrat_refutes(cnf, proof)


def test_the_stored_proof_is_written_as_it_is_unless_it_is_wrong(files):
    stored, cnf, proof = files
    run("solve", "coloring", GROETZSCH, "--certificate", stored)
    data = json.loads(stored.read_text())
    proof.write_text("\n".join(data["reason"]["proof"]))
    assert run("export", stored, "-o", cnf).exit_code == 0 and lrat_refutes(cnf, proof)
    drat = proof.with_suffix(".drat")
    run("export", stored, "-o", cnf, "--proof", drat)
    assert numbers(drat) == [step[1 : step.index(0) + 1] for step in numbers(proof)]
    proof.unlink()
    data["reason"]["proof"].pop()
    stored.write_text(json.dumps(data))
    assert run("export", stored, "-o", cnf, "--proof", proof).exit_code == 1 and not proof.exists()


def test_a_counterexample_has_one_side_to_refute(files):
    stored, cnf, proof = files
    (stored.parent / "halving.py").write_text(
        "import certify\nfrom certify.problems import Partition, SubsetSum\n"
        "halve = certify.reduction(Partition, SubsetSum)(lambda p: SubsetSum(p.sizes, sum(p.sizes) // 2))"
    )
    run("check", stored.parent / "halving.py", "--max-size", 1, "--examples", 0, "--certificate", stored)
    assert "is a yes" in run("export", stored, "-o", cnf, "--proof", proof).stderr
    assert "from 1 to 1" in run("export", stored, "-o", cnf, "--case", 2).stderr
    assert run("export", stored, "--source", "-o", cnf, "--proof", proof).exit_code == 0
    assert lrat_refutes(cnf, proof)
