"""A checkpoint notices edits to the user's modules, outlives edits to certify, and opens if it is of version 1."""

import json
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from certify import Reduction, reductions
from certify.checking.sweep.fingerprint import fingerprint
from certify.checking.sweep.version_1 import old_fingerprint
from certify.cli.common import find_reduction
from certify.formats import python_files
from tests.support.commands import run, run_json

STORED = Path(__file__).parent / "checkpoints-1"
COMMANDS = json.loads((STORED / "commands.json").read_text())


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(python_files, "_loaded", {})
    yield
    for name, module in list(sys.modules.items()):
        if (
            str(tmp_path) in str(getattr(module, "__dict__", {}).get("__spec__"))
            or module in python_files._loaded.values()
        ):
            del sys.modules[name]


def stored(name):
    """The arguments of a released command, with its files copied here and the checkpoint newest."""
    for file in STORED.glob("stored_*.py"):
        os.utime(shutil.copy(file, "."), (0, 0))
    shutil.copy(STORED / f"{name}.checkpoint.json", "state.json")
    return ["check", *COMMANDS[name], "--max-size", 2, "--examples", 0]


@pytest.mark.parametrize("name", COMMANDS)
def test_released_checkpoints_resume_and_become_version_2(name):
    arguments, state = stored(name), Path("state.json")
    fresh = run_json(*arguments)["instances"]
    data = json.loads(state.read_text())
    data["position"]["tally"]["counts"]["yes"] += 1000  # which a sweep that started again would lose
    state.write_text(json.dumps(data))
    for _ in range(2):
        assert run_json(*arguments, "--resume", state)["instances"]["yes"] == fresh["yes"] + 1000
        assert json.loads(state.read_text())["version"] == 2


def test_every_released_built_in_and_pair_has_its_old_fingerprint():
    released = json.loads((STORED / "fingerprints.json").read_text())
    assert {name: old_fingerprint(find_reduction(name))[0] for name in released} == released


def test_a_released_checkpoint_is_refused_after_an_edit():
    arguments = stored("calling")
    Path("stored_user.py").write_text(Path("stored_user.py").read_text() + "# edited\n")
    assert "code has changed" in run(*arguments, "--resume", "state.json").stderr


def test_a_released_checkpoint_starts_again_if_a_file_that_it_left_out_is_newer():
    arguments = stored("imported-data")
    os.utime("state.json", (1, 1))
    Path("stored_data.py").write_text("PADDING = [1]\n")
    resumed, fresh = run_json(*arguments, "--resume", "state.json", status=1), run_json(*arguments, status=1)
    assert resumed["instances"] == fresh["instances"]
    assert "stored_data.py (newer" in resumed["warnings"][0]


@pytest.mark.parametrize(
    ("top", "inside", "edited"),
    [
        ("from numbers_of_mine import EXTRA", "pass", "numbers_of_mine.py"),
        ("", "from numbers_of_mine import EXTRA", "numbers_of_mine.py"),
        ("from relay import *", "pass", "numbers_of_mine.py"),
        ("", "from kit.parts import EXTRA", "kit/inner/deep.py"),
        ("", "from kit.parts import EXTRA", "kit/__init__.py"),
        ("", "from kit.inner import deep; EXTRA = deep.EXTRA", "kit/inner/deep.py"),
        ("import importlib", "EXTRA = importlib.import_module('relay').EXTRA", "numbers_of_mine.py"),
        ("import importlib", "EXTRA = importlib.import_module('kit.' + 'parts').EXTRA", "kit/inner/deep.py"),
    ],
)
def test_an_edit_to_any_module_that_is_reached_is_noticed(top, inside, edited):
    Path("kit/inner").mkdir(parents=True)
    for name, text in {
        "numbers_of_mine.py": "EXTRA = []",
        "relay.py": "from numbers_of_mine import EXTRA",
        "kit/__init__.py": "",
        "kit/parts.py": "from .inner.deep import EXTRA",
        "kit/inner/deep.py": "EXTRA = []",
        "padding.py": f"import certify\nfrom certify.problems import Partition\n{top}\n"
        f"@certify.reduction(Partition, Partition)\ndef pad(s):\n    {inside}\n"
        "    return Partition((*s.sizes, *EXTRA))",
    }.items():
        Path(name).write_text(text + "\n")
    arguments = ["check", "padding.py:pad", "--max-size", 1, "--examples", 0, "--resume", "state.json"]
    assert [run(*arguments).exit_code for _ in range(2)] == [0, 0]
    Path(edited).write_text("EXTRA = [1]\n")
    assert "code has changed" in run(*arguments).stderr


def test_built_ins_count_by_name_and_by_the_options_changed():
    built_in: Reduction = reductions.partition_to_subset_sum
    chain = built_in >> reductions.subset_sum_to_knapsack
    assert fingerprint(chain)[1] == set()
    variants = [built_in, chain, replace(built_in, flips=True), reductions.partition_to_max_cut]
    assert len({fingerprint(variant)[0] for variant in variants}) == len(variants)
    assert (
        fingerprint(built_in)[0] == "3b258dbca7090a26478ee9c5eae27baa75f2eb1e8221543e38af50521a729a37"
    )  # stored checkpoints hold it
