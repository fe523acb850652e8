"""How an audit's verdicts follow from its checks."""

import time

import pytest

from certify import Audit, CertifyError, Check, Claim, check_algebra, run_audit
from tests.support.toys import halves_to_total, rounding_down


def small_audit(**faulty):
    step = {
        "published": [rounding_down],
        "repaired": [halves_to_total],
        "finding": "error",
        "expected": ("refuted", "verified"),
    }
    return Audit(
        "small",
        "A small paper",
        [
            Claim("cited", "Known.", assumed="someone", expected="assumed"),
            Claim("step", "A reduction.", **step | faulty),
            Claim(
                "user", "Uses it.", depends_on=["step"], published=[halves_to_total], expected=("refuted", "verified")
            ),
            Claim("result", "Hard.", depends_on=["user", "cited"], assumed="time", expected=("refuted", "assumed")),
        ],
    )


def test_verdicts_follow_dependencies():
    report = run_audit(small_audit())
    assert report
    assert report.reached_by("step") == ["user", "result"]
    assert (report["user"].only_inherits, report["step"].only_inherits) == (True, False)


@pytest.mark.parametrize(
    "change", [{"published": [halves_to_total]}, {"repaired": [rounding_down]}, {"gaps": [halves_to_total]}]
)
def test_a_claim_that_comes_out_otherwise_fails_the_audit(change):
    assert not run_audit(small_audit(**change))


def test_a_claim_without_a_check_is_unknown_and_never_passes():
    report = run_audit(Audit("bare", "Bare", [Claim("a", "Unchecked.", expected="unknown")]))
    assert (report["a"].published, bool(report)) == ("unknown", False)


def test_checks_that_time_cuts_off_are_unknown():
    report = run_audit(small_audit(repaired=[lambda deep: time.sleep(100)]), timeout=1)
    assert (report["step"].repaired, report["result"].repaired, bool(report)) == ("unknown", "unknown", False)


def test_a_dependency_must_come_earlier():
    with pytest.raises(CertifyError, match="no earlier claim"):
        Audit("loop", "Loop", [Claim("a", "", depends_on=["a"], expected="proved")])


@pytest.mark.parametrize(
    ("proved", "bounded", "verdict"),
    [(True, halves_to_total, "proved"), (True, rounding_down, "refuted"), (False, halves_to_total, "unknown")],
)
def test_a_corroborating_check_counts_only_if_it_fails(proved, bounded, verdict):
    checks = [lambda deep: check_algebra("sums", (1, "<", 2))] * proved + [Check(bounded, corroborates=True)]
    report = run_audit(Audit("one", "One claim", [Claim("claim", "True.", published=checks, expected=verdict)]))
    assert report["claim"].published == verdict
