"""The command as people use it: output, exit statuses, limits and interruptions."""

import json
import os
import resource
import select
import subprocess
import sys
from itertools import chain, combinations

import pytest

from certify import solve
from certify.problems import WindowsScheduling
from tests.support.commands import COMMAND, run, run_json, spawn
from tests.support.oracles import simulate


def test_help_loads_no_solver():
    program = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from certify.cli import main; main()"
    loaded = subprocess.run(
        [sys.executable, "-c", program, "--help"], capture_output=True, text=True, check=True
    ).stdout
    assert "Usage" in loaded
    assert {"z3", "sympy", "hypothesis", "networkx", "jinja2"}.isdisjoint(loaded.split())


def test_list_and_show_describe_everything():
    listed = run_json("list")
    assert {"windows-scheduling", "karp-1972"} <= {audit["name"] for audit in listed["audits"]}
    assert len(listed["reductions"]) >= 30
    first_words = {word for line in run("list").stdout.splitlines() for word in line.split()[:1]}
    for entry in chain(*listed.values()):
        assert entry["name"] in first_words
        assert run_json("show", entry["name"])["name"] == entry["name"]
        assert entry["name"] in run("show", entry["name"]).stdout


def test_solve_gives_schedules_that_simulation_accepts():
    assert simulate([4, 6, 12], run_json("solve", "windows", "4,6,12")["solution"])
    assert simulate([2, 3], run_json("solve", "windows", 2, 3, "--machines", 2, "--migration")["solution"], 2)
    tied = run_json("solve", "windows", "2,3,3", "--machines", 2)["solution"]
    assert simulate([2, 3, 3], tied["starts"], assigned=tied["machines"])
    assert run_json("solve", "windows", "2,3") | {"answer": "no", "solution": None} == run_json(
        "solve", "windows", "2,3"
    )
    assert sorted(run_json("solve", "pinwheel", "2,3")["solution"]) == [0, 1]


def test_job_names_reach_the_output_as_text():
    table = 'name,period\n"[red]a[/red]\x1b[2J",2\nb,4\n'
    for problem in ("windows", "pinwheel"):
        assert "[red]a[/red]\\x1b[2J" in run("solve", problem, "-", stdin=table).stdout
    assert json.loads(run("solve", "windows", "-", "--json", stdin=table).stdout)["names"][1] == "b"


def test_a_self_loop_warns_and_can_be_ignored():
    graph = "p edge 2 2\ne 1 2\ne 2 2\n"
    result = run("solve", "coloring", "-", "--colors", 2, stdin=graph)
    assert result.stdout.startswith("no")
    assert "line 3: vertex 2 has a self loop" in result.stderr
    assert run("solve", "coloring", "-", "--colors", 2, "--ignore-loops", stdin=graph).stdout.startswith("yes")


@pytest.mark.parametrize(("colors", "answer"), [(3, "no"), (4, "yes")])
def test_lemma_20_on_a_real_file(public_data, colors, answer):
    report = run_json(
        "check", "coloring-to-partial-coding", "--instance", public_data / "files/myciel3.col", "--colors", colors
    )
    assert (report["verdict"], report["instances"][answer]) == ("verified", 1)


def test_an_option_fixes_its_field_throughout_a_sweep():
    report = run_json("check", "coloring-to-partial-coding", "--colors", 3, "--max-size", 4, "--examples", 5)
    assert report["instances"] == {"yes": 75, "no": 1, "unknown": 0}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "coloring", '{"vertices": 1, "edges": []}'], "give --colors K"),
        (["solve", "windows", "2,4", "--colors", 2], "no field 'colors'"),
        (["solve", "windows", "2,4", "--machines", 0], "at least 1"),
        (["solve", "windows", "jobs2.txt"], "cannot read jobs2.txt"),
        (["solve", "window", "2"], "did you mean 'windows'"),
        (["solve", "windows", "2", "--timeout", 0], "positive"),
        (["solve", "windows", "2", "--certificate", "no/such/c.json"], "folder does not exist"),
        (["check", "sat-to-clique", "--max-size", -1], "at least 0"),
        (["check", "nowhere.py:f"], "no file nowhere.py"),
        (["audit", "--claim", "lemma-133"], "did you mean 'lemma-13'"),
        (["path", "qubo", "sat"], "no chain"),
    ],
)
def test_bad_input_exits_2_with_its_cause(arguments, cause):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_an_input_is_never_written_over(tmp_path):
    (tmp_path / "jobs").write_text("2 4")
    assert run("solve", "windows", tmp_path / "jobs", "--certificate", tmp_path / "jobs").exit_code == 2
    assert (tmp_path / "jobs").read_text() == "2 4"


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


PADDED = f"{10**15},{10**15 + 1}"


@pytest.mark.parametrize(
    ("arguments", "stdin", "cause"),
    [
        (["solve", "coloring", "-", "--colors", 3], "p edge 1000000000 0", "the limit is"),
        (["solve", "coloring", "-", "--colors", 3], '{"vertices": 1000000000, "edges": []}', "the limit is"),
        (["solve", "windows", f"2x{10**30}"], "", "10^30 jobs"),
        (["solve", "windows", "/dev/zero"], "", "larger than the limit"),
        (["reduce", "windows-to-pinwheel", PADDED, "-o", "c.json"], "", "10^30 jobs"),
        (["check", "windows-to-pinwheel", "--instance", f"2,{2 * 10**30}"], "", "10^30 jobs"),
        (
            ["reduce", "coloring-to-partial-coding", "-", "--colors", 3, "-o", "c.json"],
            "p edge 100000 0",
            "the limit is",
        ),
        (["reduce", "independent-set-to-clique", "-", "--k", 3, "-o", "c.json"], "p edge 100000 0", "the limit is"),
        (["check", "windows-to-partial-coding", "--max-size", 14], "", "10^15 instances"),
        (["check", "sat-to-clique", "--max-size", 10**9], "", "try size"),
    ],
)
def test_hopeless_input_is_refused_under_a_cap_on_memory_and_time(tmp_path, arguments, stdin, cause):
    result = spawn(*arguments, input=stdin, preexec_fn=capped, cwd=tmp_path)
    assert (result.returncode, cause in result.stderr) == (2, True), result.stderr + result.stdout
    assert not list(tmp_path.iterdir())


def test_integers_past_pythons_text_limit_work(tmp_path):
    period = "2" + "0" * 5000
    result = run("solve", "windows", f"{period},{period},4", "--json", "--certificate", tmp_path / "c.json")
    assert '"answer": "yes"' in result.stdout
    assert period in (tmp_path / "c.json").read_text()
    assert run("verify", tmp_path / "c.json").exit_code == 0
    assert solve(WindowsScheduling((2 * 10**5000, 4 * 10**5000)), by_definition=True).answer == "yes"


def pigeonhole(holes):
    clauses = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses += [[-a[hole], -b[hole]] for a, b in combinations(clauses, 2) for hole in range(holes)]
    return json.dumps({"variables": holes * (holes + 1), "clauses": clauses})


def test_a_timeout_inside_the_solver_is_unknown():
    assert run_json("solve", "sat", pigeonhole(20), "--timeout", 0.5, status=3)["answer"] == "unknown"
    assert (
        run_json("check", "sat-to-three-sat", "--instance", pigeonhole(20), "--timeout", 0.5, status=3)["verdict"]
        == "unknown"
    )
    assert run_json("solve", "sat", pigeonhole(3))["answer"] == "no"


def test_a_closed_pipe_is_quiet():
    process = subprocess.Popen([*COMMAND, "list"], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_terminal_gets_a_progress_bar():
    reader, writer = os.openpty()
    arguments = ["check", "sat-to-clique", "--max-size", "2", "--examples", "0", "--json"]
    process = subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=writer, env=os.environ | {"TERM": "xterm"}
    )
    shown = b""
    while process.poll() is None or select.select([reader], [], [], 0)[0]:  # a full terminal would block the command
        if select.select([reader], [], [], 0.1)[0]:
            shown += os.read(reader, 2**16)
    assert json.loads(process.communicate()[0])["verdict"] == "verified"
    assert b"size 2" in shown
