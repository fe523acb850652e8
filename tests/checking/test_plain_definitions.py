"""Definitions in ordinary Python, which branch, get the same answers and the same guarantees."""

from dataclasses import dataclass

import pytest

from certify import Assignment, Certificate, Integers, Ordering, Problem, Subset, check, reduction
from certify.problems import HamiltonianCircuit, VertexCover
from certify.symbolic.backtracking import accepted_coordinates
from certify.symbolic.monitor import Monitor
from tests.support.commands import example
from tests.support.toys import keep

DEFINITIONS = [
    (
        Ordering("abcde"),
        lambda x: all((x[i - 1], x[i]) not in {("a", "b"), ("c", "a"), ("d", "e")} for i in range(len(x))),
    ),
    (Ordering("abcde"), lambda x: all(a < b or b == "c" for a, b in zip(x, x[1:] + x[:1], strict=True) if a != "e")),
    (Ordering(range(5)), lambda x: x[3] == 0 or (isinstance(x, tuple) and x.index(2) < 2 and x[::-1][0] != 1)),
    (Integers([3, 4, 2, 3]), lambda x: x[1] > 1 and (x[0] == 0 or sum(x) % 2 == 0 or x == (1, 2, 0, 0))),
    (Integers([3, 4, 2, 3]), lambda x: bool(x[2:]) and 3 in x and [*x, 1][2] == 1),
    (Assignment({"a": 3, "b": 3, "c": 2}), lambda x: x["c"] == 0 and (x["a"] != x.get("b") or max(x.values()) == 2)),
    (Subset("abcde"), lambda x: ("a" in x or "z" in x) and ("b" not in x or len(x | {"c"}) == 3)),
    (Subset("abcde"), lambda x: True),
]


@pytest.mark.parametrize(("space", "accepts"), DEFINITIONS)
def test_backtracking_finds_exactly_the_solutions(space, accepts):
    expected = [point for point in space.all_coordinates() if accepts(space.solution(point))]
    assert expected
    assert sorted(accepted_coordinates(space, Monitor(accepts), accepts, lambda x: bool(accepts(x)))) == expected


@dataclass(frozen=True)
class Circuit(Problem):
    vertices: tuple
    arcs: frozenset

    def candidates(self):
        return Ordering(self.vertices)

    def accepts(self, order):
        return all((order[i - 1], order[i]) in self.arcs for i in range(len(order)))


def circuit(graph):
    return Circuit(graph.vertices, frozenset(graph.arcs))


def test_a_gadget_of_fifteen_vertices_is_refuted_from_a_definition_that_branches():
    faulty = example("known_faults.py", "cover_to_circuit")
    plain = reduction(VertexCover, Circuit, precondition=lambda graph: len(graph.edges) > 0 and graph.k > 0)(
        lambda g: circuit(faulty(g).target)
    )
    (failure,) = check(plain, fail_fast=True, step_timeout=60).failures
    assert (failure.kind, len(failure.target.vertices)) == ("yes-to-no", 15)


def test_every_circuit_of_a_large_ring_is_covered():
    ring = circuit(HamiltonianCircuit(14, [(i, (i + 1) % 14) for i in range(14)]))

    def verdict(forward):
        return check(reduction(Circuit, Circuit)(lambda s: Certificate(s, forward, keep)), instances=[ring]).verdict

    assert verdict(lambda order: order[::-1]) == "verified"
    assert verdict(lambda order: order[1:] if order[:2] == (9, 8) else order) == "refuted"
