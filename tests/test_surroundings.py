"""certify among a user's own modules, tests and threads."""

import os
import threading
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from certify.checking.far.examples import draw_and_shrink
from tests.support.commands import ROOT, run, run_json, spawn

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
OWN = """
import certify
from certify.problems import Partition, SubsetSum
halve = certify.reduction(Partition, SubsetSum)(lambda p: SubsetSum(p.sizes, sum(p.sizes) // 2))
"""
STATEMENTS = """
import certify
from certify.problems import Coloring

@certify.lemma(n=certify.Whole(0))
def grows(n):
    return n * n >= n

@certify.lemma(n=certify.Whole(0))
def small(n):
    return n < 3

differ = certify.Gadget(Coloring(2, [(0, 1)], 2), lambda colors: colors[0] == colors[1], [False])
family = [differ, certify.Gadget(Coloring(2, [], 2), differ.interface, [False])]
"""


def test_the_version():
    assert run("--version").stdout == f"certify {PROJECT['version']}\n"


@pytest.mark.parametrize("file", ["proofs.py", "proofs/__init__.py"])
def test_another_module_called_proofs(file, tmp_path):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(OWN + "print('ran mine')")
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONSAFEPATH": "1"}}  # as for the installed command
    assert spawn("check", "proofs:halve", "--max-size", 1, "--examples", 0, **away).returncode == 1
    audit = spawn("audit", "--claim", "example-6", "--jobs", 2, cwd=tmp_path)
    assert (audit.returncode, "ran mine" in audit.stdout) == (0, False), audit.stderr


def test_check_runs_lemmas_and_gadgets(tmp_path):
    file, stored = tmp_path / "my_statements.py", tmp_path / "small.json"
    file.write_text(STATEMENTS)
    assert run_json("check", f"{file}:grows", "--examples", 5)["verdict"] == "verified"
    assert run_json("check", f"{file}:differ")["verdict"] == "verified"
    assert run_json("check", f"{file}:family", status=1)["verdict"] == "refuted"
    refuted = run("check", f"{file}:small", "--certificate", stored, "--html", tmp_path / "small.html")
    assert (refuted.exit_code, "n = 3" in refuted.stdout, run("verify", stored).exit_code) == (1, True, 0)
    assert "--budget does not apply to a lemma" in run("check", f"{file}:grows", "--budget", 1).stderr
    assert "it has grows, small" in run("check", file).stderr


def drawn(pause=lambda: None):
    seen = []
    draw_and_shrink(st.integers(), lambda n: pause() or seen.append(n), 10, 0, 60)
    return seen


@settings(max_examples=2, suppress_health_check=[])
@given(st.data())
def test_sampling_inside_a_users_own_test(data):
    assert len(drawn()) == 10
    assert data.draw(st.just(1)) == 1


def test_runs_that_overlap_leave_hypothesis_as_it_was():
    original, alone = providers._get_local_constants, drawn()
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))

    def meet(mine, other):
        mine.set()
        assert other.wait(20)

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(drawn, lambda: meet(first_began, second_began))
        assert first_began.wait(20)
        second = pool.submit(drawn, lambda: meet(second_began, first_ended))
        assert first.result() == alone
        first_ended.set()
        assert second.result() == alone
    assert providers._get_local_constants is original
