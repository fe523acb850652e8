"""Whatever a user's code does, the command ends, with a true exit status and a clean result."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support.commands import COMMAND, run_json, spawn

CODE = """
import atexit, ctypes, itertools, os, sys, time
import certify
from certify.problems import Partition
reduction = certify.reduction(Partition, Partition)
print("loading")

@reduction
def prints(source):
    print("debug")
    return source

@reduction
def meddles(source):
    os.write(1, b"from C")
    atexit.register(os._exit, 0)
    sys.stdout = open(os.devnull, "w")
    return Partition((1,))

@reduction
def quits(source):
    os._exit(0)

@reduction
def fails_and_quits(source):
    if source.sizes:
        os._exit(0)
    return Partition((10**5000,) * 31)  # more than a pipe holds

@reduction
def crashes(source):
    os.abort()

@reduction
def native(source):
    print("started", file=sys.stderr, flush=True)
    max(itertools.permutations(range(15)))
"""
SMALL = ("--max-size", "0", "--examples", "0")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "meddling.py").write_text(CODE)
    return tmp_path / "meddling.py"


def test_prints_stay_out_of_json(file):
    assert run_json("check", f"{file}:prints", *SMALL)["verdict"] == "verified"


@pytest.mark.parametrize(
    ("name", "flags", "status", "cause"),
    [
        ("meddles", (), 1, "yes-to-no"),
        ("quits", (), 3, "os._exit(0)"),
        ("crashes", (), 3, "os.abort()"),
        ("native", ("--timeout", 0.5), 3, "max(itertools"),
        ("native", ("--step-timeout", 0.1, "--jobs", 2), 3, "max(itertools"),
    ],
)
def test_the_result_is_json_and_names_the_cause(file, name, flags, status, cause):
    result = spawn("check", f"{file}:{name}", *SMALL, *flags, "--json", cwd=file.parent)
    assert (result.returncode, json.loads(result.stdout)["verdict"]) == (status, {1: "refuted", 3: "unknown"}[status])
    assert cause in result.stdout


def test_a_failure_outlives_the_process_that_found_it(file):
    result = spawn("check", f"{file}:fails_and_quits", "--max-size", "1", "--examples", "0", "--json", cwd=file.parent)
    report = json.loads(result.stdout, parse_int=len)
    assert (result.returncode, report["verdict"], "os._exit(0)" in report["statement"]) == (1, "refuted", True)
    assert [(each["kind"], each["target"]["sizes"]) for each in report["failures"]] == [("yes-to-no", [5001] * 31)]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a child cannot ask to end with its parent")
def test_nothing_outlives_a_command_that_is_killed(file):
    arguments = [*COMMAND, "check", f"{file}:native", *SMALL, "--jobs", "2", "--step-timeout", "600"]
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen(arguments, **options) as process:
        try:
            assert process.stderr.readline() == b"started\n"
            process.kill()
            process.communicate(timeout=60)  # the pipe closes only when the workers are gone too
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == -signal.SIGKILL


def test_ctrl_c_while_the_command_loads_gives_no_traceback(tmp_path):
    (tmp_path / "typer.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    result = spawn("list", cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert (result.returncode, result.stderr) == (130, "error: interrupted\n")


FORKS = """
import os, sys
import certify
from certify.problems import Partition

@certify.reduction(Partition, Partition)
def forks(source):
    for end, status in ((sys.exit, 0), (lambda: sys.exit(7), 7), (lambda: 1 / 0, 1), (lambda: source, 0)):
        if not (child := os.fork()):
            return end()
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == status
    return source
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_forked_copy_ends_where_it_leaves_the_construction(tmp_path):
    (tmp_path / "forking.py").write_text(FORKS)
    result = spawn("check", "forking.py:forks", *SMALL, "--json", cwd=tmp_path)
    assert (result.returncode, json.loads(result.stdout)["failures"]) == (0, [])
