"""What is proved, and above all what is not."""

from dataclasses import replace

import pytest

from certify import (
    CandidateOf,
    CertifyError,
    Gadget,
    InstanceOf,
    Whole,
    all_of,
    any_of,
    check_algebra,
    check_gadget,
    check_lemma,
    count,
    implies,
    lemma,
    recurrence,
)
from certify.problems import Coloring, IndependentSet
from certify.proving.lemmas.proof import NotProved, derive
from certify.proving.lemmas.statements import call_with
from certify.reductions.jacobs_longo.binary_coding_to_windows import PrimeGadget
from proofs.windows_scheduling import arithmetic, lemma_05, lemma_09, lemma_15, lemma_17, theorem_16

COUNT = Whole(0, tested_up_to=20)


@recurrence(start=0)
def triangle(previous, i):
    return previous + i + 1


def gauss(steps, exception=None):
    """Holds wherever tests look, if `exception` is out of their sight."""

    @lemma(n=COUNT)
    def closed_form(n):
        return all_of((2 * triangle(n) == n * (n + 1), n != (exception or -1)))

    closed_form.steps = steps
    return closed_form


def verdict(statement, **options):
    return check_lemma(statement, examples=30, step_timeout=3, **options).verdict


def test_induction_proves_and_its_absence_only_verifies():
    assert verdict(gauss(lambda proof: proof.induct("n"))) == "proved"
    assert verdict(gauss(None)) == "verified"


def test_true_side_facts_are_no_proof():
    outcome = check_lemma(gauss(lambda proof, n: [proof.have(n + 1 > n), proof.have(triangle(0 * n + 1) == 1)]))
    assert outcome.verdict == "verified"
    assert "the statement does not follow" in outcome.notes[0]


FAR = 987654321987


@pytest.mark.parametrize(
    "steps",
    [
        lambda proof: proof.induct("n"),
        lambda proof, n: proof.induct("n", n=n),
        lambda proof, n: proof.induct("n", n=n + 1),
        lambda proof, n: [proof.induct("n"), proof.have(n != FAR)],
        lambda proof, n: proof.have(False),
        lambda proof, n: proof.use(gauss(None, FAR), n),
        lambda proof, n: proof.use(gauss(lambda inner: None, FAR), n),
        lambda proof, n: n == FAR or proof.induct("n"),
    ],
)
def test_a_false_lemma_is_never_proved(steps):
    assert verdict(gauss(steps, exception=FAR)) == "verified"


def catching_a_division(n):
    try:
        return 0 * (1 // (n - FAR)) == 0
    except ZeroDivisionError:
        return False


def catching_a_branch(n):
    try:
        return bool(n != FAR)
    except Exception:
        return True


@pytest.mark.parametrize("function", [catching_a_division, catching_a_branch, lambda n: 0 * (1 // (n - FAR)) == 0])
def test_a_statement_that_raises_or_catches_at_one_far_point_is_not_proved(function):
    statement = lemma(n=Whole())(function)
    statement.steps = lambda proof: None
    assert verdict(statement) == "verified"


def test_a_lemma_cannot_rest_on_itself():
    first, second = gauss(None, FAR), gauss(None, FAR)
    first.steps, second.steps = (lambda proof, n: proof.use(second, n)), (lambda proof, n: proof.use(first, n))
    assert "circular" in check_lemma(first).notes[0]


def test_induction_needs_a_floor():
    statement = lemma(n=Whole())(lambda n: n != FAR)
    statement.steps = lambda proof: proof.induct("n")
    with pytest.raises(CertifyError, match="least value"):
        check_lemma(statement)


def test_hypotheses_must_be_satisfiable():
    vacuous = lemma(n=Whole(), given=lambda n: n * n < 0)(lambda n: n == 5)
    vacuous.steps = lambda proof: None
    assert verdict(vacuous) == "unknown"
    idle_step = gauss(lambda proof, n: [proof.induct("n"), proof.use(arithmetic.product_is_positive, -1 - n, 1)])
    assert "may be vacuous" in check_lemma(idle_step).notes[0]


def test_a_false_textbook_fact_proves_nothing():
    false = lemma(n=Whole(), assumed="a wish")(lambda n: n < 0)
    statement = gauss(lambda proof, n: proof.use(false, n), FAR)
    assert "a wish, which it takes as given, is refuted" in check_lemma(statement).notes[0]


def test_division_keeps_pythons_meaning_for_negative_and_zero_divisors():
    def with_proof(statement):
        statement.steps = lambda proof: None
        return verdict(statement)

    assert with_proof(lemma(a=Whole(), b=Whole(most=-1))(lambda a, b: a % b <= 0)) == "proved"
    assert with_proof(lemma(a=Whole(), b=Whole())(lambda a, b: a == a // b * b + a % b)) == "refuted"


def test_counterexamples_are_found_among_huge_and_negative_numbers():
    (example,) = check_lemma(lemma(n=Whole())(lambda n: n > -(10**30))).counterexamples
    assert example.values["n"] <= -(10**30)


def test_z3_finds_within_bounds_what_sampling_misses():
    statement = lemma(a=Whole(), b=Whole())(lambda a, b: any_of((a != 7717, b != -4099)))
    assert verdict(statement) == "verified"
    assert check_lemma(statement, bound=10_000).counterexamples[0].values == {"a": 7717, "b": -4099}


def test_a_wrong_witness_refutes_only_if_there_is_no_other():
    def halves(step, witness):
        return verdict(lemma(n=Whole(), witness=witness)(lambda n, k: step * n == 2 * k))

    assert halves(2, lambda n: {"k": n}) == "verified"
    assert halves(2, lambda n: {"k": n + 1}) == "unknown"
    assert halves(3, lambda n: {"k": n}) == "refuted"


def test_a_statement_that_is_always_truthy_is_refused():
    with pytest.raises(CertifyError, match="not True or False"):
        check_lemma(lemma(n=Whole())(lambda n: (n > 0, n < 0)))


def test_lemmas_over_instances_cover_every_candidate():
    @lemma(graph=InstanceOf(IndependentSet, max_size=3), chosen=CandidateOf("graph"))
    def every_solution_is_small(graph, chosen):
        return implies(graph.accepts(chosen), count(chosen) < 3)

    (example,) = check_lemma(every_solution_is_small).counterexamples
    assert example.values == {"graph": IndependentSet(3, (), 0), "chosen": {0, 1, 2}}


@pytest.mark.parametrize(
    "statement",
    [
        lemma_05.base_m_digits,
        lemma_09.residue_vector_is_unique,
        lemma_15.congruent_jobs_collide,
        arithmetic.product_is_coprime,
    ],
)
def test_the_papers_proofs_need_their_last_step(statement):
    def all_but_the_last(proof, *_):
        call_with(statement.steps, proof._values, proof)
        proof.steps.pop()

    assert derive(statement, 20).obligations
    with pytest.raises(NotProved):
        derive(replace(statement, steps=all_but_the_last), 1)


def test_a_gadget_must_have_exactly_its_behaviours():
    path = Coloring(tuple("abc"), (("a", "b"), ("b", "c")), 2)

    def outcome(instance, intended):
        return check_gadget(Gadget(instance, lambda color: (color["a"], color["c"]), intended))

    assert outcome(path, [(0, 0), (1, 1)]).verdict == "verified"
    assert "unintended behaviour (1, 1)" in str(outcome(path, [(0, 0)]))
    assert "intended behaviour (0, 1)" in str(outcome(path, [(0, 0), (1, 1), (0, 1)]))
    assert outcome(replace(path, colors=1), [(0, 0)]).verdict == "refuted"


def test_the_papers_gadgets_fail_in_isolation_where_the_audit_says_so():
    assert check_gadget(theorem_16.isolated(PrimeGadget(0, 2, 5), lacking=0)).verdict == "refuted"
    assert check_gadget(theorem_16.isolated(PrimeGadget(0, 5, 7), holders=0)).verdict == "refuted"
    assert check_gadget(lemma_17.isolated(4, 4, 2, lemma_17.PrintedGadget)).verdict == "refuted"
    assert check_gadget(lemma_17.isolated(5, 6, 0, lemma_17.PrintedGadget)).verdict == "refuted"


def test_sympy_proves_only_what_holds_for_all_values():
    import sympy

    n = sympy.Symbol("n", positive=True)
    relations = [(n, "<", n + 1), (n + 1, "<=", n), (n, "<=", n**2), (sympy.Limit(n, n, sympy.oo), "<=", 5)]
    assert [check_algebra("", relation).verdict for relation in relations] == [
        "proved",
        "refuted",
        "unknown",
        "unknown",
    ]
