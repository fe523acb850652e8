"""Names and numbers that two things share, where random instances keep their answers."""

from itertools import combinations
from random import Random

import pytest

from certify import check, reduction, solve
from certify.checking.far.regularities import Regularities
from certify.problems import (
    Coloring,
    DominatingSet,
    IndependentSet,
    Satisfiability,
    SetCover,
    ThreeSatisfiability,
    VertexCover,
)


def edges_named(name):
    @reduction(VertexCover, SetCover, max_size=2)
    def construct(graph):
        names = dict(zip(graph.edges, (name(i, j) for i, j in graph.numbered_edges), strict=True))
        sets = [{names[edge] for edge in graph.edges if v in edge} for v in graph.vertices]
        return SetCover(list(dict.fromkeys(names.values())), sets, graph.k)

    return construct


def literals_named(name):
    @reduction(ThreeSatisfiability, IndependentSet, max_size=2)
    def construct(formula):
        nodes = {name(i, x): (i, x) for i, clause in enumerate(formula.clauses, start=1) for x in clause}
        pairs = combinations(nodes.items(), 2)
        edges = [(a, b) for (a, (i, x)), (b, (j, y)) in pairs if i == j or x == -y]
        return IndependentSet(list(nodes), edges, len(formula.clauses))

    return construct


@reduction(VertexCover, DominatingSet, precondition=lambda g: g.is_simple() and all(g.neighbors.values()), max_size=2)
def labels_glued(graph):
    names = {(u, v): f"edge {u}{v}" for u, v in graph.edges}
    added = [(end, name) for edge, name in names.items() for end in edge]
    return DominatingSet([*graph.vertices, *dict.fromkeys(names.values())], [*graph.edges, *added], graph.k)


@pytest.mark.parametrize(
    "subject",
    [
        labels_glued,
        literals_named(lambda i, x: f"{i}{x}"),
        pytest.param(edges_named(lambda i, j: f"{i}{j}"), marks=pytest.mark.slow),
        pytest.param(edges_named(lambda i, j: (i << 8) | j), marks=pytest.mark.slow),
    ],
)
def test_a_shared_name_is_turned_into_a_wrong_answer(subject):
    (failure,) = check(subject).failures
    assert solve(failure.source).answer != solve(subject(failure.source).target).answer


@pytest.mark.slow
@pytest.mark.parametrize("subject", [edges_named(lambda i, j: f"{i},{j}"), literals_named(lambda i, x: (i, x))])
def test_distinct_names_get_no_warning(subject):
    report = check(subject)
    assert (report.verdict, report.warnings) == ("verified", [])


def test_a_shortfall_that_changes_no_answer_is_a_warning():
    @reduction(Coloring, Satisfiability, max_size=2)
    def by_tens(graph):
        colors, vertices = range(1, graph.colors + 1), range(len(graph.vertices))
        clauses = [[10 * v + c for c in colors] for v in vertices]
        clauses += [[-10 * u - c, -10 * v - c] for u, v in graph.numbered_edges for c in colors]
        return Satisfiability(10 * len(vertices) + graph.colors, clauses)

    assert any("may collide" in warning for warning in check(by_tens, examples=20).warnings)


def test_only_counts_that_follow_a_polynomial_can_fall_short():
    random, regularities = Random(0), Regularities()
    while not regularities.is_settled:
        n, m = random.randint(1, 9), random.randint(1, 9)
        regularities.learn({"n": n, "m": m}, {"pairs": n * (n - 1) // 2 + m, "least": min(n, m)})
    assert regularities.missing({"n": 100, "m": 7}, {"pairs": 4957, "least": 0}) == {}
    assert regularities.missing({"n": 100, "m": 7}, {"pairs": 4955, "least": 0}) == {"pairs": 2}
    assert regularities.missing({"n": 100, "m": 7}, {"pairs": 5000, "least": 0}) == {}
