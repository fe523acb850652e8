"""The audit of Karp's reductions."""

import pytest

from certify import run_audit
from tests.support.commands import run_json


@pytest.mark.slow
def test_karps_reductions():
    found = {claim["id"]: claim for claim in run_json("audit", "karp-1972")["claims"]}
    faults = {name: claim["counterexamples"][0] for name, claim in found.items() if claim["finding"]}
    assert {name: fault["kind"] for name, fault in faults.items()} == dict.fromkeys(
        ["exact-cover-to-steiner-tree", "partition-to-max-cut"], "no-to-yes"
    )
    assert faults["partition-to-max-cut"]["source"]["sizes"] == [1, 2]
    assert len(found) == 22


def test_the_threshold_of_max_cut():
    claim = run_audit("karp-1972", claim="partition-to-max-cut")["partition-to-max-cut"]
    assert (claim.published, claim.repaired) == ("refuted", "verified")
