"""An audit's table says no more than its checks showed."""

from certify import Audit, Certificate, Check, Claim, Whole, lemma, polynomial_time, reduction, run_audit
from certify.problems import Partition, SubsetSum
from certify.report.terminal import claim_in_full, headline


@lemma(n=Whole(0), assumed="folklore")
def folklore(n):
    return n * n >= n


@lemma(n=Whole(0))
def corollary(n):
    return n * n + 1 > n


@corollary.proof
def _corollary(proof, n):
    proof.use(folklore, n)


@lemma(n=Whole(0))
def successor(n):
    return n + 1 > n


@successor.proof
def _successor(proof):
    pass


@reduction(Partition, SubsetSum)
def misspelt(source):
    return SubsetSum(source.sizez, 0)


@reduction(Partition, SubsetSum)
def halve(source):
    return SubsetSum(source.sizes, sum(source.sizes) // 2)


def audited(*claims):
    return run_audit(Audit("a", "A", claims))


def test_a_fact_taken_as_given_is_shown_on_every_claim_that_rests_on_it():
    report = audited(
        Claim("first", "", published=[corollary], expected="proved"),
        Claim("second", "", published=[successor], depends_on=["first"], expected="proved"),
    )
    assert [headline(result) for result in report.claims] == ["given folklore"] * 2
    assert report["second"].to_json()["assumes"] == ["folklore"]


def test_a_finding_without_a_proper_counterexample_is_marked():
    report = audited(
        Claim("slip", "", published=[Check(misspelt, options={"max_size": 1})], finding="error", expected="refuted"),
        Claim("bare", "", published=[successor], finding="error", expected="proved"),
        Claim("empty", "", depends_on=["bare"], expected="unknown"),
    )
    assert headline(report["slip"]) == "error (shown by a crash)"
    assert headline(report["bare"]) == "error (no counterexample)"
    assert "no check of its own" in claim_in_full(report, "empty")


def test_running_time_is_proved_measured_or_left_open():
    @reduction(Partition, SubsetSum)
    def double(source):
        return Certificate(SubsetSum([2 * x for x in source.sizes], sum(source.sizes)), lambda s: s, lambda s: s)

    @reduction(Partition, SubsetSum)
    def bare(source):
        return double(source).target

    @reduction(Partition, SubsetSum)
    def in_unary(source):
        return SubsetSum([2 * x for x in source.sizes], sum(1 for x in source.sizes for _ in range(x)))

    verdicts = [polynomial_time(subject).run().verdict for subject in (double, bare, in_unary, halve)]
    assert verdicts == ["proved", "tested", "assumed", "unknown"]
