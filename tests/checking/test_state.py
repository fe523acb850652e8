"""Code that edits its source, or whose result depends on earlier calls, is named and never `verified` by accident."""

import functools
import itertools
import random
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

import certify
from certify import Certificate, check, reduction
from certify.problems import Coloring, DominatingSet, Partition
from tests.support.toys import keep


class Adjacency:
    def __init__(self, edges):
        self.edges = list(edges)


#: For each kind of field: how to make it of some edges, how to read them, and how to drop them.
HOLDERS = {
    "graph": (nx.Graph, lambda g: list(g.edges), lambda g: g.clear_edges()),
    "list": (list, list, lambda edges: edges.clear()),
    "list in a tuple": (lambda edges: (list(edges),), lambda t: t[0], lambda t: t[0].clear()),
    "object": (Adjacency, lambda a: a.edges, lambda a: a.edges.clear()),
    "array": (np.array, lambda a: [(u, v) for u, v in a.tolist() if u != v], lambda a: a.fill(0)),
}


@pytest.mark.parametrize(("make", "read", "drop"), HOLDERS.values(), ids=HOLDERS)
def test_a_construction_that_edits_its_source_is_judged_by_the_source_as_given(make, read, drop):
    @dataclass(frozen=True)
    class TwoColor(certify.Problem):
        held: object

        def candidates(self):
            return certify.Integers([2] * 3)

        def accepts(self, color):
            return all(color[u] != color[v] for u, v in read(self.held))

    @reduction(TwoColor, Coloring)
    def in_place(source):
        drop(source.held)
        return Coloring(3, read(source.held), 2)

    triangle = TwoColor(make([(0, 1), (1, 2), (0, 2)]))
    report = check(in_place, instances=[triangle])
    assert [failure.kind for failure in report.failures] == ["no-to-yes"]
    assert len(read(triangle.held)) == 3
    (warning,) = (warning for warning in report.warnings if "changes its source" in warning)
    assert "test_state.py" in warning
    assert "clear" in warning or "fill" in warning


def test_an_edit_to_a_cached_property_or_a_frozen_field_does_not_reach_the_source():
    @reduction(DominatingSet, DominatingSet)
    def joins_all(graph):
        for neighbors in graph.neighbors.values():
            neighbors[:] = graph.vertices
        return DominatingSet(graph.vertices, itertools.combinations(graph.vertices, 2), graph.k)

    @reduction(Partition, Partition)
    def forced(source):
        object.__setattr__(source, "sizes", (1, 1))
        return source

    assert check(joins_all, instances=[DominatingSet(3, [], 1)]).verdict == "refuted"
    assert check(forced, instances=[Partition((1,))]).verdict == "refuted"


@dataclass(frozen=True)
class Bits(certify.Problem):
    length: int
    values: int = 2

    def candidates(self):
        return certify.Integers([self.values] * self.length)

    def accepts(self, x):
        return True


@pytest.mark.parametrize("length", [3, 12, 26])
def test_a_translator_over_an_iterator_is_checked_on_a_new_certificate(length):
    @reduction(Bits, Bits)
    def spent(source):
        pairs = zip(range(length), [1] * length, strict=True)
        return Certificate(Bits(1, 1), lambda x: (sum(x[i] * weight for i, weight in pairs) // length,))

    report = check(spent, instances=[Bits(length)], step_timeout=0.5)
    assert [failure.kind for failure in report.failures] == ["forward"]
    assert "`pairs`" in report.warnings[0] + report.warnings[-1]


CALLS, NAMES, COUNTER, OWN, NUMPY = [], {}, itertools.count(), random.Random(), np.random.default_rng()
total = 0


def counts_up():
    global total
    total += 1


def remembers(seen=[]):  # noqa: B006
    seen.append(1)


EFFECTS = {
    "global random": lambda: random.random(),
    "NumPy's global random": lambda: np.random.rand(),
    "a generator of its own": lambda: OWN.random(),
    "a NumPy generator": lambda: NUMPY.random(),
    "a library that draws": lambda: nx.gnp_random_graph(3, 0.5),
    "a list": lambda: CALLS.append(1),
    "an iterator": lambda: next(COUNTER),
    "a variable": counts_up,
    "a default": remembers,
}


@pytest.mark.parametrize("where", ["construction", "translator", "definition"])
@pytest.mark.parametrize("effect", EFFECTS.values(), ids=EFFECTS)
def test_state_lowers_the_verdict_and_is_named_with_its_line(effect, where):
    def run(place):
        return place == where and effect()

    class Target(Bits):
        def accepts(self, x):
            run("definition")
            return True

    @reduction(Bits, Target)
    def subject(source):
        run("construction")
        return Certificate(Target(source.length), lambda x: (run("translator"), x)[1], keep)

    report = check(subject, instances=[Bits(2)])
    assert report.verdict == "tested"
    assert "test_state.py" in next(warning for warning in report.warnings if "another call" in warning)


def test_an_unseeded_generator_shows_in_a_second_run():
    @reduction(Bits, Bits)
    def subject(source):
        return Certificate(Bits(1, 2**64), lambda x: (random.Random().getrandbits(64),))

    drawn = reduction(Bits, Bits)(lambda source: Bits(1, 1 + random.Random().getrandbits(64)))
    assert [check(r, instances=[Bits(2)]).verdict for r in (subject, drawn)] == ["tested", "tested"]


def test_a_cache_and_a_seeded_generator_are_no_state():
    squares = {}

    def square(n):
        if n not in squares:
            squares[n] = n * n
        return squares[n]

    @reduction(Bits, Bits)
    def subject(source):
        random.seed(1)
        size = square(source.length + 2) + random.randrange(5) + random.Random(0).randrange(5)
        return Certificate(Bits(1, size), lambda x: (square(sum(x)),))

    report = check(subject, instances=[Bits(2), Bits(3), Bits(7)])
    assert report.verdict == "verified", str(report)


def test_a_table_that_numbers_by_arrival_is_no_cache():
    subject = reduction(Bits, Bits)(lambda source: Bits(1, NAMES.setdefault(source.length, len(NAMES) + 1)))
    assert check(subject, instances=[Bits(2), Bits(3)]).verdict == "tested"


def test_a_change_to_a_cached_result_is_state():
    @functools.cache
    def sizes_of(source):
        return list(source.sizes)

    @reduction(Partition, Partition)
    def grows(source):
        sizes = sizes_of(source)
        sizes.extend((1, 1))
        return Partition(tuple(sizes[: len(source.sizes)] + sizes[len(source.sizes) + 2 :]))

    @reduction(Partition, Partition)
    def remembers(source):
        used = functools.lru_cache(lambda: set())

        def forward(chosen):
            if chosen in used():
                return frozenset()
            used().add(chosen)
            return chosen

        return Certificate(source, forward, keep)

    @reduction(Partition, Partition)
    def only_reads(source):
        sizes = []
        sizes.extend(sizes_of(source))
        return Certificate(Partition(tuple(sizes)), keep, keep)

    verdicts = [check(each, max_size=3, examples=0).verdict for each in (only_reads, grows, remembers)]
    assert verdicts == ["verified", "tested", "tested"]


def test_a_generator_without_a_seed_is_named_even_if_the_runs_agree():
    @reduction(Partition, Partition)
    def nearly_always(source):
        return source if random.Random().random() < 2 else Partition((1,))

    report = check(nearly_always, instances=[Partition((1, 1))])
    assert report.verdict == "tested"
    assert "without a seed" in report.warnings[0]
