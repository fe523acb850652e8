"""No wrong reduction is proved. The kernel must refuse each by itself, without the sweep or the comparison."""

import json
from itertools import groupby
from random import Random

import pytest

import certify
from certify.proving.every_size.record import RECORD
from certify.proving.kernel.deciding import EFFORTS, Prover
from certify.proving.kernel.theorem import Instances, cases_of
from certify.proving.kernel.values import Unsupported
from certify.reductions import reduction_named
from tests.support import traps
from tests.support.source_mutants import mutants

QUICK = [
    "alias",
    "set_for_a_record",
    "generator_used_twice",
    "loop_returns",
    "missing_key",
    "slice_with_a_cap",
    "shadowed_sum",
]


def kernel_proves(reduction, efforts=EFFORTS[:2]):
    prover = Prover()
    try:
        cases = cases_of([reduction], Instances(reduction.source, numbered=True), prover.glances)
        return all(prover.shows(obligation, efforts) is not None for case in cases for obligation in case.obligations)
    except Unsupported:
        return False


def marked(name, value, is_quick):
    return pytest.param(value, id=name, marks=[] if is_quick else [pytest.mark.slow])


@pytest.mark.parametrize("trap", [marked(trap.name, trap, trap.name in QUICK) for trap in traps.ALL])
def test_a_corner_of_python_is_read_exactly_or_refused(trap):
    assert not kernel_proves(trap)


def test_the_frame_of_the_traps_is_proved():
    assert kernel_proves(traps.HARMLESS)


@pytest.mark.parametrize(
    "name", [marked(name, name, name == "subset-sum-to-knapsack") for name in json.loads(RECORD.read_text())]
)
def test_no_wrong_mutant_of_a_proved_built_in_is_proved(name, tmp_path):
    """Of each sort of slip, two that a sweep refutes; and two caps, which no sweep would notice."""
    found = list(mutants(reduction_named(name), tmp_path))
    Random(0).shuffle(found)
    tried = 0
    for sort, group in groupby(sorted(found, key=lambda mutant: mutant[0]), key=lambda mutant: mutant[0]):
        wrong = (
            (change, mutant)
            for _, change, mutant in group
            if sort == "cap" or certify.check(mutant, max_size=3, examples=0, fail_fast=True).failures
        )
        for _, (change, mutant) in zip(range(2), wrong, strict=False):
            tried += 1
            assert not kernel_proves(mutant) or only_breaks_other_claims(mutant), change
    assert tried >= 2


def only_breaks_other_claims(mutant):
    report = certify.check(mutant, max_size=3, examples=0)
    return report.failures and {failure.kind for failure in report.failures} <= {"size", "round-trip", "count"}
