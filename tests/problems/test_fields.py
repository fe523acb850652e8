"""Problems that declare their fields."""

import json
import pickle
import re
import subprocess
import sys
from dataclasses import InitVar, dataclass, field, make_dataclass, replace
from random import Random

import cloudpickle
import networkx
import pytest

import certify
from certify import InvalidInstance, fields
from certify.checking.family import strategy_of
from certify.core.fields.declaration import has_own_checks
from certify.core.fields.listing import listing_of
from certify.fields import labels, pairs, whole
from tests.support.commands import run


def problem(**kinds):
    declared = [(name, object) for name in kinds]
    body = {"__annotations__": dict(declared), **kinds, "__module__": __name__}
    return dataclass(frozen=True)(type("Mine", (certify.Problem,), body))


@dataclass(frozen=True)
class Cover(certify.Problem):
    vertices: tuple = labels()
    edges: tuple = pairs("vertices")
    k: int = whole(0)

    def candidates(self):
        return certify.Subset(self.vertices)

    def accepts(self, chosen):
        return len(chosen) <= self.k and all(u in chosen or v in chosen for u, v in self.edges)


@dataclass(frozen=True)
class NetworkCover(certify.Problem):
    graph: networkx.Graph = fields.graph()  # noqa: RUF009
    k: int = whole(0)

    def candidates(self):
        return certify.Subset(self.graph.nodes)

    def accepts(self, chosen):
        return len(chosen) <= self.k and all(u in chosen or v in chosen for u, v in self.graph.edges)


# Each with the number of its instances of size 0, 1 and 2, worked out by hand.
SHAPES = {
    "graph": (Cover, [2, 3, 8]),
    "arcs and loops": (problem(v=labels(), e=pairs("v", directed=True, loops=True)), [1, 2, 16]),
    "threshold first": (problem(k=whole(0), v=labels()), [2, 3, 4]),
    "weights on labels": (problem(v=labels(), w=fields.weights("v")), [1, 3, 9]),
    "weights on pairs": (problem(v=labels(), e=pairs("v"), w=fields.weights("e", whole(1))), [1, 1, 4]),
    "weighted pairs": (problem(v=labels(), e=fields.weighted_pairs("v", whole(2)), k=whole(0)), [2, 3, 4 + 4 + 5 + 6]),
    "networkx": (NetworkCover, [2, 3, 8]),
    "weighted networkx": (problem(g=fields.graph(weight=whole(), directed=True), s=fields.one_of("g")), [0, 1, 32]),
    "a few numbers": (problem(a=whole(1), b=whole(0, 1), c=whole()), [1, 11, 18]),
    "a record": (problem(r=fields.record(a=whole(0), b=fields.flag())), [2, 2, 2]),
    "records": (problem(r=fields.records(a=whole(0), b=whole(1, 2))), [1, 6, 36]),
    "parallel lists": (problem(a=fields.numbers(1), b=fields.numbers(0, 1, length="a")), [1, 8, 64]),
    "distinct numbers": (problem(a=fields.numbers(0, repeats="refuse")), [1, 8, 28]),
    "lists of lists": (problem(a=fields.list_of(fields.numbers(0, 1))), [1, 7, 49]),
    "subset": (problem(v=labels(), s=fields.subset("v")), [1, 2, 4]),
    "sets": (problem(u=labels(), s=fields.sets("u")), [1, 2, 4]),
    "clauses": (problem(n=fields.count(), c=fields.clauses("n", shortest=1, longest=2)), [1, 1, 6]),
    "optional": (problem(v=labels(), root=fields.optional(fields.one_of("v"))), [1, 2, 3]),
    "optional list": (problem(a=fields.optional(fields.numbers(1))), [2, 4, 16]),
    "bipartite": (
        problem(
            a=labels(),
            b=labels(),
            e=fields.list_of(fields.record(u=fields.one_of("a"), v=fields.one_of("b")), repeats="drop"),
        ),
        [1, 2, 4],
    ),
}
every_shape = pytest.mark.parametrize(("shape", "counts"), SHAPES.values(), ids=SHAPES)


@every_shape
def test_the_listing_has_the_right_count_and_no_repeat(shape, counts):
    listed = [list(shape.instances(size)) for size in range(4)]
    assert list(map(len, listed[:3])) == counts
    assert [shape.instance_count(size) for size in range(4)] == list(map(len, listed))
    assert len({instance for some in listed for instance in some}) == sum(map(len, listed))


@every_shape
def test_drawn_instances_survive_json_replace_and_pickling(shape, counts):
    drawn = [listing_of(shape).draw(Random(seed).randint, 7) for seed in range(6)]
    assert len(set(drawn)) > 1
    for instance in drawn:
        assert shape.from_json(json.loads(json.dumps(instance.to_json()))) == instance
        assert replace(instance) == instance == pickle.loads(cloudpickle.dumps(instance))
        assert all(type(rung) is shape for rung in instance.ladder())


def test_values_are_normalised():
    assert Cover("a b c".split(), [["c", "a"], ("b", "a"), ("a", "c")], 1).edges == (("a", "b"), ("a", "c"))  # noqa: SIM905
    on_pairs, weighted = SHAPES["weights on pairs"][0], SHAPES["weighted pairs"][0]
    assert on_pairs(2, [(1, 0)], {(1, 0): 5}).w == {(0, 1): 5}
    assert weighted(3, [[2, 1, 7], (1, 0, 2), (1, 2, 7)], 0).e == ((0, 1, 2), (1, 2, 7))
    assert SHAPES["weights on labels"][0](["x", "y"], [4, 5]).w == {"x": 4, "y": 5}
    assert SHAPES["lists of lists"][0](iter([iter([1]), [0, 1]])).a == ((1,), (0, 1))


@pytest.mark.parametrize(
    ("shape", "values", "cause"),
    [
        ("graph", ([0, 0], [], 0), "vertices holds 0 twice"),
        ("graph", ([[0]], [], 0), "must be hashable"),
        ("graph", (2, [(1, 1)], 0), "the loop"),
        ("graph", (2, [(1, 2)], 0), "ends at 2"),
        ("graph", (2, [], True), "k must be an integer"),
        ("weights on labels", (2, {0: 1}), "no number for 1"),
        ("weights on labels", (1, {0: 1, 5: 1}), "number for 5"),
        ("weights on pairs", (2, [(0, 1)], [3]), "must map each"),
        ("weights on pairs", (2, [(0, 1)], {(0, 1): 1, (1, 0): 2}), "two numbers"),
        ("weighted pairs", (2, [(0, 1, 2), (1, 0, 3)], 0), "two weights"),
        ("weighted pairs", (2, [(0, 1, 1)], 0), "at least 2"),
        ("networkx", (networkx.DiGraph(), 0), "not a DiGraph"),
        ("networkx", (networkx.Graph([(0, 0)]), 0), "the loop"),
        ("weighted networkx", (networkx.DiGraph([(0, 1)]), 0), "weight of .* must be an integer"),
        ("records", ([(0, 3)],), "b must be at most 2"),
        ("records", ([(0,)],), r"is \(a, b\)"),
        ("parallel lists", ([1, 0], [0, 0]), r"a\[1\] must be at least 1"),
        ("parallel lists", ([1], [0, 0]), "1 a but 2 b"),
        ("sets", (2, [(0,), (1, 1)]), "holds 1 twice"),
        ("sets", (2, [(2,)]), "not among the u"),
        ("clauses", (1, [(2,)]), "literals from"),
        ("clauses", (1, [()]), "at least 1 literals"),
    ],
)
def test_what_is_no_instance_is_refused(shape, values, cause):
    with pytest.raises(InvalidInstance, match=cause):
        SHAPES[shape][0](*values)


def test_a_graph_is_copied_and_frozen():
    graph = networkx.path_graph(3)
    instance = NetworkCover(graph, 1)
    graph.add_edge(0, 2)
    assert instance == NetworkCover(networkx.path_graph(3), 1) != NetworkCover(graph, 1)
    assert instance.measures() == {"graph": 3, "graph_edges": 2, "k": 1}
    with pytest.raises(networkx.NetworkXError):
        instance.graph.add_node(9)


def test_kinds_are_values_that_ignore_what_is_listed():
    assert fields.declared_kinds(Cover) == {"vertices": labels(), "edges": pairs("vertices"), "k": whole(0, listed=[1])}
    assert pairs("vertices") != pairs("vertices", loops=True)
    assert fields.declared_kinds(make_dataclass("Plain", ["a"], bases=(certify.Problem,))) is None


def test_json_follows_the_kinds_and_not_the_annotations():
    @dataclass(frozen=True)
    class Loose(certify.Problem):
        names: frozenset = labels()
        k: int = fields.optional(whole(0))

    assert Loose.from_json(Loose(("b", "a")).to_json()) == Loose(("b", "a"), None)


@pytest.mark.parametrize("slots", [False, True])
def test_own_checks_run_on_normal_values_and_thin_the_listing(slots):
    @dataclass(frozen=True, slots=slots)
    class Sparse(certify.Problem):
        vertices: tuple = labels()
        edges: tuple = pairs("vertices", default=[])
        degree: int = field(init=False, default=0)
        most: InitVar[int] = 1

        def __post_init__(self, most):
            if len(self.edges) > most:
                raise ValueError("too many edges")

    @dataclass(frozen=True, slots=slots)
    class Rooted(Sparse):
        root: int = whole(0, default=0, listed=[0])

    assert Sparse(2, [(1, 0), (0, 1)]).edges == ((0, 1),)
    assert Sparse(2).edges == ()
    for shape in (Sparse, Rooted):
        assert (len(list(shape.instances(3))), shape.instance_count(3)) == (4, None)
        assert f"most: its default; less any that {shape.__name__} refuses" in shape.instances.__doc__
    assert has_own_checks(Rooted)
    assert not has_own_checks(Cover)


def test_a_subclass_cannot_skip_the_declaration():
    @dataclass(frozen=True)
    class Forgetful(Cover):
        k: int = 1

        def __post_init__(self):
            assert self.vertices

    assert Forgetful(2, [(1, 0)]).edges == ((0, 1),)
    with pytest.raises(InvalidInstance):
        Forgetful(2, [], -1)


def test_own_methods_win_and_keep_samples_inside_their_listing():
    class Paths(Cover):
        @classmethod
        def instances(cls, size):
            return [cls(size, [(v - 1, v) for v in range(1, size)], 1)]

    assert (len(Paths.instances(3)), Paths.instance_count(3)) == (1, None)
    assert strategy_of(certify.reduction(Paths, Cover)(lambda path: path)) is None


def test_the_ladder_climbs_the_threshold_however_large_the_numbers():
    assert [rung.k for rung in Cover(2, [], 9).ladder()] == [0, 1, 2, 3]
    rungs = problem(a=fields.numbers(1), k=whole(0))([10**30], 0).ladder()
    assert (rungs[0].k, rungs[-1].k) == (0, 10**30 + 1)


def test_reductions_between_declared_problems_are_checked():
    @dataclass(frozen=True, slots=True)
    class Local(Cover):  # workers get this class by value
        spare: bool = fields.flag(default=False)

    def translated(slack):
        @certify.reduction(Local, NetworkCover)
        def to_network(source):
            graph = networkx.empty_graph(source.vertices)
            graph.add_edges_from(source.edges)
            return certify.Certificate(NetworkCover(graph, source.k + slack), lambda s: s, lambda s: s)

        return to_network

    report = certify.check(translated(0), max_size=3, examples=5)
    assert (report.verdict, report.instances.total) == ("verified", 2 * (2 + 3 + 8 + 40))
    assert certify.check(translated(1), max_size=2, examples=0).verdict == "refuted"
    script = "import pickle, sys; print(list(pickle.load(sys.stdin.buffer).instances(2))[-1], end=''); " + (
        "print([name for name in ('hypothesis', 'sympy', 'z3') if name in sys.modules])"
    )
    shape = SHAPES["subset"][0]
    done = subprocess.run([sys.executable, "-c", script], input=cloudpickle.dumps(shape), capture_output=True)
    assert done.stdout.decode().strip() == "Mine(v=(0, 1), s=(0, 1))[]", done.stderr


FILE = """
from dataclasses import dataclass, field
import certify
from certify import fields

@dataclass(frozen=True)
class Mine(certify.Problem):
    vertices: tuple = fields.labels()
    edges: tuple = fields.pairs("vertices")
    k: int = fields.whole(0)

    def candidates(self):
        return certify.Subset(self.vertices)

    def accepts(self, chosen):
        return len(chosen) == self.k

@certify.reduction(Mine, Mine)
def same(source):
    return certify.Certificate(source, lambda s: s, lambda s: s)
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"vertices")', '"vertexes")', 9, "did you mean 'vertices'"),
        ('"vertices")', "vertices)", 9, "in quotes"),
        ('"vertices")', '"k")', 9, "must be declared before it"),
        ("fields.labels()", "fields.numbers()", 9, "needs 'vertices' to be labels"),
        ("fields.labels()", "fields.labels", 7, "needs a call"),
        ("fields.labels()", "fields.labels(3)", 8, "positional argument"),
        ("k: int =", "k =", 10, "needs an annotation"),
        ("k: int =", "k:", 10, "goes after `=`"),
        ("fields.whole(0)", "field(default=fields.whole(0))", 10, "takes the place of"),
        ("whole(0)", "whole(3, 1)", 10, "no number is"),
        ("whole(0)", "whole(0.5)", 10, "an integer or None"),
        ("whole(0)", "whole(0, default=-1)", 10, "the default of k must be at least 0"),
        ("whole(0)", "whole(0, listed=[-1])", 10, "a listed value of k"),
        ("whole(0)", "whole(0, listed=4)", 10, "such as range"),
        ("whole(0)", "whole(0, listed=lambda edge: [1])", 10, "did you mean 'edges'"),
        ("whole(0)", "whole(0, listed=lambda edges: 1)", 10, "must give the values"),
        ("whole(0)", "whole(0, listed=lambda edges: [-1])", 10, "at least 0"),
        ("whole(0)", "list_of(int)", 10, "needs a kind"),
        (" = fields.whole(0)", "", 7, "no kind from certify.fields for k"),
        ("@dataclass(frozen=True)", "", 7, "add @dataclass"),
    ],
)
def test_a_wrong_declaration_is_named_with_its_line(tmp_path, old, new, line, cause):
    (tmp_path / "mine.py").write_text(FILE.replace(old, new))
    result = run("check", f"{tmp_path}/mine.py:same", "--max-size", 1, "--examples", 0)
    assert (result.exit_code, cause in result.output) == (2, True), result.output
    assert re.search(rf"mine\.py:{line}\b", result.output), result.output
