"""Statements that are false or undefined just out of the tests' sight, and their true neighbours."""

import math
from fractions import Fraction
from functools import partial, wraps
from itertools import count

import pytest
import sympy

from certify import (
    CertifyError,
    HasAnswer,
    SequenceOf,
    Whole,
    all_of,
    any_of,
    check_lemma,
    descent,
    if_then_else,
    implies,
    lemma,
    opaque,
    recurrence,
)
from certify.problems import Partition
from certify.proving.lemmas.domains import Repeating

COUNT = Whole(0, tested_up_to=12)
FAR = 987654321987


def outcome(function, steps=lambda proof: None, **declared):
    statement = lemma(**(declared or {"n": COUNT}))(function)
    statement.steps = steps
    return check_lemma(statement, examples=15, bound=3, step_timeout=3)


def induct(proof):
    proof.induct("n")


def test_a_symbol_does_not_keep_its_sort_from_an_earlier_lemma():
    always = recurrence(start=True)(lambda previous, i: previous)
    counter = recurrence(start=0)(lambda previous, i: previous + 1)
    assert outcome(lambda n: always(n), induct).verdict == "proved"
    assert outcome(lambda n: counter(n) <= 100, induct).verdict == "verified"
    assert outcome(lambda n: counter(n) == n, induct).verdict == "proved"


def test_an_opaque_function_may_tell_true_from_one():
    width = opaque(lambda value: len(str(value)))
    assert outcome(lambda n: implies(n == FAR, width(n > 0) == width(n - FAR + 1))).verdict == "verified"


def test_two_sequence_variables_may_be_one_sequence():
    sequence = SequenceOf(Whole(0, 1))
    result = outcome(lambda n, f, g: any_of((n < FAR, f != g)), n=COUNT, f=sequence, g=sequence)
    assert result.verdict == "verified"
    assert outcome(lambda f, g: f != g, f=sequence, g=sequence).verdict == "refuted"


def test_a_lemma_is_not_used_on_a_sequence_outside_its_domain():
    positive = lemma(f=SequenceOf(Whole(1)))(lambda f: f[0] > 0)
    with pytest.raises(CertifyError, match="takes SequenceOf"):
        outcome(lambda n: n != FAR, lambda proof: proof.use(positive, Repeating(-1)))


@pytest.mark.parametrize("half", [lambda n: n / 2, lambda n: Fraction(n, 2), lambda n: sympy.Rational(n + 1, 2)])
def test_witnesses_and_opaque_results_are_integers(half):
    with pytest.raises(CertifyError, match=r"the witness 'k' gave .*, not an integer\n  at .*test_kernel"):
        outcome(lambda n, k: 2 * k >= n, n=COUNT, witness=lambda n: {"k": half(n)})
    with pytest.raises(CertifyError, match="not an integer"):
        outcome(lambda n: opaque(half)(n) >= 0)


def test_another_librarys_integers_are_integers():
    factorial = opaque(sympy.factorial)
    result = outcome(lambda n: factorial(n) < factorial(n) + 1)
    assert result.verdict == "proved"
    assert "Tested, not proved: that each call of factorial" in result.notes[1]


@pytest.mark.parametrize(
    ("compute", "domain"),
    [
        (lambda n: n if n < 100 else n + 0.5, COUNT),
        (lambda n: math.isqrt(100 - n), COUNT),
        (lambda n: 1 // (n - FAR), Whole()),
    ],
)
def test_an_opaque_function_is_tried_past_the_tests(compute, domain):
    function = opaque(compute)
    assert outcome(lambda n: function(n) < function(n) + 1, n=domain).verdict == "verified"


def test_a_lemma_that_is_only_used_is_run_too():
    root = opaque(math.sqrt)
    gap = lemma(n=COUNT)(lambda n: implies(root(n) > 10, root(n) >= 11))
    assert "not an integer" in outcome(lambda n: n >= 0, lambda proof, n: proof.use(gap, n)).notes[0]


@pytest.mark.parametrize(("start", "step"), [(0.5, lambda p, i: 1), (0, lambda p, i: Fraction(1, 2))])
def test_a_recurrence_of_other_numbers_is_tested_but_not_proved(start, step):
    inner = recurrence(start)(step)
    outer = recurrence(True)(lambda previous, i: any_of((i < FAR, inner(i) <= 0, inner(i) >= 1)))
    result = outcome(lambda n: outer(n))
    assert result.verdict == "verified"
    assert "are not integers" in result.notes[0]


def passing_on(function):
    return wraps(function)(lambda *arguments, **named: function(*arguments, **named))


@pytest.mark.parametrize(
    "function",
    [
        lambda *, n=0: n <= 0,
        lambda n=0: n <= 0,
        lambda n, /: n <= 0,
        passing_on(lambda n=0: n <= 0),
        partial(lambda most, n=0: n <= most, 0),
        partial(lambda n, most: n <= most, most=0),
    ],
)
def test_every_kind_of_parameter_gets_its_variable(function):
    assert outcome(function).counterexamples[0].values == {"n": 1}
    assert outcome(lambda n: n == 0, n=COUNT, given=function).verdict == "proved"


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: outcome(lambda *n: all(n)), "name each variable"),
        (lambda: outcome(lambda n, k: n == k, n=COUNT, witness=lambda n: {"j": n}), "neither a variable nor a witness"),
        (lambda: outcome(lambda n, k: n == k, n=COUNT, witness=lambda n: n), "not a dict"),
        (lambda: Whole(10, tested_up_to=5), "nothing to test"),
        (lambda: SequenceOf(checked_length=0), "at least 1"),
        (lambda: HasAnswer(Partition((1, 1)), True), "'yes' or 'no'"),
    ],
)
def test_a_malformed_lemma_is_an_error(declare, message):
    with pytest.raises(CertifyError, match=message):
        declare()


@pytest.mark.parametrize("holds", [lambda call: call % 2 == 0, lambda call: call < 6])
def test_a_statement_with_state_is_an_error(holds):
    calls = count()
    with pytest.raises(CertifyError, match="must not keep state"):
        outcome(lambda n: holds(next(calls)))


def test_empty_lists_of_claims_establish_nothing():
    assert outcome(lambda n: [], None).verdict == "unknown"


def test_recurrences_must_be_well_founded():
    def late(i):
        return if_then_else(i >= 100, i + 1, 0)

    loop = recurrence(0)(lambda previous, i: loop(late(i)) + 1)
    ping = recurrence(0)(lambda previous, i: pong(late(i)) + 1)
    pong = recurrence(0)(lambda previous, i: ping(late(i)))
    hidden = recurrence(0)(lambda previous, i: loop(i))
    for function in (loop, ping, hidden):
        assert "may not be well founded" in outcome(partial(lambda f, n: f(n) == f(n), function)).notes[0]


def test_calls_at_smaller_counts_are_well_founded():
    fibonacci = recurrence(1)(lambda previous, i: previous + fibonacci(i - 1))
    ping = recurrence(0)(lambda previous, i: pong(i + 1))
    pong = recurrence(0)(lambda previous, i: ping(i) + 1)
    few = Whole(0, tested_up_to=4)
    assert outcome(lambda n: fibonacci(n + 1) == fibonacci(n) + fibonacci(n - 1), n=few).verdict == "proved"
    assert outcome(lambda n: ping(n + 1) == pong(n + 1), n=few).verdict == "proved"


def test_a_division_by_zero_is_an_obligation_wherever_it_is():
    broken = recurrence(0)(lambda previous, i: previous + 0 * (1 // (i - FAR)))
    nested = recurrence(0)(lambda previous, i: previous + 0 * broken(i))
    for result in (
        outcome(lambda n: broken(n) == 0, induct),
        outcome(lambda n: nested(n) == 0, induct),
        outcome(lambda n: n >= 0, n=COUNT, given=lambda n: broken(n) == 0),
        outcome(lambda n, k: k == k, n=COUNT, witness=lambda n: {"k": 1 // (n - FAR)}),
        outcome(lambda n: n >= 0, lambda proof, n: proof.use(lemma(n=COUNT)(lambda n: broken(n) * 0 == 0), n)),
    ):
        assert result.verdict == "verified"
        assert "no divisor is 0" in result.notes[0]


def test_a_recurrence_that_divides_safely_needs_no_more_steps():
    shares = recurrence(0)(lambda previous, i, m: previous + 10 // (i + m))
    result = outcome(lambda n, m: shares(n + 1, m) == shares(n, m) + 10 // (n + m), n=COUNT, m=Whole(1))
    assert result.verdict == "proved"


gcd = opaque(math.gcd)


@pytest.mark.parametrize(
    ("function", "more"),
    [
        (lambda a, b: implies(b != 0, a == a // b * b + a % b), {}),
        (lambda a, b: any_of((b == 0, abs(a % b) < abs(b))), {}),
        (lambda a, b: implies(gcd(a, b) != 0, a % gcd(a, b) == 0), {}),
        (lambda a, b: implies(b != 0, Fraction(a, b) * b == a), {}),
        (lambda a, b: a // b * b == a, {"given": lambda a, b: all_of((b != 0, a % b == 0))}),
        (lambda a, b, k: k * b == a * b, {"witness": lambda a, b: {"k": a * b // b}}),
    ],
)
def test_a_guarded_divisor_refutes_nothing(function, more):
    result = outcome(function, a=Whole(-2, 2), b=Whole(-2, 2), **more)
    assert result.verdict == "unknown"
    assert "given=lambda b: b != 0" in result.notes[0]


def test_a_guard_hides_no_counterexample_and_an_unguarded_divisor_refutes():
    guarded = lemma(b=Whole())(lambda b: implies(b != 0, 12 % b == 0))
    assert abs(check_lemma(guarded, examples=0).counterexamples[0].values["b"]) == 5
    broken = recurrence(0)(lambda previous, i: previous + abs(1 // (i - 2)))
    assert "ZeroDivisionError" in outcome(lambda n: broken(n) < 50).counterexamples[0].message


def test_an_overflow_refutes_nothing():
    assert outcome(lambda n: math.exp(n) > 0, n=Whole(1000)).verdict == "unknown"


def test_a_wrong_witness_refutes_nothing_where_others_cannot_be_tried():
    def catching(n, k):
        try:
            return bool(k == n)
        except Exception:
            return False

    for function in (catching, lambda n, k: HasAnswer(Partition((1, k)), "yes")):
        assert outcome(function, n=COUNT, witness=lambda n: {"k": n + 2}).verdict == "unknown"


@descent(start=0)
def halvings(n):
    return 1 + halvings(n // 2)


def proved_by_unfolding(statement, *functions):
    def steps(proof, n):
        proof.unfold(*functions)
        proof.induct("n", n=n // 2)

    statement.proof(steps)
    return check_lemma(statement, examples=20)


def test_a_descent_is_computed_on_huge_numbers_and_unfolded_on_request():
    assert halvings(10**40) == (10**40).bit_length()
    verdicts = [
        proved_by_unfolding(lemma(n=Whole(0))(lambda n: halvings(n) <= n), *functions).verdict
        for functions in ([halvings], [])
    ]
    assert verdicts == ["proved", "verified"]


def test_a_descent_that_does_not_descend_proves_nothing():
    @descent(start=0)
    def stuck(n):
        return if_then_else(n == FAR, 1, 0) + stuck(if_then_else(n == FAR, n, 0))

    outcome = proved_by_unfolding(lemma(n=Whole(0))(lambda n: stuck(n) == 0), stuck)
    assert outcome.verdict != "proved"


def test_a_descent_must_not_divide_by_zero():
    @descent(start=0)
    def quotient(n):
        return 0 * (1 // (n - FAR))

    assert proved_by_unfolding(lemma(n=Whole(0))(lambda n: quotient(n) == 0), quotient).verdict != "proved"


def test_only_a_descent_can_be_unfolded():
    with pytest.raises(CertifyError, match="descent"):
        proved_by_unfolding(lemma(n=Whole(0))(lambda n: n >= 0), abs)
