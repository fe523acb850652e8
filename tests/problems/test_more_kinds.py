"""Colour classes, chosen edges, matrices and fractions."""

import json
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify import InvalidInstance, fields
from certify.checking.pasteable import python_text
from certify.core.errors import DefinitionError
from certify.core.fields.varying import completed, keeping, numbers_in, with_numbers
from certify.problems import MulticoloredClique
from tests.problems.test_graph_classes import problem

Coloured = problem(vertices=fields.labels(), classes=fields.classes("vertices"))
Counted = problem(vertices=fields.labels(), k=fields.count(), classes=fields.classes("vertices", "k"))
Three = problem(n=fields.count(), classes=fields.classes("n", 3, empty=True))
Marked = problem(vertices=fields.labels(), edges=fields.pairs("vertices"), marked=fields.subset("edges"))
Arc = problem(n=fields.count(), arcs=fields.weighted_pairs("n", directed=True), first=fields.one_of("arcs"))
MarkedGraph = problem(graph=fields.graph(), marked=fields.subset("graph.edges"))
Distances = problem(
    cities=fields.labels(), d=fields.matrix("cities", fields.whole(1), symmetric=True, zero_diagonal=True)
)
Square = problem(q=fields.matrix(fields.fraction(), symmetric=True), offsets=fields.numbers(0, 1, length="q"))
Wide = problem(m=fields.count(), n=fields.count(), a=fields.matrix("m", "n", fields.whole(0, 1)))
Items = problem(sizes=fields.list_of(fields.fraction(above=0, most=1)))
Goal = problem(vertices=fields.labels(), w=fields.weights("vertices", fields.fraction(0)), goal=fields.fraction(0))
Narrow = problem(x=fields.fraction(above="1/4", below="1/2"), y=fields.fraction(-1, 5))

COUNTS = [
    (Coloured, [1, 1, 2, 5, 15, 52]),
    (Counted, [1, 0, 1, 1, 2, 4]),
    (Three, [1, 1, 2, 5, 14, 41]),
    (Marked, [1, 1, 3, 27]),
    (Arc, [0, 0, 24]),
    (MarkedGraph, [1, 1, 3, 27]),
    (Distances, [1, 1, 3, 27]),
    (Square, [1, 8, 256]),
    (Wide, [1, 2, 4, 10]),
    (Items, [1, 4, 16]),
    (Goal, [7, 52]),
    (Narrow, [9, 30, 18]),
]


@pytest.mark.parametrize(("kind", "counts"), COUNTS)
def test_instances_are_listed_counted_stored_and_pasted(kind, counts):
    for size, count in enumerate(counts):
        listed = list(kind.instances(size))
        assert len(set(listed)) == len(listed) == kind.instance_count(size) == count
        for instance in listed[-10:]:
            assert kind.from_json(json.loads(json.dumps(instance.to_json()))) == instance
            if kind is not MarkedGraph:
                assert eval(python_text(instance), {"P": kind, "Fraction": F}) == instance


@pytest.mark.parametrize("kind", [kind for kind, _ in COUNTS])
@settings(max_examples=6)
@given(data=st.data())
def test_draws_are_instances(kind, data):
    instance = data.draw(kind.strategy(100 if kind in (Coloured, Distances, Wide) else 7))
    assert kind.from_json(instance.to_json()) == instance
    assert all(type(rung) is kind for rung in instance.ladder())


def test_values_take_their_stored_form():
    assert Coloured("a b c".split(), [{"b"}, ["c", "a"]]).classes == (("b",), ("a", "c"))  # noqa: SIM905
    assert Marked(3, [(2, 1), (0, 1)], [[2, 1]]).marked == ((1, 2),)
    assert MarkedGraph(nx.path_graph(3), {frozenset((2, 1))}).marked == ((1, 2),)
    assert Distances(2, np.array([[0, 5], [5, 0]])).d == ((0, 5), (5, 0))
    assert [(size, type(size)) for size in Items([1, "2/6"]).sizes] == [(1, F), (F(1, 3), F)]
    assert [x.sizes[0] for x in Items.instances(1)] == [1, F(1, 2), F(1, 3), F(2, 3)]
    assert Goal(1, [F(1, 2)], 1).to_json() == {"problem": "p", "vertices": [0], "w": [[0, "1/2"]], "goal": "1"}


@pytest.mark.parametrize(
    ("kind", "arguments", "complaint"),
    [
        (Coloured, (3, [[0, 1]]), "classes has no class for 2"),
        (Coloured, (2, [[0, 1], [1]]), "classes holds 1 twice, in classes 0 and 1"),
        (Coloured, (1, [[0], []]), "classes[1] is empty; declare it with empty=True"),
        (Coloured, (1, [[0, 4]]), "classes[0] holds 4, which is not among the vertices"),
        (Coloured, (1, {0: "red"}), "must be a sequence of classes"),
        (Counted, (2, 1, [[0], [1]]), "classes must have 1 classes, not 2"),
        (Marked, (3, [(0, 1)], [(1, 2)]), "an entry of marked is (1, 2), which is not among the edges"),
        (Marked, (3, [(0, 1)], [(0, 1), (1, 0)]), "marked holds (0, 1) twice"),
        (Arc, (2, [(0, 1, 5)], (1, 0)), "first is (1, 0), which is not among the arcs"),
        (Arc, (2, [(0, 1, 5)], (0, 1, 5)), "name an edge as (u, v)"),
        (Distances, (2, [[0, 1]]), "d must have 2 rows, one for each of the cities, not 1"),
        (Distances, (2, [[0, 1], [1]]), "d[1] must have 2 entries, as the matrix is square, not 1"),
        (Distances, (2, [[0, 1], [2, 0]]), "d must be symmetric, but [0][1] is 1 and [1][0] is 2"),
        (Distances, (2, [[0, 1], [1, 3]]), "d[1][1] is on the diagonal, so it must be 0, not 3"),
        (Distances, (2, [[0, 0], [0, 0]]), "d[0][1] must be at least 1, not 0"),
        (Wide, (1, 2, [{0, 1}]), "a[0] must be a sequence, not the set"),
        (Items, ([0],), "sizes[0] must be above 0 and at most 1, not 0"),
        (Items, ([0.5],), "must be exact, as Fraction(1, 3) or '1/3' is, not the float 0.5"),
        (Items, ([True],), "must be a fraction"),
        (Items, (["1/0"],), "must be a fraction"),
    ],
)
def test_a_constructor_names_the_cause(kind, arguments, complaint):
    with pytest.raises(InvalidInstance) as refusal:
        kind(*arguments)
    assert complaint in str(refusal.value)


@pytest.mark.parametrize(
    ("declare", "complaint"),
    [
        (lambda: fields.fraction(1, below=1), "no fraction lies between 1 and 1"),
        (lambda: fields.fraction(0, above=0), "give least or above, not both"),
        (lambda: fields.fraction(0.1), "a limit must be exact"),
        (lambda: fields.matrix("m", "n", symmetric=True), "a matrix that is symmetric is square"),
        (lambda: fields.matrix("n", fields.flag()), "an entry is declared as fields.whole"),
        (lambda: fields.classes("n", -1), "count is a number or a name, not -1"),
        (lambda: problem(n=fields.count(), e=fields.subset("n.edges")), "needs 'n' to be pairs, not a count"),
        (
            lambda: problem(n=fields.count(), e=fields.weighted_pairs("n", repeats="keep"), s=fields.subset("e")),
            "e may hold a pair twice",
        ),
    ],
)
def test_a_wrong_declaration_is_refused(declare, complaint):
    with pytest.raises(DefinitionError, match=complaint):
        declare()


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        (Counted, "classes: any split of the vertices into as many classes as k, in one order"),
        (Marked, "marked: any subset of the edges"),
        (MarkedGraph, "marked: any subset of the edges of graph"),
        (
            Distances,
            "d: a symmetric matrix with a row for each of the cities, 0 on the diagonal, and each other entry 1",
        ),
        (Square, "All with `size` rows in q; q: a symmetric matrix with each entry 0, 1, -1 or 1/2"),
        (Items, "All with `size` sizes, each 1, 1/2, 1/3 or 2/3."),
        (Goal, "goal: any multiple of 1/6 that is at least 0"),
    ],
)
def test_the_report_says_what_is_listed(kind, words):
    assert words in kind.instances.__doc__


def kept(instance, name, places, labels=None):
    kinds = fields.declared_kinds(type(instance))
    return type(instance)(**completed(kinds, keeping(kinds, vars(instance), name, places, labels)))


def test_other_fields_follow_as_labels_change_or_go():
    assert kept(Coloured(4, [[1], [0, 2], [3]]), "vertices", [2, 3], "xy") == Coloured(["x", "y"], [["x"], ["y"]])
    assert kept(Counted(3, 3, [[0], [1], [2]]), "k", [0, 2]) == Counted(3, 2, [[0], [1, 2]])
    marked = Marked(3, [(0, 1), (1, 2)], [(0, 1), (1, 2)])
    assert kept(marked, "vertices", [2, 1], "xy") == Marked(["x", "y"], [("x", "y")], [("x", "y")])
    assert kept(marked, "edges", [1]) == Marked(3, [(1, 2)], [(1, 2)])
    assert kept(Distances(3, [[0, 1, 2], [1, 0, 3], [2, 3, 0]]), "cities", [2, 0]) == Distances(
        [2, 0], [[0, 2], [2, 0]]
    )
    assert kept(Square([[1, 2], [2, 3]], [0, 1]), "q", [1]) == Square([[3]], [1])
    assert kept(Wide(2, 2, [[1, 0], [1, 1]]), "n", [1]) == Wide(2, 1, [[0], [1]])


def test_other_fields_follow_as_labels_are_added():
    kinds = fields.declared_kinds(Distances)
    grown = keeping(kinds, {"cities": (0, 1, 2), "d": ((0, 5), (5, 0))}, "cities", [0, 2, 1], range(3))
    assert grown["d"] == ((0, 1, 5), (1, 0, 1), (5, 1, 0))
    kinds = fields.declared_kinds(Coloured)
    grown = keeping(kinds, {"vertices": (0, 1, 2), "classes": ((0,), (1,))}, "vertices", range(4), "abcd")
    assert grown == {"vertices": ("a", "b", "c"), "classes": (("a",), ("b", "c"))}


def test_other_numbers_keep_a_matrix_symmetric_and_a_fraction_within_its_limits():
    kinds, row = fields.declared_kinds(Distances), vars(Distances(2, [[0, 5], [5, 0]]))
    assert [number.value for number in numbers_in(kinds, row)] == [5]
    assert with_numbers(kinds, row, [9])["d"] == ((0, 9), (9, 0))
    kinds, row = fields.declared_kinds(Items), vars(Items(["2/3"]))
    assert [number.value for number in numbers_in(kinds, row)] == [2, 3]
    assert with_numbers(kinds, row, [100, 7])["sizes"] == (F(2, 7),)


def test_a_multicoloured_clique_has_one_vertex_of_each_class():
    edges = [(0, 1), (0, 2), (1, 2), (1, 3), (1, 4), (3, 4)]
    assert certify.solve(MulticoloredClique(5, edges, [[0, 1], [2, 3], [4]])).solution == {1, 3, 4}
    assert certify.solve(MulticoloredClique(5, edges[:-1], [[0, 1], [2, 3], [4]])).answer == "no"
    assert certify.solve(MulticoloredClique(1, [], [[0], []])).answer == "no"
