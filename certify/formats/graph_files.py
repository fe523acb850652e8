"""A graph file of any format, as the fields of a graph problem."""

import unicodedata
from typing import Any

from certify.core.problem import Problem
from certify.formats import dimacs, edge_lists, networkx_files
from certify.formats.dimacs import GraphFile
from certify.formats.matrix_market import read_matrix_market
from certify.formats.text import Text
from certify.problems import Bisection, FeedbackArcSet, GraphIsomorphism, UndirectedFeedbackVertexSet
from certify.problems.structures.weighted_graphs import WeightedGraphProblem

GRAPH_FORMATS = ("dimacs", "edges", "gset", "graph6", "sparse6", "mtx", "graphml", "gml")
_COUNTING_EDGES = (Bisection, FeedbackArcSet, GraphIsomorphism, UndirectedFeedbackVertexSet)


def read_graph_file(problem: type[Problem], text: Text, name: str | None) -> GraphFile:
    """`name` is the format. None is an edge list, or Gset."""
    weighted = issubclass(problem, WeightedGraphProblem)
    match name:
        case "dimacs":
            return dimacs.read_graph(text)
        case "graph6":
            return networkx_files.read_graph6(text)
        case "sparse6":
            return networkx_files.read_sparse6(text)
        case "graphml":
            return networkx_files.read_graphml(text, weighted)
        case "gml":
            return networkx_files.read_gml(text, weighted)
        case "mtx":
            return read_matrix_market(text, weighted)
    return edge_lists.read_edge_list(text, has_counts=name == "gset" if name else None)


def graph_fields(problem: type[Problem], graph: GraphFile, text: Text) -> dict[str, Any]:
    _warn_of_lookalikes(graph, text)
    if issubclass(problem, WeightedGraphProblem):
        if (bare := next((e for e in graph.edges if len(e) == 2), None)) and any(len(e) > 2 for e in graph.edges):
            text.warn(None, f"some edges, such as {bare!r}, have no weight, so each of those weighs 1")
        edges = [(*edge, 1)[:3] for edge in graph.edges]
    else:
        if any(len(edge) > 2 for edge in graph.edges):
            text.warn(None, f"ignored the edges' weights, as {problem.problem_name} has none")
        edges = [edge[:2] for edge in graph.edges]
    listed, turned = set(edges), [(v, u, *rest) for u, v, *rest in edges]
    if len(listed) < len(edges) and _may_count_edges(problem):
        text.warn(None, f"parallel edges were read as one, as {problem.problem_name} has none")
    if getattr(problem, "directed", False):
        if graph.is_usually_undirected and not listed.issuperset(turned):
            text.warn(None, "this format has no directions, so each edge is one arc, from its first vertex")
        if graph.directed is False and edges:
            text.warn(None, f"the graph is undirected, so {problem.problem_name} gets each edge as two arcs")
            edges += [arc for arc in turned if arc not in listed]
    elif graph.directed and not listed.issuperset(turned):
        text.warn(None, f"ignored the edges' directions, as {problem.problem_name} has none")
    if issubclass(problem, WeightedGraphProblem):
        if len(listed) < len(turned) and graph.directed is None and not graph.is_usually_undirected:
            text.warn(None, "an edge is listed twice with one weight, so it was read as two edges")
        pairs = {edge[:2] for edge in edges}
        if any(arc[:2] in pairs and arc not in listed for arc in turned):
            text.warn(None, "an edge has another weight in each direction, so it was read as two edges")
        place = {vertex: i for i, vertex in enumerate(graph.vertices)}
        # An edge that is listed in both directions is one edge.
        edges = [(u, v, w) for u, v, w in edges if place[u] <= place[v] or (v, u, w) not in listed]
    return {"vertices": list(graph.vertices), "edges": edges}


def _may_count_edges(problem: type[Problem]) -> bool:
    """Whether it keeps each edge once, though a parallel one could change its answer."""
    is_own = not problem.__module__.startswith("certify.")
    return not issubclass(problem, WeightedGraphProblem) and (is_own or issubclass(problem, _COUNTING_EDGES))


def _warn_of_lookalikes(graph: GraphFile, text: Text) -> None:
    spellings: dict[str, str] = {}
    for name in graph.vertices:
        if isinstance(name, str) and not (len(name) == 1 and name.isascii()):  # a and A are often meant to differ
            other = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
            if other != name:
                are_alike = unicodedata.normalize("NFC", name) == unicodedata.normalize("NFC", other)
                how = "in two Unicode forms" if are_alike else f"also as {other!r}"
                text.warn(None, f"{name!r} is written {how}, which makes two vertices")
                return
