"""Each kind and option is read as what it means, or refused by name."""

from dataclasses import dataclass, replace

import pytest

import certify
from certify import Certificate, Subset, fields, prove, reduction
from certify.problems import MulticoloredClique, VertexCover
from certify.proving.kernel.deciding import EFFORTS
from tests.proving.test_false_proofs import kernel_proves


def same(solution):
    return solution


def proof_of(subject):
    return prove(subject, max_size=2, examples=0)


def cover_on(**options):
    @dataclass(frozen=True)
    class Narrow(VertexCover):
        edges: tuple = fields.pairs("vertices", **options)

    return Narrow


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"planar": True}, "a planar graph"),
        ({"bipartite": True}, "a bipartite graph"),
        ({"max_degree": 3}, "a graph of degree at most 3"),
        ({"forest": True}, "a forest"),
    ],
)
def test_a_class_of_graphs_may_be_the_source_but_not_the_target(options, name):
    narrow, simple = cover_on(**options), cover_on()

    @reduction(narrow, simple)
    def widening(graph):
        return Certificate(simple(graph.vertices, graph.edges, graph.k), same, same)

    @reduction(simple, narrow)
    def narrowing(graph):
        return Certificate(narrow(graph.vertices, graph.edges, graph.k), same, same)

    assert proof_of(widening).verdict == "proved"
    report = proof_of(narrowing)
    assert report.verdict != "proved"
    assert f"the field `edges`, which must be shown to form {name}" in str(report)


@dataclass(frozen=True)
class Weighed(certify.Problem):
    vertices: tuple = fields.labels()
    edges: tuple = fields.pairs("vertices")

    def candidates(self):
        return Subset(self.vertices)

    def accepts(self, chosen):
        return len(chosen) > 1


@pytest.mark.parametrize(
    ("kind", "value", "name"),
    [
        (fields.weights("edges", fields.fraction(0)), lambda x: {edge: 1 for edge in x.edges}, "a fraction"),  # noqa: C420
        (fields.weighted_pairs("vertices", fields.fraction()), lambda x: [], "a fraction"),
        (fields.matrix(fields.fraction()), lambda x: [], "a fraction"),
        (fields.subset("edges"), lambda x: x.edges, "a choice of pairs"),
        (fields.classes("vertices"), lambda x: [[v] for v in x.vertices], "classes"),
    ],
)
def test_an_unread_kind_is_refused_on_either_side(kind, value, name):
    @dataclass(frozen=True)
    class More(Weighed):
        extra: object = kind

    into = reduction(Weighed, More)(lambda x: Certificate(More(x.vertices, x.edges, value(x)), same, same))
    out_of = reduction(More, Weighed)(lambda x: Certificate(Weighed(x.vertices, x.edges), same, same))
    for report in map(proof_of, (into, out_of)):
        assert report.verdict != "proved"
        assert f"the field `extra`, which holds {name}" in str(report)


def test_multicoloured_clique_is_refused():
    subject = reduction(MulticoloredClique, MulticoloredClique)(lambda x: Certificate(replace(x), same, same))
    assert "the field `classes`, which holds classes" in str(proof_of(subject))


def with_matrix(*shape, **options):
    @dataclass(frozen=True)
    class Pick(certify.Problem):
        n: int = fields.count()
        d: tuple = fields.matrix(*shape, **options)

        def candidates(self):
            return Subset(range(self.n))

        def accepts(self, chosen):
            return len(chosen) > 1

    return Pick


Distances = with_matrix("n", fields.whole(1), symmetric=True, zero_diagonal=True)
Directed = with_matrix("n", fields.whole(1), zero_diagonal=True)
Positive = with_matrix("n", fields.whole(1))
Free = with_matrix(symmetric=True)


# Each wrong one is right up to 100 rows, so only the logic can tell.
@pytest.mark.parametrize(
    ("source", "target", "entry", "is_right"),
    [
        (Distances, Distances, lambda d, i, j: 2 * d[j][i], True),
        (Directed, Distances, lambda d, i, j: d[i][j] + d[j][i], True),
        (Distances, Positive, lambda d, i, j: d[i][j] + 1, True),
        (Distances, Free, lambda d, i, j: d[i][j], True),
        (Directed, Distances, lambda d, i, j: d[i][j] + d[j][i] if i + j < 300 else d[i][j], False),
        (Distances, Distances, lambda d, i, j: d[i][j] + (1 if i + j > 300 else 0), False),
        (Distances, Distances, lambda d, i, j: d[i][j] - (1 if i + j > 300 and i != j else 0), False),
        (Distances, Positive, lambda d, i, j: d[i][j] + (1 if i < 100 else 0), False),
    ],
)
def test_a_matrix_must_be_shown_to_have_its_form(source, target, entry, is_right):
    @reduction(source, target)
    def mapped(x):
        return Certificate(target(x.n, [[entry(x.d, i, j) for j in range(x.n)] for i in range(x.n)]), same, same)

    assert kernel_proves(mapped, EFFORTS[:1]) == is_right
    assert not is_right or proof_of(mapped).verdict == "proved"


@pytest.mark.parametrize("target", [Positive, with_matrix(), with_matrix("n", "n"), with_matrix(None, "n")])
@pytest.mark.parametrize("most", [None, 100])
def test_a_matrix_must_be_shown_to_have_its_shape(target, most):
    @reduction(Positive, target)
    def cropped(x):
        return Certificate(target(x.n, [row[:most] for row in x.d]), same, same)

    assert (proof_of(cropped).verdict == "proved") == (most is None)


def test_a_matrix_of_any_size_is_square():
    @reduction(Free, Free)
    def transposed(x):
        return Certificate(Free(x.n, [[row[i] for row in x.d] for i in range(len(x.d))]), same, same)

    assert proof_of(transposed).verdict == "proved"
