"""Ordinary slips in a user's file. Each message names the cause and the user's own line."""

import re

import pytest

from tests.support.commands import ROOT, UNDECLARED, run

SLIPS = [
    (
        "tuple(2 * s for s in source.sizes)",
        "[2 * s for s in source.sizes]",
        0,
        "SubsetSum.sizes can be changed in place",
    ),
    ("tuple(2 * s for s in source.sizes)", "(2 * s for s in source.sizes)", 1, "wrap it in tuple"),
    ("@dataclass(frozen=True)\nclass Partition", "@dataclass\nclass Partition", 0, "Partition is unhashable"),
    ("@dataclass(frozen=True)\nclass SubsetSum", "class SubsetSum", 2, "add @dataclass"),
    ("class SubsetSum(certify.Problem)", "class SubsetSum", 2, "must be a subclass of certify.Problem"),
    (
        "forward=lambda chosen: chosen",
        "forward=lambda chosen: list(chosen)",
        1,
        "expected a set of labels, got the list",
    ),
    ("forward=lambda chosen: chosen", "forward=lambda: 1", 1, "takes 0 positional arguments"),
    ("forward=lambda chosen: chosen", "foward=lambda chosen: chosen", 1, "foward"),
    ("forward=lambda chosen: chosen", "forward=lambda chosen: {i + 1 for i in chosen}", 1, "is not one of the labels"),
    ("    return certify.Certificate", "    certify.Certificate", 1, "is a `return` missing"),
    ("def accepts", "def acepts", 2, "no method 'accepts'; is it misspelt as 'acepts'"),
    ("def instances", "def instance", 2, "no method 'instances'"),
    ("    @classmethod\n", "", 2, "needs @classmethod"),
    ("map(cls, combinations_with_replacement(range(1, 7), size))", "[(1,)]", 2, "not a Partition"),
    ("return 2 * sum", "2 * sum", 2, "returned None"),
    ("== self.total", "== self.totl", 2, "totl"),
    ("== self.total", "== self.total,", 2, "not True or False"),
    ("certify.Subset(range(len(self.sizes)))", "range(len(self.sizes))", 2, "not a Subset"),
    ("certify.Subset(range(len(self.sizes)))", "certify.Subset(len(self.sizes))", 2, "Subset takes labels"),
    ("certify.Subset(", "certify.SubSet(", 2, "SubSet"),
    ("sum(source.sizes)", "sum(source.size)", 1, "no attribute 'size'"),
    ("@certify.reduction(Partition, SubsetSum)\n", "", 2, "decorate it with"),
    ("@certify.reduction(Partition, SubsetSum)", "@certify.reduction", 2, "with both problems"),
    ("(Partition, SubsetSum)", "(Partition, SubsetSum, size={'size': 'sizes'})", 2, "did you mean 'sizes'"),
    ("(Partition, SubsetSum)", "(Partition, SubsetSum, size={'sizes': 'n'})", 2, "uses 'n'"),
    ("    target = ", "    while True: pass\n    target = ", 1, "did not end"),
    ("        return 2 * sum", "        while True: pass\n        return 2 * sum", 3, "no answer within"),
    ("(source):", "(source)", 2, "expected ':'"),
]


@pytest.mark.parametrize(("old", "new", "status", "cause"), SLIPS, ids=[slip[3] for slip in SLIPS])
def test_a_slip_is_named_with_its_line(tmp_path, old, new, status, cause):
    text = UNDECLARED.read_text()
    assert old in text
    (tmp_path / "mine.py").write_text(text.replace(old, new))
    limit = 0.2 if "while" in new else 10
    result = run(
        "check",
        f"{tmp_path}/mine.py:partition_to_subset_sum",
        "--max-size",
        2,
        "--examples",
        0,
        "--step-timeout",
        limit,
    )
    assert result.exit_code == status, result.output
    assert cause in result.output
    assert re.search(r"mine\.py:\d+", result.output), result.output
    assert "Traceback" not in result.output


def test_a_misspelt_name_gets_a_suggestion():
    assert (
        "did you mean 'partition_to_subset_sum'"
        in run("check", f"{ROOT}/examples/partition.py:partition_to_subsetsum").stderr
    )
    assert "did you mean 'sat-to-clique'" in run("check", "sat-to-cliqe").stderr
