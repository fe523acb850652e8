"""Wrong constructions that a whole size would take too long to show, or that need a narrow or a large instance."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import lcm

from certify import Assignment, Certificate, Integers, Model, Optimization, Ordering, Problem, Subset, fields, reduction
from certify.problems import Coloring, Satisfiability, SubsetSum, ThreeDimensionalMatching
from tests.support.toys import keep


@dataclass(frozen=True)
class Colourful(Problem):
    """A clique with one vertex of each colour."""

    n: int = fields.count()
    edges: tuple = fields.pairs("n")
    k: int = fields.count()
    color: tuple = fields.list_of(fields.index("k"), length="n")

    def candidates(self):
        return Subset(range(self.n))

    def accepts(self, chosen):
        has_each = all(sum(self.color[v] == c for v in chosen) == 1 for c in range(self.k))
        return has_each and all(pair in self.edges for pair in combinations(range(self.n), 2) if set(pair) <= chosen)


def gadget_deleted():
    """Any edge between each two colours will do, which is right for two colours."""

    @reduction(Colourful, Model)
    def construct(g):
        joined = {frozenset((g.color[u], g.color[v])) for u, v in g.edges}
        holds = set(g.color) == set(range(g.k)) and joined >= set(map(frozenset, combinations(range(g.k), 2)))
        return Model({}, [({}, "==", int(not holds))])

    return construct


@dataclass(frozen=True)
class ThreePartition(Problem):
    sizes: tuple = fields.numbers(1)
    bound: int = fields.whole(1)

    def __post_init__(self):
        if not self.sizes or len(self.sizes) % 3 or 3 * sum(self.sizes) != len(self.sizes) * self.bound:
            raise ValueError("3m sizes must sum to m times the bound")
        if not all(self.bound < 4 * size < 2 * self.bound for size in self.sizes):
            raise ValueError("a size is out of range")

    def candidates(self):
        return Integers([len(self.sizes) // 3] * len(self.sizes))

    def accepts(self, group):
        loads = (sum(s for s, h in zip(self.sizes, group, strict=True) if h == g) for g in range(len(self.sizes) // 3))
        return all(load == self.bound for load in loads)


def always_a_partition():
    return reduction(ThreePartition, Model, name="always")(lambda source: Model())


@dataclass(frozen=True)
class Rows(Problem):
    """Whole x from 0 to `upper`, with low <= a.x <= low + width in each row."""

    upper: tuple = fields.numbers(0)
    rows: tuple = fields.records(a=fields.numbers(length="upper"), low=fields.whole(), width=fields.whole(0))

    def candidates(self):
        return Integers([top + 1 for top in self.upper])

    def accepts(self, x):
        totals = [sum(c * v for c, v in zip(a, x, strict=True)) for a, _, _ in self.rows]
        return all(low <= total <= low + width for total, (_, low, width) in zip(totals, self.rows, strict=True))


def parallel_rows():
    """Of rows that are multiples of one another, it keeps the first two."""

    @reduction(Rows, Rows, precondition=lambda s: all(sum(map(bool, a)) >= 2 for a, _, _ in s.rows))
    def construct(source):
        groups = {}
        for row in source.rows:
            lead = next(filter(None, row[0]))
            groups.setdefault(tuple(Fraction(c, lead) for c in row[0]), []).append(row)
        return Rows(source.upper, [row for group in groups.values() for row in group[:2]])

    return construct


@dataclass(frozen=True)
class Flow(Problem):
    n: int = fields.count()
    arcs: tuple = fields.weighted_pairs("n", directed=True)
    demand: int = fields.whole(0)

    def candidates(self):
        return Assignment({(u, v): capacity + 1 for u, v, capacity in self.arcs})

    def accepts(self, flow):
        net = [sum(f * ((v == w) - (u == w)) for (u, v), f in flow.items()) for w in range(self.n)]
        return net[-1] >= self.demand and all(amount == 0 for amount in net[1:-1])


def capped_flow():
    @reduction(Flow, Model, precondition=lambda g: g.n > 1)
    def construct(g):
        net = [{(u, v): 1 if v == w else -1 for u, v, _ in g.arcs if w in (u, v)} for w in range(g.n)]
        rows = [(terms, "==", 0) for terms in net[1:-1]] + [(net[-1], ">=", g.demand)]
        return Model({(u, v): ("integer", 0, min(capacity, 50_000)) for u, v, capacity in g.arcs}, rows)

    return construct


@dataclass(frozen=True)
class Bins(Problem):
    sizes: tuple = fields.numbers(1)
    room: int = fields.whole(1)
    bins: int = fields.whole(0)

    def candidates(self):
        return Integers([len(self.sizes)] * len(self.sizes))

    def accepts(self, place):
        loads = [sum(s for s, p in zip(self.sizes, place, strict=True) if p == b) for b in range(len(self.sizes))]
        return all(load <= self.room for load in loads) and sum(load > 0 for load in loads) <= self.bins


def too_few_bins():
    @reduction(Bins, Model)
    def construct(source):
        items, bins = range(len(source.sizes)), range(min(source.bins, len(source.sizes), 6))
        rows = [({(i, b): 1 for b in bins}, "==", 1) for i in items]
        rows += [({(i, b): source.sizes[i] for i in items}, "<=", source.room) for b in bins]

        def forward(place):
            used = list(dict.fromkeys(place))
            return {(i, b): int(used.index(place[i]) == b) for i in items for b in bins}

        return Certificate(Model({(i, b): "binary" for i in items for b in bins}, rows), forward)

    return construct


@dataclass(frozen=True)
class Line(Optimization):
    """An order that keeps the precedences, and puts heavy jobs early."""

    n: int = fields.count()
    weight: dict = fields.weights("n")  # noqa: RUF009
    before: tuple = fields.pairs("n", directed=True)

    def candidates(self):
        return Ordering(range(self.n))

    def accepts(self, order):
        return all(order.index(a) < order.index(b) for a, b in self.before)

    def objective(self, order):
        return sum(place * self.weight[job] for place, job in enumerate(order))


def positions_as_text():
    """Place 10 sorts before place 2."""

    @reduction(Line, Model)
    def construct(source):
        jobs = range(source.n)
        rows = [({(j, p): 1 for p in jobs}, "==", 1) for j in jobs]
        rows += [({(j, p): 1 for j in jobs}, "==", 1) for p in jobs]
        rows += [({(j, p): s * p for j, s in ((a, -1), (b, 1)) for p in jobs}, ">=", 1) for a, b in source.before]
        variables = {(j, p): "binary" for j in jobs for p in jobs}
        return Certificate(
            Model(variables, rows, cost={(j, p): p * source.weight[j] for j in jobs for p in jobs}),
            lambda order: {(j, p): int(order[p] == j) for j in jobs for p in jobs},
            lambda x: tuple(j for p in sorted(jobs, key=str) for j in jobs if x[j, p]),
        )

    return construct


def rows_left_out():
    """Only `backward` shows it, and only on a solution that `forward` did not make."""

    @reduction(ThreeDimensionalMatching, Model)
    def construct(source):
        elements = range(min(source.elements, 10))
        rows = [({t: 1 for t in source.triples if t[i] == e}, "==", 1) for i in range(3) for e in elements]
        return Certificate(
            Model(dict.fromkeys(source.triples, "binary"), rows),
            lambda matching: {t: int(t in matching) for t in source.triples},
            lambda x: {t for t in source.triples if x[t]},
        )

    return construct


@dataclass(frozen=True)
class Shares(Problem):
    shares: tuple = fields.list_of(fields.fraction(above=0, most=1))
    goal: object = fields.fraction(0)

    def candidates(self):
        return Subset(range(len(self.shares)))

    def accepts(self, chosen):
        return sum(share for i, share in enumerate(self.shares) if i in chosen) == self.goal


def fractions_left_out():
    @reduction(Shares, SubsetSum)
    def construct(source):
        unit = lcm(source.goal.denominator, *(share.denominator for share in source.shares))
        sizes = [int(share * unit) for share in source.shares[:10]]
        return Certificate(SubsetSum(sizes, int(source.goal * unit)), keep, keep)

    return construct


def colours_left_unchecked():
    """Only a graph that needs eight colours shows it, when it is given seven."""

    @reduction(Coloring, Satisfiability)
    def construct(graph):
        k = min(graph.colors, len(graph.vertices))
        first = {v: 1 + k * i for i, v in enumerate(graph.vertices)}
        apart = [[-first[u] - c, -first[v] - c] for u, v in graph.edges for c in range(min(k, 6))]
        return Satisfiability(len(first) * k, [list(range(x, x + k)) for x in first.values()] + apart)

    return construct


FAULTS = (
    fractions_left_out,
    colours_left_unchecked,
    gadget_deleted,
    always_a_partition,
    parallel_rows,
    capped_flow,
    too_few_bins,
    positions_as_text,
    rows_left_out,
)
