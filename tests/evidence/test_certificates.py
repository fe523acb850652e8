"""True claims verify from their files, and no change to a file gets a false claim accepted."""

import copy
import json
import operator
import os
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from functools import reduce
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import CertifyError, Failure, solve
from certify.core.verdict import FailureKind
from certify.evidence import verify
from certify.evidence.answers import clause_form
from certify.evidence.certificates import counterexample_certificate, write_certificate
from certify.evidence.refutations import refute
from certify.evidence.verifier.expressions import stored_translator
from certify.evidence.verifier.formulas import rebuild
from certify.evidence.verifier.lrat import check_refutation
from certify.formats.instances import read_instance
from certify.problems import (
    Coloring,
    PartialCoding,
    Partition,
    Satisfiability,
    VertexCover,
    WindowsScheduling,
    problem_named,
)
from tests.support.commands import ROOT, run, run_json, spawn
from tests.support.oracles import brute_force

SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "certify" / "evidence" / "schema.json").read_text()))
STORED = Path(__file__).parent / "version-1"
TRIANGLE = '{"vertices": 3, "edges": [[0, 1], [1, 2], [0, 2]]}'


def written(file, *arguments, status=0):
    flag = "-o" if arguments[0] == "reduce" else "--certificate"
    result = run(*arguments, flag, file)
    assert result.exit_code == status, result.output
    data = json.loads(file.read_text())
    SCHEMA.validate(data)
    return data


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["windows", "10,15,36,42,66"], "lrat"),  # Z.-W. Sun 1992
        (["windows", "6,6,6,6,12,15,20"], "lrat"),  # O'Bryant
        (["windows", "15x3,21,35x20"], "identical-groups"),  # an output of Theorem 16
        (["windows", "4,6,10"], "density"),
        (["windows", "2,3,5", "--machines", 2, "--migration"], "density"),
        (["windows", "2,3,5", "--machines", 2], "density"),
        (["windows", '{"periods": [60, 90, 150], "lengths": [11, 10, 10]}'], "lrat"),
        (["windows", f"{2 * 10**30},{4 * 10**30}"], None),
        (["pinwheel", "2,3,1000"], "pinwheel-states"),
        (["pinwheel", "3,4,5,20,22,35"], "pinwheel-states"),
        (["pinwheel", "1,2,3,50", "--machines", 2], "pinwheel-states"),
        (["pinwheel", "2,2,2"], "density"),
        (["coloring", TRIANGLE, "--colors", 2], "clique"),
        (["partition", '{"sizes": [1, 2]}'], "exhaustion"),
        (["partition", json.dumps({"sizes": [2] * 13})], "lrat"),
    ],
)
def test_answers_verify_from_their_files(tmp_path, arguments, reason):
    data = written(tmp_path / "c.json", "solve", *arguments)
    assert data.get("reason", {}).get("kind") == reason
    assert run_json("verify", tmp_path / "c.json")["status"] == "accepted"


def test_public_refutations_verify(tmp_path, public_data):
    for arguments in (
        ["coloring", "myciel4.col", "--colors", 4],
        ["sat", "uuf50-01.cnf"],
        ["sat", "dubois20.cnf"],
        ["sat", "hole6.cnf"],
    ):
        arguments[1] = public_data / "files" / arguments[1]
        assert written(tmp_path / "c.json", "solve", *arguments)["reason"]["kind"] == "lrat"
        assert verify(tmp_path / "c.json")


@given(
    st.one_of(
        Coloring.strategy(6),
        Satisfiability.strategy(9),
        WindowsScheduling.strategy(3),
        PartialCoding.strategy(4),
        VertexCover.strategy(5),
    )
)
def test_rebuilt_clauses_have_a_model_exactly_if_the_instance_has_a_solution(instance):
    from pysat.solvers import Cadical195

    formula = rebuild(instance, clause_form(instance, break_symmetry=True))
    if solve(instance).answer == "no":
        assert check_refutation(formula.clauses, refute(formula.clauses))
    else:
        with Cadical195(bootstrap_with=formula.clauses) as solver:
            assert solver.solve()
            assert instance.accepts(instance.candidates().canonical(formula.solution(set(solver.get_model()))))


def test_strict_takes_no_counterexample_on_its_word():
    kinds = {json.loads(file.read_text())["kind"]: file for file in sorted(STORED.glob("*.certificate.json"))}
    assert [run("verify", kinds[kind], "--strict").exit_code for kind in ("answer", "counterexample")] == [0, 3]
    assert "only for a stored proof" in run("verify", kinds["answer"], "--reduction", "sat-to-clique").stderr


@pytest.mark.parametrize("file", sorted(STORED.glob("*.certificate.json")), ids=lambda file: file.name)
def test_files_of_version_1_still_verify_without_z3(file):
    """These files are never to be regenerated."""
    SCHEMA.validate(json.loads(file.read_text()))
    program = "import sys; sys.modules.update(z3=None, pysat=None, sympy=None); from certify.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", program, "verify", file], capture_output=True, text=True)
    assert result.returncode == (3 if file.name.startswith("sweep") else 0), result.stdout + result.stderr
    assert (
        "record to re-run, not a proof" if result.returncode else "trusted: the definition of"
    ) in result.stdout or "lemma" in file.name


def test_checkpoints_and_saved_counterexamples_of_version_1_still_open(tmp_path):
    (tmp_path / "checkpoint.json").write_bytes((STORED / "checkpoint.json").read_bytes())
    arguments = ["check", STORED / "resumable.py", "--max-size", 3]
    assert run_json(*arguments, "--resume", tmp_path / "checkpoint.json", status=1) == run_json(*arguments, status=1)
    assert read_instance(Partition, STORED / "saved-counterexample.json").instance == Partition((1,))


def places(data, path=()):
    """Where the file holds a number or a list, and the steps of its proof."""
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from places(value, (*path, key))
    if (
        path
        and path != ("version",)
        and (isinstance(data, int | list) or path[-2:-1] == ("proof",) or data in ("yes", "no"))
    ):
        yield path


def tampered(data, draw):
    data = copy.deepcopy(data)
    for _ in range(draw(st.integers(1, 2))):
        by_part = defaultdict(list)
        for path in places(data):
            by_part[tuple(key for key in path if isinstance(key, str))].append(path)
        *route, key = draw(st.sampled_from(by_part[draw(st.sampled_from(sorted(by_part)))]))
        parent = reduce(operator.getitem, route, data)
        old = parent[key]
        if isinstance(old, list):
            cut = draw(st.integers(0, len(old)))
            parent[key] = draw(st.sampled_from([old[:cut] + old[cut + 1 :], old[:cut], old + old[cut : cut + 1]]))
        elif isinstance(old, int):
            parent[key] = draw(st.sampled_from([old + 1, old - 1, 2 * old, -old, 0]))
        elif old in ("yes", "no"):
            parent[key] = "no" if old == "yes" else "yes"
        else:
            words = old.split()
            parent[key] = " ".join(words[: (cut := draw(st.integers(1, len(words))))] + words[cut + 1 :])
    return data


def instance_in(data):
    return problem_named(data["problem"]).from_json(data)


def is_true(data):
    """The file's claim, judged without its evidence."""
    if data["kind"] == "reduction":
        source, target = instance_in(data["source"]), instance_in(data["target"])
        sides = (("forward", source, target), ("backward", target, source))
        return bool(brute_force(source)) == bool(brute_force(target)) and all(
            to.accepts(stored_translator(data[name], origin, to)(solution))
            for name, origin, to in sides
            for solution in brute_force(origin)
        )
    if data["kind"] == "counterexample":
        return all(
            solve(instance_in(c["source"]["instance"])).answer != solve(instance_in(c["target"]["instance"])).answer
            or c["flips"]
            for c in data["cases"]
        )
    return solve(instance_in(data["instance"])).answer == data["answer"]


@pytest.mark.parametrize(
    "name",
    [
        "yes",
        "clique",
        "windows-density",
        "coding-density",
        "pinwheel-states",
        "exhaustion",
        "lrat-windows",
        "lrat-coloring",
        "lrat-coding",
        "lrat-sat",
        "lrat-traced",
        "reduction-paths",
        "reduction-pairs",
        "counterexample",
    ],
)
@given(st.data())
def test_no_change_gets_a_false_claim_accepted(tmp_path, name, data):
    changed = tampered(json.loads((STORED / f"{name}.certificate.json").read_text()), data.draw)
    (tmp_path / "c.json").write_text(json.dumps(changed))
    with suppress(CertifyError):
        assert not verify(tmp_path / "c.json") or is_true(changed)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("yes", lambda data: data.update(solution=[0] * len(data["solution"]))),
        ("clique", lambda data: data["instance"]["edges"].pop()),
        ("clique", lambda data: data["reason"].update(members=[0, 0, 1])),
        ("windows-density", lambda data: data["instance"].update(periods=[4, 8, 12])),
        ("pinwheel-states", lambda data: data["instance"].update(periods=[2, 4, 1000])),
        ("pinwheel-states", lambda data: data["reason"]["states"].pop(0)),
        ("pinwheel-states", lambda data: data["instance"].update(periods=[2, 3])),
        ("exhaustion", lambda data: data["instance"].update(sizes=[1, 1])),
        ("lrat-windows", lambda data: data["instance"].update(periods=[10, 15, 36, 42, 60])),
        ("lrat-coloring", lambda data: data["instance"].update(colors=3)),
        ("lrat-sat", lambda data: data["reason"]["proof"].pop()),
        ("lrat-sat", lambda data: data["reason"]["proof"].insert(0, "9" * 10**6 + " 0 0")),
        ("lrat-traced", lambda data: data["reason"].update(points=[])),
        ("reduction-paths", lambda data: data["backward"].update(cases=[])),
        ("reduction-paths", lambda data: data["forward"]["cases"][0]["output"].reverse()),
        ("counterexample", lambda data: data["cases"][0].update(kind="yes-to-no")),
    ],
)
def test_wrong_evidence_is_rejected(tmp_path, name, change):
    data = json.loads((STORED / f"{name}.certificate.json").read_text())
    change(data)
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert run_json("verify", tmp_path / "c.json", status=1)["status"] == "rejected"


def test_truncated_oversized_and_newer_files_are_refused(tmp_path):
    text, file = (STORED / "yes.certificate.json").read_text(), tmp_path / "c.json"
    for content, cause in (
        (text[:-20], "stops short"),
        (text.replace('"version": 1', '"version": 2'), "upgrade certify"),
        (text.replace('"solution"', '"x"'), "malformed"),
    ):
        file.write_text(content)
        result = run("verify", file)
        assert (result.exit_code, cause in result.stderr) == (2, True)
    os.truncate(file, 2**32)
    assert "larger than the limit" in run("verify", file).stderr


def test_a_users_problem_is_supplied_explicitly_and_never_imported_by_name(tmp_path):
    mine = tmp_path / "own_problem.py"
    mine.write_text((ROOT / "examples" / "partition.py").read_text().replace("Partition", "Halving"))
    written(tmp_path / "c.json", "solve", f"{mine}:Halving", '{"sizes": [1, 2]}')
    assert "--problems" in run_json("verify", tmp_path / "c.json", status=3)["why"]
    assert "halving in own_problem" in run_json("verify", tmp_path / "c.json", "--problems", mine)["trusted"][0]


@pytest.mark.parametrize(
    ("name", "status"),
    [("circuit_to_stacker_crane", 0), ("sat_to_not_all_equal", 0), ("independent_set_to_packing", 0)],
)
def test_counterexamples_of_each_kind_verify(tmp_path, name, status):
    written(tmp_path / "c.json", "check", f"{ROOT}/examples/known_faults.py:{name}", "--max-size", 4, status=1)
    assert "builds" in " ".join(run_json("verify", tmp_path / "c.json", status=status)["trusted"])


def test_a_crash_cannot_be_verified_from_a_file(tmp_path):
    failure = Failure(FailureKind.CRASH, Partition((1,)), message="it raised")
    write_certificate(tmp_path / "c.json", counterexample_certificate([("mine", failure)]))
    assert run("verify", tmp_path / "c.json").exit_code == 3


def test_the_same_command_writes_the_same_bytes(tmp_path):
    for seed in "12":
        spawn(
            "reduce",
            "three-to-four-coloring",
            TRIANGLE,
            "--colors",
            3,
            "-o",
            tmp_path / seed,
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "c.json").write_text("old")
    monkeypatch.setattr(os, "fsync", lambda _: (_ for _ in ()).throw(KeyboardInterrupt))
    assert run("solve", "windows", "2,4", "--certificate", tmp_path / "c.json").exit_code == 130
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("c.json", "old")]
