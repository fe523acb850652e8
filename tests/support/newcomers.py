"""Correct reductions in the ordinary Python that a newcomer would write."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import certify
from certify import Certificate, fields
from certify.problems import (
    Clique,
    Coloring,
    DominatingSet,
    ExactCover,
    HittingSet,
    IndependentSet,
    Knapsack,
    NotAllEqualSatisfiability,
    Partition,
    Satisfiability,
    SetCover,
    SetPacking,
    SubsetSum,
    ThreeSatisfiability,
    VertexCover,
)


@certify.reduction(DominatingSet, SetCover)
def domination_to_set_cover(graph):
    closed = {v: {v} for v in graph.vertices}
    for u, v in graph.edges:
        closed[u].add(v)
        closed[v].add(u)
    index = {v: i for i, v in enumerate(graph.vertices)}
    target = SetCover(graph.vertices, [closed[v] for v in graph.vertices], graph.k)
    return Certificate(
        target, lambda chosen: {index[v] for v in chosen}, lambda sets: {graph.vertices[i] for i in sets}
    )


@certify.reduction(SetCover, HittingSet)
def set_cover_to_hitting_set(cover):
    containing = defaultdict(list)
    for i, members in enumerate(cover.sets):
        for element in members:
            containing[element].append(i)
    target = HittingSet(len(cover.sets), [containing[element] for element in cover.universe], cover.k)
    return Certificate(target, forward=set, backward=set)


@certify.reduction(SetPacking, IndependentSet)
def packing_to_independent_set(packing):
    n = len(packing.sets)
    edges = []
    for i in range(n):
        for j in range(i + 1, n):
            if set(packing.sets[i]) & set(packing.sets[j]):
                edges.append((i, j))
    return Certificate(IndependentSet(range(n), edges, packing.k), lambda s: s, lambda s: s)


@certify.reduction(Coloring, Coloring)
def one_more_color(graph):
    vertices = list(graph.vertices) + ["apex"]  # noqa: RUF005
    edges = list(graph.edges) + [(v, "apex") for v in graph.vertices]

    def forward(color):
        return {**color, "apex": graph.colors}

    def backward(color):
        top = color["apex"]
        return {v: color[v] - 1 if color[v] > top else color[v] for v in graph.vertices}

    return Certificate(Coloring(vertices, edges, graph.colors + 1), forward, backward)


@certify.reduction(NotAllEqualSatisfiability, Satisfiability)
def not_all_equal_to_sat(formula):
    clauses = []
    for clause in formula.clauses:
        clauses.append(clause)
        clauses.append([-literal for literal in clause])
    return Certificate(Satisfiability(formula.variables, clauses), dict, dict)


@certify.reduction(Partition, Knapsack)
def partition_to_knapsack(source):
    total = 0
    for size in source.sizes:
        total += size
    if total % 2 == 1:
        return Knapsack([], capacity=0, goal=1)
    half = total // 2
    return Certificate(Knapsack([(s, s) for s in source.sizes], half, half), lambda s: s, lambda s: s)


@certify.reduction(Clique, IndependentSet)
def clique_to_independent_set(graph):
    present = {frozenset(edge) for edge in graph.edges}
    missing = [(u, v) for u, v in combinations(graph.vertices, 2) if frozenset((u, v)) not in present]
    return Certificate(IndependentSet(graph.vertices, missing, graph.k), lambda s: s, lambda s: s)


@certify.reduction(IndependentSet, VertexCover, precondition=lambda graph: graph.k <= len(graph.vertices))
def independent_set_to_cover(graph):
    everything = set(graph.vertices)
    target = VertexCover(graph.vertices, graph.edges, len(everything) - graph.k)
    return Certificate(target, lambda chosen: everything - chosen, everything.difference)


@certify.reduction(Coloring, Satisfiability, precondition=lambda graph: graph.colors == 3)
def three_colors_to_sat(graph):
    n = len(graph.vertices)

    def variable(v, c):
        return 3 * graph.vertices.index(v) + c + 1

    clauses = [[variable(v, c) for c in range(3)] for v in graph.vertices]
    for u, v in graph.edges:
        for c in range(3):
            clauses.append([-variable(u, c), -variable(v, c)])

    def forward(color):
        return {variable(v, c): int(color[v] == c) for v in graph.vertices for c in range(3)}

    def backward(value):
        color = {}
        for v in graph.vertices:
            for c in range(3):
                if value[variable(v, c)]:
                    color[v] = c
                    break
        return color

    return Certificate(Satisfiability(3 * n, clauses), forward, backward)


@certify.reduction(Satisfiability, HittingSet)
def sat_to_hitting_set(formula):
    variables = range(1, formula.variables + 1)
    universe = [f"x{v}" for v in variables] + [f"not x{v}" for v in variables]

    def name(literal):
        return f"x{literal}" if literal > 0 else f"not x{-literal}"

    sets = [{name(v), name(-v)} for v in variables] + [{name(x) for x in clause} for clause in formula.clauses]
    return Certificate(
        HittingSet(universe, sets, formula.variables),
        forward=lambda value: {name(v if value[v] else -v) for v in variables},
        backward=lambda chosen: {v: name(v) in chosen for v in variables},
    )


@dataclass(frozen=True)
class Guards(certify.Problem):
    rooms: tuple = fields.labels()
    corridors: tuple = fields.pairs("rooms")
    cost: dict = fields.weights("rooms")  # noqa: RUF009
    budget: int = fields.whole(0)

    default_max_size = 3

    def candidates(self):
        return certify.Subset(self.rooms)

    def accepts(self, guarded):
        for a, b in self.corridors:
            if a not in guarded and b not in guarded:
                return False
        return sum(self.cost[room] for room in guarded) <= self.budget


@dataclass(frozen=True)
class Party(certify.Problem):
    people: tuple = fields.labels()
    rivals: tuple = fields.pairs("people")
    fun: dict = fields.weights("people")  # noqa: RUF009
    goal: int = fields.whole()

    def candidates(self):
        return certify.Assignment({person: 2 for person in self.people})  # noqa: C420

    def accepts(self, invited):
        is_calm = not any(invited[a] and invited[b] for a, b in self.rivals)
        return is_calm and sum(self.fun[p] for p in self.people if invited[p]) >= self.goal


@certify.reduction(Guards, Party, bijection=True)
def guards_to_party(plan):
    party = Party(plan.rooms, plan.corridors, plan.cost, sum(plan.cost.values()) - plan.budget)
    return Certificate(
        party,
        forward=lambda guarded: {room: room not in guarded for room in plan.rooms},
        backward=lambda invited: {room for room, comes in invited.items() if not comes},
    )


@certify.reduction(Coloring, Satisfiability)
def colors_by_arithmetic(graph):
    k = graph.colors
    index = {v: i for i, v in enumerate(graph.vertices)}

    def variable(v, c):
        return index[v] * k + c + 1

    clauses = [[variable(v, c) for c in range(k)] for v in graph.vertices]
    clauses += [[-variable(u, c), -variable(v, c)] for u, v in graph.edges for c in range(k)]
    return Certificate(
        Satisfiability(len(graph.vertices) * k, clauses),
        forward=lambda color: {variable(v, c): color[v] == c for v in graph.vertices for c in range(k)},
        backward=lambda value: {v: min(c for c in range(k) if value[variable(v, c)]) for v in graph.vertices},
    )


@certify.reduction(VertexCover, SetCover)
def numbered_by_a_counter(graph):
    number = {}
    count = 0
    for edge in graph.edges:
        number[edge] = count
        count += 1
    sets = [[number[edge] for edge in graph.edges if v in edge] for v in graph.vertices]
    return Certificate(
        SetCover(count, sets, graph.k),
        forward=lambda cover: {graph.vertices.index(v) for v in cover},
        backward=lambda chosen: {graph.vertices[i] for i in chosen},
    )


@certify.reduction(Clique, Clique)
def universal_vertex(graph):
    n = len(graph.vertices)
    edges = {tuple(sorted(edge)) for edge in graph.edges} | {(v, n) for v in range(n)}
    return Certificate(Clique(n + 1, edges, graph.k + 1), lambda s: s | {n}, lambda s: s - {n})


@certify.reduction(ThreeSatisfiability, Clique)
def positions_to_clique(formula):
    nodes = [(i, j) for i, clause in enumerate(formula.clauses) for j in range(len(clause))]
    literal = {(i, j): formula.clauses[i][j] for i, j in nodes}
    edges = [(a, b) for a in nodes for b in nodes if a[0] < b[0] and literal[a] != -literal[b]]

    def forward(value):
        chosen = set()
        for i, clause in enumerate(formula.clauses):
            for j, x in enumerate(clause):
                if value[abs(x)] == (x > 0):
                    chosen.add((i, j))
                    break
        return chosen

    def backward(clique):
        value = dict.fromkeys(range(1, formula.variables + 1), 0)
        for node in clique:
            if literal[node] > 0:
                value[literal[node]] = 1
        return value

    return Certificate(Clique(nodes, edges, len(formula.clauses)), forward, backward)


@certify.reduction(SubsetSum, Partition, precondition=lambda x: 0 < x.total <= sum(x.sizes))
def textbook_partition(x):
    s, n = sum(x.sizes), len(x.sizes)

    def backward(part):
        side = part if n in part else set(range(n + 2)) - part
        return {i for i in side if i < n}

    return Certificate(Partition([*x.sizes, 2 * s - x.total, s + x.total]), lambda c: set(c) | {n}, backward)


@dataclass(frozen=True)
class Bins(certify.Problem):
    sizes: tuple = fields.numbers(1)
    capacity: int = fields.whole(0)

    def candidates(self):
        return certify.Integers([2] * len(self.sizes))

    def accepts(self, place):
        return all(
            sum(s for s, b in zip(self.sizes, place, strict=True) if b == bin) <= self.capacity for bin in range(2)
        )


@certify.reduction(Partition, Bins)
def two_bins(x):
    return Certificate(
        Bins([2 * s for s in x.sizes], sum(x.sizes)),
        lambda c: tuple(int(i in c) for i in range(len(x.sizes))),
        lambda p: {i for i, b in enumerate(p) if b == 1},
    )


@certify.reduction(ExactCover, Satisfiability)
def exact_cover_to_sat(x):
    clauses = []
    for e in x.universe:
        holders = [i + 1 for i, s in enumerate(x.sets) if e in s]
        clauses.append(holders)
        clauses.extend((-a, -b) for a, b in combinations(holders, 2))
    return Certificate(
        Satisfiability(len(x.sets), clauses),
        lambda c: {i + 1: i in c for i in range(len(x.sets))},
        lambda v: {i - 1 for i in v if v[i]},
    )


@dataclass(frozen=True)
class Change(certify.Problem):
    coins: tuple = fields.numbers(1)
    price: int = fields.whole(0)

    def __post_init__(self):
        if self.price > sum(self.coins):
            raise ValueError("too dear")

    def candidates(self):
        return certify.Subset(range(len(self.coins)))

    def accepts(self, paid):
        return sum(self.coins[i] for i in paid) == self.price


@certify.reduction(Change, Change)
def keep_the_change(purse):
    def rest(paid):
        return set(range(len(purse.coins))) - paid

    return Certificate(Change(purse.coins, sum(purse.coins) - purse.price), rest, rest)


@certify.reduction(Change, Change)
def in_the_first_large_coin(purse):
    unit = 1
    for coin in purse.coins:
        if coin > purse.price:
            unit = 2
            break
    return Certificate(Change([coin * unit for coin in purse.coins], purse.price * unit), set, set)


ALL = [value for value in list(globals().values()) if isinstance(value, certify.Reduction)]
