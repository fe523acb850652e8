"""Constructions that hold on every small instance. Each function gives the wrong one, or with `fixed` its repair."""

from dataclasses import dataclass
from itertools import combinations, product

import networkx

from certify import Assignment, Certificate, Integers, Problem, Subset, fields, reduction
from certify.problems import (
    Clique,
    Coloring,
    ExactCover,
    HamiltonianCircuit,
    HamiltonianPath,
    IndependentSet,
    IntegerProgramming,
    Knapsack,
    Partition,
    Satisfiability,
    SubsetSum,
    ThreeSatisfiability,
    VertexCover,
)
from tests.support.toys import keep


def floating_half(fixed=False):
    @reduction(Partition, SubsetSum, max_size=2)
    def construct(source):
        whole = sum(source.sizes)
        if whole % 2:
            return SubsetSum((), 1)
        return Certificate(SubsetSum(source.sizes, whole // 2 if fixed else int(whole / 2)), keep, keep)

    return construct


def one_residue(fixed=False):
    """No constant in the code is near the numbers at fault."""

    @reduction(SubsetSum, Knapsack, max_size=2)
    def construct(source):
        slip = not fixed and 7 * source.total - 3 * sum(source.sizes) == 41 * 1009 * 13
        return Certificate(Knapsack([(s, s) for s in source.sizes], source.total, source.total + slip), keep, keep)

    return construct


def packed_pairs(fixed=False):
    """Two equations in one number, with a carry from the lower."""

    @reduction(TwoSums, SubsetSum, max_size=1)
    def construct(source):
        base = 1 + source.low + sum(b for _, b in source.items) if fixed else 37 * 41
        return SubsetSum([a * base + b for a, b in source.items], source.high * base + source.low)

    return construct


@dataclass(frozen=True)
class TwoSums(Problem):
    items: tuple = fields.records(high=fields.whole(1), low=fields.whole(0))
    high: int = fields.whole(0)
    low: int = fields.whole(0)

    def candidates(self):
        return Subset(range(len(self.items)))

    def accepts(self, chosen):
        high, low = (sum(item[part] for i, item in enumerate(self.items) if i in chosen) for part in (0, 1))
        return high == self.high and low == self.low


def sixty_four_bits(fixed=False):
    @reduction(VertexCover, IndependentSet, max_size=3, precondition=VertexCover.is_simple)
    def construct(graph):
        bit = {v: 1 << (i if fixed else i % 64) for i, v in enumerate(graph.vertices)}

        def others(chosen):
            mask = sum({bit[v] for v in chosen})
            return {v for v in graph.vertices if not mask & bit[v]}

        return Certificate(IndependentSet(graph.vertices, graph.edges, max(0, len(bit) - graph.k)), others, others)

    return construct


def label_as_index(fixed=False):
    @reduction(HamiltonianPath, HamiltonianCircuit, max_size=3, precondition=lambda g: len(g.vertices) > 1)
    def construct(graph):
        name = {v: i if fixed else v for i, v in enumerate(graph.vertices)}
        hub = len(name)
        edges = [(name[u], name[v]) for u, v in graph.edges] + [(hub, v) for v in name.values()]
        return HamiltonianCircuit([*name.values(), hub], edges)

    return construct


def colours_by_cliques(fixed=False):
    """Odd wheels and Mycielski's graphs need more colours than their cliques show."""

    @reduction(Coloring, Coloring, max_size=3)
    def construct(graph):
        network = graph.to_networkx()
        if not fixed and len(network) > 3 and graph.colors > 2 and not any(networkx.triangles(network).values()):
            return Coloring(0, (), 0) if graph.is_simple() else graph
        return graph

    return construct


def degrees_alone(fixed=False):
    """Past ten vertices, it asks only that each has two edges."""

    @reduction(HamiltonianCircuit, HamiltonianCircuit, max_size=3)
    def construct(graph):
        if not fixed and len(graph.vertices) > 10 and all(len(near) == 2 for near in graph.neighbors.values()):
            return HamiltonianCircuit(3, [(0, 1), (1, 2), (0, 2)])
        return graph

    return construct


def short_clauses_assumed_easy(fixed=False):
    """Inside this precondition, no small formula is a no."""

    def has_three(formula):
        return all(len({abs(x) for x in clause}) == 3 for clause in formula.clauses)

    @reduction(ThreeSatisfiability, Satisfiability, max_size=4, precondition=has_three)
    def construct(formula):
        return Satisfiability(formula.variables, formula.clauses if fixed else formula.clauses[1:])

    return construct


def digits_that_carry(fixed=False):
    """Base four serves until five sets hold one element."""

    @reduction(ExactCover, SubsetSum, max_size=3, precondition=lambda source: all(source.sets))
    def construct(source):
        base = len(source.sets) + 2 if fixed else 4
        digit = {element: base**i for i, element in enumerate(source.universe)}
        return SubsetSum([sum(digit[e] for e in items) for items in source.sets], sum(digit.values()))

    return construct


def pairwise_rows(fixed=False):
    """The bound holds while the edges are few."""

    @reduction(Clique, IntegerProgramming, max_size=3, size={"constraints": "vertices**2 + 1" if fixed else 900})
    def construct(graph):
        rows = [([int(v in pair) for v in graph.vertices], 1) for pair in graph.non_edges()]
        return IntegerProgramming(len(graph.vertices), [*rows, ([-1] * len(graph.vertices), -graph.k)])

    return construct


@dataclass(frozen=True)
class AnyTerm(Problem):
    variables: int = fields.count()
    terms: tuple = fields.clauses("variables")

    def candidates(self):
        return Assignment(dict.fromkeys(range(1, self.variables + 1), 2))

    def accepts(self, value):
        return any(all(value[abs(x)] == (x > 0) for x in term) for term in self.terms)


def multiplied_out(fixed=False):
    @reduction(AnyTerm, Satisfiability, max_size=3, size={"clauses": "(variables + 2)**2 * (terms + 1)"})
    def construct(source):
        if not fixed:
            return Satisfiability(source.variables, {frozenset(pick): None for pick in product(*source.terms)}.keys())
        names = range(source.variables + 1, source.variables + len(source.terms) + 1)
        clauses = [(-name, x) for name, term in zip(names, source.terms, strict=True) for x in sorted(set(term))]
        return Satisfiability(names.stop - 1, [*clauses, names])

    return construct


@dataclass(frozen=True)
class Cut(Problem):
    """It declares no fields, so only its listing is known."""

    vertices: int
    edges: tuple
    goal: int

    def candidates(self):
        return Integers([2] * self.vertices)

    def accepts(self, side):
        return sum(w for u, v, w in self.edges if side[u] != side[v]) >= self.goal

    @classmethod
    def instances(cls, size):
        for n in range(size + 1):
            for pairs in combinations(combinations(range(n), 2), size - n):
                for weights in product(range(1, 6), repeat=len(pairs)):
                    edges = tuple((*pair, w) for pair, w in zip(pairs, weights, strict=True))
                    yield from (cls(n, edges, goal) for goal in range(sum(weights) + 2))


def capped_goal(fixed=False):
    """Only the heaviest instances of a larger size have such a goal."""

    @reduction(Cut, Cut, max_size=4)
    def construct(source):
        return Cut(source.vertices, source.edges, source.goal if fixed else min(source.goal, 10))

    return construct


FAULTS = (
    floating_half,
    one_residue,
    packed_pairs,
    sixty_four_bits,
    label_as_index,
    colours_by_cliques,
    degrees_alone,
    short_clauses_assumed_easy,
    digits_that_carry,
    pairwise_rows,
    multiplied_out,
    capped_goal,
)
