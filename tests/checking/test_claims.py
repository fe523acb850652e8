"""No declared claim is narrowed or dropped in silence."""

import json
from dataclasses import dataclass

import pytest

import certify
from certify import Certificate, check, reduction
from certify.testing import assert_reduction


@dataclass(frozen=True)
class Below(certify.Problem):
    """Has `n` solutions."""

    n: int

    def candidates(self):
        return certify.Integers([self.n + 1])

    def accepts(self, x):
        return x[0] < self.n

    @classmethod
    def instances(cls, size):
        return map(cls, range(5 * size, 5 * size + 5))


class Zero(Below):
    def accepts(self, x):
        return self.n == 0

    def obstruction(self):
        return Below(self.n)


class Endless(Below):
    def candidates(self):
        return certify.Sequences(2, [1], scope="those of length 1")

    def accepts(self, x):
        return True


def step(name, build=lambda s: s, target=Below, **claims):
    return reduction(Below, target, name=name, **claims)(build)


same = step("same")
small = step("small", precondition=lambda s: s.n < 10)
even = step("even", precondition=lambda s: s.n % 2 == 0)


@pytest.mark.parametrize(
    "outer",
    [
        step("construction", lambda s: small(s)),
        step("chain", lambda s: (same >> small)(s)),
        step("precondition", precondition=lambda s: small(s) is not None),
        step("translator", lambda s: Certificate(s, lambda x: small(s) and x)),
        same >> step("later", lambda s: small(s)),
    ],
    ids=lambda r: r.name,
)
def test_an_inner_precondition_is_a_crash(outer):
    (failure,) = check(outer, examples=0).failures
    assert (failure.kind, failure.source) == ("crash", Below(10))
    assert "a call of small" in failure.message and "small(s)" in failure.message.replace("small)", "small")


def test_an_inner_precondition_fails_mutate_and_replay(tmp_path):
    outer = step("outer", lambda s: small(s))
    with pytest.raises(certify.CertifyError, match="a call of small"):
        certify.mutate(outer)
    for expected in ("Saved as", "This is the saved"):
        with pytest.raises(AssertionError, match=expected):
            assert_reduction(outer, saved_in=tmp_path)


def test_a_chain_names_the_steps_that_skip(tmp_path):
    chain, file = same >> (even >> small).named("both"), tmp_path / "checkpoint"
    check(chain, max_size=2, examples=0, resume=file)
    report = check(chain, examples=0, resume=file)
    assert report.to_json()["skipped_by"] == [
        {"step": 2, "reduction": "even", "skipped": 12},
        {"step": 3, "reduction": "small", "skipped": 8},
    ]
    assert report and "step 3, small, skipped 8" in report.statement and " all " not in report.statement
    assert report == check(chain, examples=0, jobs=2)
    data = json.loads(file.read_text())
    for key in ("skipped_by", "counted", "uncounted"):
        del data["position"]["tally"][key]
    file.write_text(json.dumps(data))
    assert "whose precondition skipped 20" in str(check(chain, examples=0, resume=file))


def test_a_precondition_that_leaves_almost_nothing():
    assert "almost nothing: 2 of 25" in str(check(step("few", precondition=lambda s: s.n < 2), examples=0))
    assert not check(small, examples=0).warnings


@pytest.mark.parametrize("answer", [(False, True), [False], {False}, {"a": False}, iter([False]), len])
def test_a_precondition_must_answer(answer):
    assert "not True or False" in check(step("vague", precondition=lambda s: answer)).failures[0].message


@pytest.mark.parametrize("claim", ["bijection", "parsimonious"])
def test_counts_are_compared(claim):
    claims = {claim: True}
    kept, twice = step("kept", **claims), step("twice", lambda s: Below(2 * s.n), **claims)
    flipped = step("flipped", lambda s: Zero(s.n), Zero, flips=True, **claims)
    for right in (kept, kept >> step("other", parsimonious=True), kept >> flipped):
        report = check(right, examples=0)
        assert report.verdict == "verified" and "same number of solutions" in report.statement
    one_way = step("one-way", lambda s: Certificate(Below(2 * s.n), lambda x: x), **claims)
    for wrong in (twice, one_way, kept >> twice, twice >> flipped):
        (failure,) = check(wrong, examples=0).failures
        assert (failure.kind, failure.source) == ("count", Below(1))
    assert "were not compared" in str(check(twice >> same, examples=0))
    assert "not checked with answers_only" in str(check(twice, examples=0, answers_only=True))


def test_counts_that_cannot_be_had_lower_the_verdict():
    endless = step("endless", lambda s: Endless(s.n), Endless, parsimonious=True)
    unwitnessed = step("unwitnessed", lambda s: Below(int(not s.n)), flips=True, bijection=True)
    for subject in (endless, unwitnessed):
        report = check(subject, instances=[Below(2)])
        assert report.verdict == "tested" and "not established" in report.statement


def test_size_bounds_along_a_chain():
    bounded = step("bounded", size={"n": "n"})
    assert "not checked: n of bounded" in str(check(same >> bounded, examples=0))
    tight = (same >> same).named("tight", size={"n": 3})
    for subject in (tight, tight >> bounded, same.named("alone", size={"n": 3})):
        assert [failure.kind for failure in check(subject, examples=0).failures] == ["size"]
