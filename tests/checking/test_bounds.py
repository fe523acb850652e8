"""Size bounds on measures of either sign."""

from dataclasses import dataclass, replace
from itertools import product

import pytest

import certify
from certify import problems
from certify.core.bounds import Bound, is_never_negative
from certify.core.jsonform import fields_of


@dataclass(frozen=True)
class Goal(certify.Problem):
    k: int
    items: tuple[int, ...] = ()

    def candidates(self):
        return certify.Integers([1])

    def accepts(self, solution):
        return True


@pytest.mark.parametrize(("bound", "verdict"), [("Max(k, 0)", "verified"), ("Min(k, 0)", "refuted")])
def test_a_bound_is_evaluated_at_a_negative_measure(bound, verdict):
    to_zero = certify.reduction(Goal, Goal, size={"k": bound})(lambda source: Goal(0))
    assert certify.check(to_zero, instances=[Goal(-3)]).verdict == verdict


@pytest.mark.parametrize(
    ("written", "composes"),
    [
        *[(text, False) for text in ("k**2", "items - k", "Max(-k, 0)", "sqrt(k**2)", "k * (k + items)")],
        *[(text, True) for text in ("2 * k + 1", "k**3", "k * items", "Max(k, 0)**2", "items**2 + k", "2**k")],
    ],
)
def test_a_composed_bound_is_never_below_the_steps_own(written, composes):
    own = Bound(written)
    composed = own.after({"k": Bound("a"), "items": Bound("b")}, Goal)
    assert (composed is not None) == composes
    for k, items, more_k, more_items in product(range(-3, 3), range(3), range(3), range(3)) if composes else ():
        assert own.at({"k": k, "items": items}) <= composed.at({"a": k + more_k, "b": items + more_items})


def test_a_users_own_measure_may_be_negative():
    @dataclass(frozen=True)
    class Shifted(problems.Partition):
        shift: int = 0

    class Measured(problems.Partition):
        def measures(self):
            return {"sizes": -1}

    assert is_never_negative(Shifted, "sizes")
    assert not is_never_negative(Shifted, "shift")
    assert not is_never_negative(Measured, "sizes")


def test_built_in_problems_refuse_the_negative_numbers_that_chains_rule_out():
    for problem in vars(problems).values():
        if isinstance(problem, type) and problem.__module__.startswith("certify.problems."):
            instance = next(each for size in (2, 3, 1) for each in problem.instances(size))
            for name, value in fields_of(instance).items():
                if type(value) is int and name in instance.measures() and is_never_negative(problem, name):
                    with pytest.raises(ValueError):
                        replace(instance, **{name: -1})


def test_a_chain_keeps_a_square_only_over_a_measure_that_cannot_be_negative():
    @dataclass(frozen=True)
    class Count(Goal):
        k: int = certify.fields.whole(0)

    def chain(middle, lower):
        first = certify.reduction(Goal, middle, size={"k": "k"})(lambda source: middle(lower(source.k)))
        return first >> certify.reduction(middle, Goal, size={"k": "k**2"})(lambda source: Goal(source.k**2))

    signed, unsigned = chain(Goal, lambda k: k - 5), chain(Count, lambda k: k - 1)
    assert [certify.check(each, instances=[Goal(1)]).verdict for each in (signed, unsigned)] == ["verified"] * 2
    assert (list(signed.bounds), list(unsigned.bounds)) == ([], ["k"])
