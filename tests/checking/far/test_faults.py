"""Faults that no small instance shows, and their repairs."""

import pytest

from certify import check, solve
from tests.support import far_faults

EACH = pytest.mark.parametrize("fault", far_faults.FAULTS, ids=lambda fault: fault.__name__)


@pytest.mark.slow
@EACH
def test_the_default_check_refutes_what_the_sweep_passes(fault):
    assert check(fault(), examples=0).verdict == "verified"
    report = check(fault())
    assert report.verdict == "refuted"
    failure = report.failures[0]
    if failure.kind in ("yes-to-no", "no-to-yes"):
        assert solve(failure.source).answer != solve(fault()(failure.source).target).answer


@pytest.mark.slow
@EACH
def test_its_repair_passes_with_the_same_report_at_any_number_of_workers(fault):
    alone, shared = (check(fault(fixed=True), examples=10, seed=4, jobs=jobs).to_json() for jobs in (1, 2))
    assert alone == shared
    assert alone["verdict"] == "verified"
    assert alone["growth"]["size"] in ("polynomial", "unknown")
