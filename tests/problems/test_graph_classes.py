"""Planar, bipartite and bounded-degree graphs, and trees, against NetworkX."""

import json
from dataclasses import make_dataclass
from itertools import islice
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify import InvalidInstance, fields
from certify.core.errors import DefinitionError
from certify.core.fields.varying import keeping

OPTIONS = [
    {"planar": True},
    {"bipartite": True},
    {"tree": True},
    {"forest": True},
    {"connected": True},
    {"max_degree": 0},
    {"max_degree": 1},
    {"max_degree": 3},
    {"tree": True, "max_degree": 2},
    {"planar": True, "max_degree": 1},
    {"planar": True, "bipartite": True},
    {"planar": True, "connected": True, "max_degree": 3},
]
each_class = pytest.mark.parametrize("options", OPTIONS, ids=lambda options: "-".join(map(str, options.items())))


def problem(**kinds):
    return make_dataclass("P", [(n, object, k) for n, k in kinds.items()], bases=(certify.Problem,), frozen=True)


def on_pairs(**options):
    return problem(vertices=fields.labels(), edges=fields.pairs("vertices", **options))


def belongs(vertices, edges, options):
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edge[:2] for edge in edges)
    tests = {
        "planar": lambda: nx.is_planar(nx.Graph(graph)),
        "bipartite": lambda: nx.is_bipartite(graph),
        "tree": lambda: bool(graph) and nx.is_tree(graph),
        "forest": lambda: not graph or nx.is_forest(graph),
        "connected": lambda: bool(graph) and nx.is_connected(graph),
        "max_degree": lambda: all(degree <= options["max_degree"] for _, degree in graph.degree),
    }
    return all(tests[option]() for option in options)


@each_class
@pytest.mark.parametrize(("directed", "largest"), [(False, 5), (True, 3)])
def test_the_listing_is_that_of_all_graphs_less_the_others(options, directed, largest):
    narrow, wide = on_pairs(directed=directed, **options), on_pairs(directed=directed)
    for size in range(largest + 1):
        expected = [g.edges for g in wide.instances(size) if belongs(g.vertices, g.edges, options)]
        assert [g.edges for g in narrow.instances(size)] == expected
        assert narrow.instance_count(size) == len(expected)


def test_counts_are_the_known_ones():
    assert [on_pairs(bipartite=True).instance_count(n) for n in (6, 7, 8)] == [5177, 103237, 2922446]
    assert on_pairs(tree=True).instance_count(10) == 10**8
    assert on_pairs(planar=True).instance_count(7) is None
    assert on_pairs(tree=True, max_degree=1).instance_count(30) == 0
    assert list(on_pairs(tree=True, max_degree=1).instances(30)) == []
    assert len(list(islice(on_pairs(tree=True, max_degree=3).instances(30), 50))) == 50


@pytest.mark.parametrize("options", [{"tree": True}, {"bipartite": True}, {"max_degree": 2, "loops": True}])
def test_weights_and_networkx_graphs_are_listed_alike(options):
    weighted = problem(n=fields.count(), edges=fields.weighted_pairs("n", **options))
    whole = problem(graph=fields.graph(weight=fields.whole(0), **options))
    listed = list(weighted.instances(3))
    assert len(set(listed)) == len(listed) == weighted.instance_count(3) == whole.instance_count(3)
    assert [x.edges for x in listed] == [tuple(x.graph.edges(data="weight")) for x in whole.instances(3)]
    for instance in (listed[-1], [*whole.instances(3)][-1]):
        assert type(instance).from_json(json.loads(json.dumps(instance.to_json()))) == instance


def test_planarity_is_networkxs():
    planar, answers = on_pairs(planar=True), []
    for seed in range(300):
        graph = nx.gnm_random_graph(9, 11 + seed % 9, seed)
        try:
            answers.append(bool(planar(9, list(graph.edges))))
        except InvalidInstance:
            answers.append(False)
        assert answers[-1] == nx.is_planar(graph)
    assert 50 < sum(answers) < 250


@each_class
def test_draws_are_in_the_class_at_any_size(options):
    for seed, n in enumerate([1, 2, 3, 4, 5, 6, 8, 13] * 4 + [150] * 4):
        allows_loops = not options.keys() & {"bipartite", "tree", "forest"} and seed % 3 == 0
        kind = fields.pairs("vertices", directed=seed % 5 < 2, loops=allows_loops, **options)
        edges = kind.random_pairs(range(n), (3 * n, n, 2 * n)[seed % 3], Random(seed), allows_loops)
        assert len(set(edges)) == len(edges)
        assert belongs(range(n), edges, options)


@pytest.mark.parametrize(
    ("options", "fewest"),
    [({"planar": True}, 420), ({"planar": True, "bipartite": True}, 270), ({"max_degree": 3}, 220)],
)
def test_draws_come_near_the_most_edges_there_can_be(options, fewest):
    kind = fields.pairs("vertices", **options)
    assert max(len(kind.random_pairs(range(150), 1000, Random(seed), False)) for seed in range(5)) >= fewest


@pytest.mark.parametrize("options", [{"tree": True}, {"planar": True}, {"bipartite": True}, {"max_degree": 2}])
def test_every_small_graph_can_be_drawn(options):
    kind, random = fields.pairs("vertices", **options), Random(0)
    drawn = {kind.random_pairs(range(4), turn % 7, random, False) for turn in range(2000)}
    assert drawn == {graph.edges for graph in on_pairs(**options).instances(4)}


@settings(max_examples=5)
@given(st.data())
def test_the_strategy_reaches_large_graphs(data):
    tree = data.draw(problem(graph=fields.graph(tree=True, weight=fields.fraction(0))).strategy(200))
    assert nx.is_tree(tree.graph) and len(tree.graph) == 200
    tree = data.draw(on_pairs(tree=True).strategy(120))
    assert list(tree.ladder()) == [tree]


@pytest.mark.parametrize(
    ("options", "graph", "complaint"),
    [
        ({"planar": True}, nx.complete_bipartite_graph(3, 3), "a planar graph, but it cannot be drawn without a cross"),
        ({"bipartite": True}, nx.cycle_graph("abc"), r"bipartite graph, but the edge \('b', 'c'\) closes an odd cycle"),
        ({"tree": True}, nx.cycle_graph(4), r"must form a tree, but the edge \(2, 3\) closes a cycle"),
        ({"tree": True}, nx.empty_graph("ab"), "must form a tree, but no path joins 'a' and 'b'"),
        ({"tree": True}, nx.Graph(), "must form a tree, but it has no vertex"),
        ({"max_degree": 2}, nx.star_graph(3), "a graph of degree at most 2, but 0 has degree 3"),
    ],
)
def test_a_constructor_names_the_cause(options, graph, complaint):
    weighted = problem(vertices=fields.labels(), edges=fields.weighted_pairs("vertices", **options))
    for build in (
        lambda: on_pairs(**options)(list(graph), list(graph.edges)),
        lambda: weighted(list(graph), [(u, v, 1) for u, v in graph.edges]),
        lambda: problem(graph=fields.graph(**options))(graph),
    ):
        with pytest.raises(InvalidInstance, match=complaint):
            build()


def test_options_are_checked_and_said():
    with pytest.raises(DefinitionError, match="a tree has no loops"):
        fields.pairs("vertices", tree=True, loops=True)
    with pytest.raises(DefinitionError, match="max_degree must be 0 or more, not True"):
        fields.graph(max_degree=True)
    with pytest.raises(DefinitionError, match="planar is True or False, not 'yes'"):
        fields.weighted_pairs("vertices", planar="yes")
    assert "that forms a planar graph of degree at most 3" in on_pairs(planar=True, max_degree=3).instances.__doc__


def test_a_tree_stays_one_as_vertices_go():
    kinds = fields.declared_kinds(on_pairs(tree=True))
    row = {"vertices": tuple(range(6)), "edges": ((0, 1), (1, 2), (1, 3), (3, 4), (4, 5))}
    assert keeping(kinds, row, "vertices", [0, 2, 5]) == {"vertices": (0, 2, 5), "edges": ((0, 2), (0, 5))}
