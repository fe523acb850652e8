"""What `accepts` may return, and that the verifier reads it by that rule."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
import sympy

import certify
from certify.core.acceptance import accepts, read_outcome
from certify.core.errors import DefinitionError
from certify.evidence import verify
from certify.evidence.certificates import certificate, write_certificate


@dataclass(frozen=True)
class Touching(certify.Problem):
    edges: tuple = ()

    def candidates(self):
        return certify.Subset(range(2))

    def accepts(self, chosen):
        return np.all([u in chosen or v in chosen for u, v in self.edges])

    def guarded(self, chosen):
        return self.edges and all(u in chosen for u, _ in self.edges)

    def conditions(self, chosen):
        return tuple(u in chosen for u, _ in self.edges)


def defined_by(function):
    return type("Mine", (Touching,), {"accepts": function})()


def through_a_name(self, chosen):
    fine = chosen and len(chosen) < 2
    return fine


def appending(self, chosen):
    found = []
    for u in chosen:
        found.append(u > 0)
    return len(chosen) < 2 and found


@pytest.mark.parametrize("kind", [bool, int, float, Fraction, np.bool_, np.int8, np.array, sympy.S, sympy.Integer])
def test_booleans_and_numbers_are_answers(kind):
    assert read_outcome(Touching(), kind(True)) is True
    assert read_outcome(Touching(), kind(False)) is False


@pytest.mark.parametrize(
    "outcome",
    [
        *(None, {False}, {0: False}, (False,), [True], iter(()), "no", float("nan"), len, object()),
        *(np.array([True, False]), np.array([]), sympy.Symbol("x") > 0, set(), (), ""),
    ],
    ids=lambda outcome: type(outcome).__name__,
)
def test_anything_else_is_an_error_at_the_users_line(outcome):
    with pytest.raises(DefinitionError, match=r"(?s)not True or False.*test_acceptance.py:\d+: def accepts"):
        read_outcome(Touching(), outcome)


@pytest.mark.parametrize(
    "function",
    [
        Touching.guarded,
        through_a_name,
        lambda self, chosen: self.guarded(chosen),
        lambda self, chosen: chosen & {1} and chosen.issubset({1}),
        eval("lambda self, chosen: self.edges and all(u in chosen for u, _ in self.edges)"),
    ],
)
def test_an_empty_guard_is_a_no(function):
    assert accepts(defined_by(function), frozenset()) is False


@pytest.mark.parametrize(
    "function",
    [
        Touching.conditions,
        appending,
        lambda self, chosen: {u > 0 for u in chosen},
        lambda self, chosen: len(chosen) < 2 and self.conditions(chosen),
        eval("lambda self, chosen: [any(edge) for edge in self.edges]"),
    ],
)
def test_an_empty_collection_of_conditions_is_no_answer(function):
    with pytest.raises(DefinitionError):
        accepts(defined_by(function), frozenset())


def test_the_verifier_reads_by_the_same_rule(tmp_path):
    def verified(instance, **claim):
        write_certificate(tmp_path / "c.json", certificate("answer", instance=instance.to_json(), **claim))
        return verify(tmp_path / "c.json", problems=[type(instance)]).status

    assert verified(Touching(((0, 1),)), answer="yes", solution=[1]) == "accepted"
    assert verified(Touching(((0, 1),)), answer="yes", solution=[]) == "rejected"
    with pytest.raises(DefinitionError):
        verified(defined_by(Touching.conditions), answer="no", reason={"kind": "exhaustion"})
