"""A trace on a model's solution speaks for others only under the same conditions as on any other problem."""

from dataclasses import dataclass

import pytest

from certify import Certificate, Integers, Model, Problem, check, reduction, subset_where
from certify.models.reading import cases_of_model

#: A real copy of a set of these begins with 48, and one made member by member with 2.
KEYS = (54, 24, 48, 56, 26, 2, 16)


@dataclass(frozen=True)
class Zero(Problem):
    def candidates(self):
        return Integers([2])

    def accepts(self, x):
        return x[0] == 0


@dataclass(frozen=True)
class Label:
    bad: int

    def is_bad(self, value):
        return type(value) is int and value == self.bad


def by_its_labels(x):
    return (int(any(label.is_bad(value) for label, value in x.items())),)


def _without_source():
    """Code that cannot be read is traced as it stands."""
    text = "lambda x: (int(x[list(set(subset_where({k: x[k] != 599 for k in KEYS})))[0]] == 437),)"
    return eval(text, {"subset_where": subset_where, "KEYS": KEYS})


FIRST = next(iter(set(frozenset(KEYS))))
WRONG_AT_ONE_VALUE = [
    (Model({Label(437): ("integer", 0, 599), Label(-1): "binary"}), by_its_labels),
    (Model({k: ("integer", 0, 599 if k == FIRST else 0) for k in KEYS}), _without_source()),
]


@pytest.mark.parametrize(("model", "backward"), WRONG_AT_ONE_VALUE)
def test_what_a_trace_would_miss_is_found(model, backward):
    wrong = reduction(Zero, Model)(lambda source: Certificate(model, backward=backward))
    report = check(wrong, instances=[Zero()])
    assert [(failure.kind, 437 in failure.solution.values()) for failure in report.failures] == [("backward", True)]


@pytest.mark.parametrize(("model", "backward"), WRONG_AT_ONE_VALUE)
def test_the_cases_have_every_image(model, backward):
    cases = cases_of_model(model, backward, backward, Zero().candidates().canonical)
    assert {case.image for case in cases} == {(0,), (1,)}
