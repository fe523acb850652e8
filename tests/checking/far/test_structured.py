"""Faults that need a large planar graph, tree or matrix, many classes, or an odd fraction."""

import json
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import certify
from certify import Certificate, Subset, check, fields, reduction
from certify.checking.pasteable import python_text
from certify.evidence.certificates import counterexample_certificate, write_certificate
from certify.problems import Clique, IndependentSet, MulticoloredClique, SubsetSum, VertexCover
from certify.solving.definition import Definition
from tests.support.commands import run


def same(solution):
    return solution


@dataclass(frozen=True)
class PlanarCover(VertexCover):
    edges: tuple = fields.pairs("vertices", planar=True, max_degree=4)


@dataclass(frozen=True)
class TreeSet(certify.Problem):
    tree: nx.Graph = fields.graph(tree=True)  # noqa: RUF009
    k: int = fields.whole(0)

    def candidates(self):
        return Subset(self.tree.nodes)

    def accepts(self, chosen):
        return len(chosen) >= self.k and not any(u in chosen and v in chosen for u, v in self.tree.edges)


@dataclass(frozen=True)
class MarkedCover(certify.Problem):
    vertices: tuple = fields.labels()
    edges: tuple = fields.pairs("vertices", bipartite=True)
    marked: tuple = fields.subset("edges")
    k: int = fields.whole(0)

    def candidates(self):
        return Subset(self.vertices)

    def accepts(self, chosen):
        return len(chosen) <= self.k and all(u in chosen or v in chosen for u, v in self.marked)


@dataclass(frozen=True)
class Apart(certify.Problem):
    """Are there k points, no two at distance 0?"""

    distance: tuple = fields.matrix(symmetric=True, zero_diagonal=True)
    k: int = fields.whole(0, listed=range(5))

    def candidates(self):
        return Subset(range(len(self.distance)))

    def accepts(self, chosen):
        pairs = combinations(range(len(self.distance)), 2)
        return len(chosen) >= self.k and all(
            self.distance[i][j] or i not in chosen or j not in chosen for i, j in pairs
        )


@dataclass(frozen=True)
class Shares(certify.Problem):
    sizes: tuple = fields.list_of(fields.fraction(above=0, most=1))
    goal: Fraction = fields.fraction(0)  # noqa: RUF009

    def candidates(self):
        return Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return sum(self.sizes[i] for i in chosen) == self.goal


@dataclass(frozen=True)
class Equations(certify.Problem):
    unknowns: int = fields.count()
    a: tuple = fields.matrix(columns="unknowns", entry=fields.whole(-3, 3))
    b: tuple = fields.numbers(length="a")

    def candidates(self):
        return certify.Integers([2] * self.unknowns)

    def accepts(self, x):
        return all(sum(c * v for c, v in zip(row, x, strict=True)) == b for row, b in zip(self.a, self.b, strict=True))


@reduction(Equations, Equations)
def blanks_a_far_corner(source):
    a = [[c if i < 8 or j < 15 else 0 for j, c in enumerate(row)] for i, row in enumerate(source.a)]
    return Certificate(replace(source, a=a), same, same)


@reduction(PlanarCover, VertexCover)
def forgets_late_edges(graph):
    return Certificate(VertexCover(graph.vertices, graph.edges[:100], graph.k), same, same)


@reduction(TreeSet, IndependentSet)
def wraps_late_vertices(source):
    place = {v: i % 50 for i, v in enumerate(source.tree)}
    target = IndependentSet(len(place), [(place[u], place[v]) for u, v in source.tree.edges], source.k)
    return Certificate(target, lambda chosen: {place[v] for v in chosen})


@reduction(MarkedCover, VertexCover)
def forgets_late_marks(graph):
    return Certificate(VertexCover(graph.vertices, graph.marked[:9], graph.k), same, same)


@reduction(Apart, IndependentSet)
def reads_few_columns(source):
    n = len(source.distance)
    edges = [(i, j) for i in range(n) for j in range(i + 1, n) if j >= 20 or not source.distance[i][j]]
    return Certificate(IndependentSet(n, edges, source.k), same, same)


@reduction(Shares, SubsetSum)
def scales_by_a_constant(source):
    return Certificate(SubsetSum([int(x * 720720) for x in source.sizes], int(source.goal * 720720)), same, same)


@reduction(MulticoloredClique, Clique)
def separates_few_classes(graph):
    inside = {pair for members in graph.classes[:3] for pair in combinations(members, 2)}
    target = Clique(graph.vertices, [edge for edge in graph.edges if edge not in inside], len(graph.classes))
    return Certificate(target, same, same)


@pytest.mark.parametrize(
    ("subject", "shows"),
    [
        (forgets_late_edges, lambda x: len(x.edges) > 100 and nx.is_planar(x.to_networkx())),
        (wraps_late_vertices, lambda x: len(x.tree) == 51 and nx.is_tree(x.tree)),
        (forgets_late_marks, lambda x: 9 < len(x.marked) < 20),
        (reads_few_columns, lambda x: len(x.distance) == 21),
        (blanks_a_far_corner, lambda x: len(x.a) > 8 and x.unknowns > 15),
        (scales_by_a_constant, lambda x: any(720720 % size.denominator for size in (*x.sizes, x.goal))),
        (separates_few_classes, lambda x: len(x.classes) == 4),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_fault_past_the_bound_is_found_and_shrunk(subject, shows):
    # Few draws are long in both dimensions at once, so the corner takes the default work.
    report = check(subject, max_size=2, examples=50 if subject is blanks_a_far_corner else 10)
    assert report.verdict == "refuted", str(report)
    assert shows(report.failures[0].source), python_text(report.failures[0].source)


@pytest.mark.parametrize("problem", [PlanarCover, TreeSet, MarkedCover, Apart, Shares, MulticoloredClique])
def test_a_right_reduction_is_not_accused(problem):
    subject = reduction(problem, problem)(lambda source: Certificate(replace(source), same, same))
    report = check(subject, max_size=3, examples=3)
    assert report.verdict == "verified", str(report)
    assert report.instances.yes and report.instances.no


def test_a_definition_on_a_declared_networkx_graph_is_read():
    path = nx.path_graph(60)
    assert [certify.solve(TreeSet(path, k)).answer for k in (30, 31)] == ["yes", "no"]
    definition = Definition(TreeSet(path, 30))
    definition.formula(definition.space)
    assert (definition.unread, len(definition.traced_at)) == (None, 1)


def test_a_target_outside_its_class_is_malformed():
    @reduction(VertexCover, PlanarCover)
    def as_it_is(graph):
        return PlanarCover(graph.vertices, graph.edges, graph.k)

    (failure,) = check(as_it_is, instances=[VertexCover(5, combinations(range(5), 2), 4)]).failures
    assert (failure.kind, "without a crossing" in failure.message) == ("malformed-target", True)


def test_a_counterexample_with_fractions_has_a_certificate(tmp_path):
    source = Shares([Fraction(1, 17)], Fraction(720720 // 17, 720720))
    (failure, *_) = check(scales_by_a_constant, instances=[source]).failures
    write_certificate(tmp_path / "found.json", counterexample_certificate([("scaling", failure)]))
    assert json.loads((tmp_path / "found.json").read_text())["cases"][0]["source"]["instance"]["sizes"] == ["1/17"]
    result = run("verify", tmp_path / "found.json", "--problems", __file__)
    assert result.exit_code == 0, result.output
