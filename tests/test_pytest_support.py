"""`assert_reduction` and the plugin, in a project of their own."""

from dataclasses import replace

import pytest

from certify.testing import assert_reduction
from tests.support.commands import UNDECLARED, run_json
from tests.support.toys import halves_to_total, rounding_down

TEST = """
from certify.testing import assert_reduction
from mine import partition_to_subset_sum

def test_mine():
    print("bound", assert_reduction(partition_to_subset_sum, max_size={size}, examples=0).max_size)
"""


def test_a_counterexample_is_saved_replayed_first_and_passes_once_repaired(pytester):
    right = UNDECLARED.read_text()
    pytester.makepyfile(
        mine=right.replace("total=sum(source.sizes)", "total=sum(source.sizes[:2])"), test_mine=TEST.format(size=3)
    )
    pytester.runpytest_subprocess().stdout.fnmatch_lines(
        ["E*refuted", "E*source = Partition(sizes=(1, 1, 1))", "E*Saved as*"]
    )
    assert len(list(pytester.path.glob("certify-counterexamples/partition-to-subset-sum/*.json"))) == 4

    pytester.makepyfile(test_mine=TEST.format(size=2) + "# too small to find it again")
    pytester.runpytest_subprocess().stdout.fnmatch_lines(["E*This is the saved counterexample*"])

    pytester.makepyfile(mine=right)
    pytester.runpytest_subprocess("-s", "--certify-profile", "deep").stdout.fnmatch_lines(["*bound 3", "*1 passed*"])


def test_a_project_that_does_not_use_certify_never_imports_it(pytester):
    pytester.makepyfile(
        "import sys\ndef test_it(): assert 'pytest_certify' in sys.modules and 'certify' not in sys.modules"
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_unknown_fails(tmp_path):
    with pytest.raises(AssertionError, match="unknown"):
        assert_reduction(replace(halves_to_total, precondition=lambda source: False), examples=1, saved_in=tmp_path)


def test_a_saved_file_is_an_instance_for_the_command(tmp_path):
    with pytest.raises(AssertionError):
        assert_reduction(rounding_down, saved_in=tmp_path)
    (file,) = tmp_path.glob("*/*.json")
    assert run_json("check", "tests.support.toys:rounding_down", "--instance", file, status=1)["verdict"] == "refuted"


def test_a_one_sided_pass_warns(tmp_path):
    with pytest.warns(UserWarning, match="no no-instance"):
        assert_reduction(halves_to_total, max_size=0, examples=0, saved_in=tmp_path)
