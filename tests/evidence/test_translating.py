"""Translators as data, other solvers' answers, and the second opinion."""

import json
from contextlib import suppress

import pytest

from certify import solve
from certify.checking.family import Family
from certify.core.errors import OutsidePrecondition
from certify.evidence import verify
from certify.evidence.certificates import reduction_certificate, write_certificate
from certify.evidence.verifier.expressions import stored_translator, translated_between
from certify.reductions import all_reductions
from tests.support.commands import run, run_json
from tests.support.toys import Apart, on_apart

CYCLE = '{"vertices": 5, "edges": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]], "colors": 3}'


@pytest.mark.parametrize("subject", all_reductions().values(), ids=all_reductions())
def test_stored_translators_agree_with_the_code(tmp_path, subject):
    def is_usable(source):
        with suppress(OutsidePrecondition):
            return subject(source).forward and solve(source).answer == "yes"

    sizes = range(min(subject.default_max_size, 3), -1, -1)
    source = next(s for size in sizes for s in list(Family.of(subject, 10).instances(size))[::-1] if is_usable(s))
    built = subject(source)
    data = json.loads(json.dumps(reduction_certificate(subject, source, built, 0, [])))
    first, second = translated_between(data, source, built.target)
    for name, origin, destination in (("forward", first, second), ("backward", second, first)):
        solution = solve(origin).solution
        image = destination.candidates().canonical(getattr(built, name)(origin.candidates().canonical(solution)))
        assert stored_translator(data[name], origin, destination)(solution) == image
    write_certificate(tmp_path / "c.json", data)
    assert verify(tmp_path / "c.json").status == ("unchecked" if second.candidates().scope else "accepted")


@pytest.mark.parametrize("name", ["coloring-to-sat", "coloring-to-partial-coding", "coloring-to-exact-cover"])
def test_another_solvers_answer_comes_back(tmp_path, name):
    import z3
    from pysat.formula import CNF
    from pysat.solvers import Cadical195

    file = tmp_path / "c.json"
    target = run_json(
        "reduce", name, CYCLE, "-o", file, "--export", tmp_path / "t.cnf", "--export", tmp_path / "t.json"
    )["target"]
    run_json("export", file, "-o", tmp_path / "t.smt2")
    with Cadical195(bootstrap_with=CNF(from_file=str(tmp_path / "t.cnf"))) as solver:
        assert solver.solve()
        literals = list(map(str, solver.get_model()))
    context = z3.Context()
    answers = [
        f"c a solver\ns SATISFIABLE\nv {' '.join(literals[:4])}\nv {' '.join(literals[4:])} 0\n",
        z3.Z3_eval_smtlib2_string(context.ref(), (tmp_path / "t.smt2").read_text()),
        run("solve", target, tmp_path / "t.json", "--json").stdout,
    ]
    for answer in answers:
        result = run("translate", file, "--backward", "-", stdin=answer)
        colors = json.loads(result.stdout)
        assert all(colors[i] != colors[i - 1] for i in range(5))


def test_what_is_no_solution_is_not_translated(tmp_path):
    run_json("reduce", "coloring-to-sat", CYCLE, "-o", tmp_path / "c.json")
    for direction, text, status in (
        ("--forward", "[0, 0, 1, 0, 1]", 1),
        ("--forward", "[0, 1]", 2),
        ("--backward", "s UNSATISFIABLE", 2),
        ("--backward", "v 1 2", 2),
    ):
        assert run("translate", tmp_path / "c.json", direction, text).exit_code == status
    assert len(run_json("translate", tmp_path / "c.json", "--forward", "0,1,0,1,2")["solution"]) == 15


def test_a_translator_that_does_not_trace_is_stored_as_pairs_and_says_so():
    subject, warnings = on_apart(lambda x: tuple(json.loads(json.dumps(x)))), []
    data = reduction_certificate(subject, Apart(4), subject(Apart(4)), 0, warnings)
    assert (data["forward"]["form"], len(data["forward"]["pairs"]), data["backward"]["form"]) == ("pairs", 24, "paths")
    assert "stored as all 24 pairs" in warnings[0]


def test_obligations_export_as_smtlib_that_cvc5_decides_alike(tmp_path):
    result = run_json(
        "check",
        "machines-to-one",
        "--max-size",
        1,
        "--examples",
        0,
        "--smtlib",
        tmp_path,
        "--second-solver",
        "cvc5",
        "--jobs",
        2,
    )
    assert result["second_solver"]["agreed"] > 10
    assert result["second_solver"]["unknown"] == 0
    assert len(list(tmp_path.glob("*.smt2"))) == result["smtlib_files"] > 10
    assert run_json("audit", "--claim", "theorem-16-counting", "--second-solver", "cvc5")["second_solver"]["agreed"] > 0


def test_the_files_that_cvc5_leaves_unknown_are_named(monkeypatch, tmp_path):
    monkeypatch.setattr("certify.evidence.second_opinion._ask_cvc5", lambda script: "unknown")
    result = run("solve", "windows", "4,8,8", "--second-solver", "cvc5", "--smtlib", tmp_path)
    assert "leaves 1 unknown. See 000001.smt2." in result.stdout
    assert (tmp_path / "000001.smt2").exists()


def test_a_disagreement_is_a_loud_error(monkeypatch):
    monkeypatch.setattr("certify.evidence.second_opinion._ask_cvc5", lambda script: "unsat")
    result = run("solve", "windows", "4,8,8", "--second-solver", "cvc5")
    assert (result.exit_code, result.stdout) == (3, "")
    assert "THE SOLVERS DISAGREE" in result.stderr
