"""NetworkX graphs and NumPy arrays as fields."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import pytest

import certify
from certify.checking.pasteable import Pasteable, python_text
from certify.testing import assert_reduction

nx, np = pytest.importorskip("networkx"), pytest.importorskip("numpy")


@dataclass(frozen=True)
class Port:
    number: int


@dataclass(frozen=True)
class Box(certify.Problem):
    content: Any


@dataclass(frozen=True)
class Heavy(certify.Problem):
    graph: nx.Graph
    weights: np.ndarray

    def candidates(self):
        return certify.Subset(self.graph)

    def accepts(self, chosen):
        return len(chosen) == 2 and self.graph.has_edge(*chosen)

    @classmethod
    def instances(cls, size):
        return (cls(make(size), np.arange(size) / 2) for make in (nx.empty_graph, nx.path_graph))


def awkward(kind):
    graph = kind(name="awkward")
    graph.add_nodes_from([("a", {"list": [1.5]}), (0, 1), frozenset({1, 2}), Port(3), np.int64(7), 0.5])
    graph.add_edges_from([(0.5, Port(3)), ((0, 1), 0.5), ("a", 0.5), ("a", 0.5), ("a", "a")], cost=Fraction(1, 3))
    return graph


GRAPHS = [awkward(kind) for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)]
ARRAYS = [
    np.eye(2, dtype="uint8"),
    np.array([0.1, np.inf], "float32"),
    np.zeros((0, 3)),
    np.array(True),
    np.ones(1) * 1j,
]


@pytest.mark.parametrize("value", GRAPHS + ARRAYS)
def test_json_and_python_give_the_value_back(value):
    code, scope = Pasteable(), dict(globals())
    text = code.text(Box((value,)))
    exec("\n".join([*code.setup, f"box = {text}"]), scope)
    for box in (scope["box"], Box.from_json(json.loads(json.dumps(Box((value,)).to_json())))):
        (back,) = box.content
        assert type(back) is type(value) and python_text(back) == python_text(value)
        if isinstance(value, nx.Graph):
            assert nx.utils.graphs_equal(back, value)
            assert [list(back[v]) for v in back] == [list(value[v]) for v in value]
        else:
            assert back.dtype == value.dtype and np.array_equal(back, value)


def test_json_by_hand():
    read = Heavy.from_json({"graph": {"nodes": [0, 1], "edges": [[0, 1]]}, "weights": [1, 2]})
    assert read.graph.has_edge(1, 0) and read.weights.sum() == 3
    with pytest.raises(certify.CertifyError, match=r"'graph' cannot be read.*not listed"):
        Heavy.from_json({"graph": {"nodes": [0], "edges": [[0, 1]]}, "weights": []})


def test_a_counterexample_is_shown_saved_and_replayed(tmp_path):
    @certify.reduction(Heavy, Heavy, randomized=True, size={"graph": "graph"})
    def filled(source, random):
        return Heavy(nx.complete_graph(source.graph), source.weights)

    report = certify.check(filled)
    assert report.verdict == "refuted" and not report.warnings and "0x" not in str(report)
    assert report.to_json() == certify.check(filled, jobs=2).to_json()
    for expected in ("Saved as", "This is the saved"):
        with pytest.raises(AssertionError, match=expected):
            assert_reduction(filled, saved_in=tmp_path)
