"""SymPy's answers count only where the relation is defined."""

import pytest
from sympy import (
    Integral,
    Limit,
    Piecewise,
    Product,
    Rational,
    Sum,
    Symbol,
    binomial,
    exp,
    factorial,
    log,
    oo,
    sqrt,
)

from certify import CertifyError, check_algebra

n, m = Symbol("n", positive=True, integer=True), Symbol("m", nonnegative=True, integer=True)
i, j = Symbol("i", integer=True), Symbol("j", integer=True)
x, r, z = Symbol("x", real=True), Symbol("r", positive=True), Symbol("z")


@pytest.mark.parametrize(
    ("relation", "reason"),
    [
        ((Sum(i, (i, 3, n)), "==", n * (n + 1) / 2 - 3), "n - 2 to be nonnegative"),
        ((Sum(1, (i, 50, n)), "<=", n - 49), "nonnegative"),
        ((Sum(1, (j, 3, i), (i, 1, n)), "==", n * (n - 3) / 2), "nonnegative"),
        ((Product(2, (i, 5, n)), "==", 2 ** (n - 4)), "nonnegative"),
        ((Sum(1, (i, 1, r)), "==", r), "integer"),
        ((Sum(1 / (i * (i + 1)), (i, -1, n)), "<", 0), "nonzero"),
        ((Sum(r**i, (i, 0, m)) * (1 - r), "==", 1 - r ** (m + 1)), "allowed forms"),
        ((Sum(2**i, (i, 0, oo)), ">", 0), "no finite closed form"),
        (((n**2 - 99**2) / (n - 99), "==", n + 99), "n - 99 to be nonzero"),
        ((log(x**2), "==", log(x**2)), "positive"),
        ((sqrt(x) * sqrt(x - 1), "==", sqrt(x) * sqrt(x - 1)), "positive"),
        ((m**m, ">=", 0), "nonzero"),
        ((factorial(m) / factorial(m - 1), "==", m), "nonnegative"),
        ((binomial(n, m), "==", binomial(n, n - m)), "nonnegative"),
        ((z, "<", z + 1), "real"),
        ((n + 1e-30 + 1.0, "==", n + 1.0), "rounded"),
        ((Piecewise((1, x > 0)), "==", 1), "allowed forms"),
        ((Limit((x * r + 1) / (x * r + 2), r, oo), "==", 1), "nonzero"),
        ((Limit(exp(-1 / x), x, 0, "+-"), "==", 0), "no finite closed form"),
        ((Integral(1 / x**2, (x, -1, 1)), "==", -2), "nonzero"),
        ((n, "==", Symbol("n")), "one name"),
    ],
)
def test_what_may_be_undefined_is_not_settled(relation, reason):
    outcome = check_algebra("", relation)
    assert outcome.verdict == "unknown"
    assert reason in outcome.notes[0]


@pytest.mark.parametrize(
    "relation",
    [
        (Sum(i, (i, 1, m)), "==", m * (m + 1) / 2),
        (Sum(1, (j, 1, i), (i, 1, n)), "==", n * (n + 1) / 2),
        (Sum(1 / (i * (i + 1)), (i, 1, n)), "<", 1),
        (Sum(binomial(m, i), (i, 0, m)), "==", 2**m),
        (Sum(Rational(1, 2) ** i, (i, 0, oo)), "==", 2),
        (Product(i, (i, 1, n)), "==", factorial(n)),
        ((n**2 - 1) / (n + 1), "==", n - 1),
        (binomial(m, 2), "==", m * (m - 1) / 2),
        (log(r * n), "==", log(r) + log(n)),
        ((z + 1) ** 2, "==", z**2 + 2 * z + 1),
        (Limit(log(log(r)) / log(r), r, oo), "==", 0),
        (Limit((1 + 1 / n) ** n, n, oo), "==", exp(1)),
        (Integral(x, (x, 0, r)), "==", r**2 / 2),
        (sqrt(2), "<", Rational(3, 2)),
    ],
)
def test_what_is_defined_and_true_is_proved(relation):
    outcome = check_algebra("", relation)
    assert outcome.verdict == "proved", outcome


def test_a_refutation_has_a_point():
    (example,) = check_algebra("", (Sum(i, (i, 1, n)), ">", n * (n + 1) / 2)).counterexamples
    assert example.to_json()["values"] == {"n": 1}


def test_a_wrong_simplification_is_caught_at_actual_numbers(monkeypatch):
    monkeypatch.setattr("sympy.simplify", lambda gap: 0)
    assert check_algebra("", (n**2, "==", n)).counterexamples[0].values == {"n": 2}


@pytest.mark.parametrize("relation", [n < 3, ("n", "<", 3), (n, "!=", 3), (n < 3, "==", 1)])
def test_a_malformed_relation_is_an_error(relation):
    with pytest.raises(CertifyError, match="relation"):
        check_algebra("", relation)
