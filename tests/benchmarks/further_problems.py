"""More problems and reductions in plain Python, so that no tuning fits just one of them."""

from dataclasses import dataclass
from itertools import combinations

import certify


@dataclass(frozen=True)
class Clique(certify.Problem):
    n: int
    edges: frozenset
    k: int

    def candidates(self):
        return certify.Subset(range(self.n))

    def accepts(self, chosen):
        if len(chosen) < self.k:
            return False
        return all((u, v) in self.edges for u, v in combinations(sorted(chosen), 2))


@dataclass(frozen=True)
class Packing(certify.Problem):
    sets: tuple
    k: int

    def candidates(self):
        return certify.Subset(range(len(self.sets)))

    def accepts(self, chosen):
        used = [element for i in chosen for element in self.sets[i]]
        return len(chosen) >= self.k and len(used) == len(set(used))


@dataclass(frozen=True)
class SubsetSum(certify.Problem):
    numbers: tuple
    goal: int

    def candidates(self):
        return certify.Subset(range(len(self.numbers)))

    def accepts(self, chosen):
        return sum(self.numbers[i] for i in chosen) == self.goal


@dataclass(frozen=True)
class Knapsack(certify.Problem):
    items: tuple
    room: int
    goal: int

    def candidates(self):
        return certify.Integers([2] * len(self.items))

    def accepts(self, taken):
        weight = value = 0
        for is_taken, (own_weight, own_value) in zip(taken, self.items, strict=True):
            if is_taken:
                weight += own_weight
                value += own_value
        return weight <= self.room and value >= self.goal


@dataclass(frozen=True)
class Satisfiability(certify.Problem):
    variables: int
    clauses: tuple

    def candidates(self):
        return certify.Assignment(dict.fromkeys(range(1, self.variables + 1), 2))

    def accepts(self, value):
        for clause in self.clauses:  # noqa: SIM110
            if not any(value[x] if x > 0 else not value[-x] for x in clause):
                return False
        return True


@dataclass(frozen=True)
class Program(certify.Problem):
    """Each row asks for `coefficients . x >= least`."""

    variables: int
    rows: tuple

    def candidates(self):
        return certify.Integers([2] * self.variables)

    def accepts(self, x):
        return all(sum(a * b for a, b in zip(row, x, strict=True)) >= least for row, least in self.rows)


@dataclass(frozen=True)
class Colouring(certify.Problem):
    n: int
    edges: tuple

    def candidates(self):
        return certify.Integers([3] * self.n)

    def accepts(self, colour):
        return all(colour[u] != colour[v] for u, v in self.edges)


@dataclass(frozen=True)
class Splitting(certify.Problem):
    elements: tuple
    sets: tuple

    def candidates(self):
        return certify.Subset(self.elements)

    def accepts(self, side):
        return all(members & side and members - side for members in self.sets)


@certify.reduction(Clique, Packing)
def missing_edges(graph):
    missing = [pair for pair in combinations(range(graph.n), 2) if pair not in graph.edges]
    sets = tuple(tuple(pair for pair in missing if v in pair) for v in range(graph.n))
    return certify.Certificate(Packing(sets, graph.k), lambda clique: clique, lambda chosen: chosen)


@certify.reduction(SubsetSum, Knapsack)
def worth_its_weight(source):
    places = range(len(source.numbers))
    return certify.Certificate(
        Knapsack(tuple((number, number) for number in source.numbers), source.goal, source.goal),
        forward=lambda chosen: tuple(int(i in chosen) for i in places),
        backward=lambda taken: {i for i in places if taken[i]},
    )


@certify.reduction(Satisfiability, Program)
def inequalities(formula):
    variables = range(1, formula.variables + 1)
    rows = tuple(
        (tuple((v in clause) - (-v in clause) for v in variables), 1 - sum(x < 0 for x in clause))
        for clause in formula.clauses
    )
    return certify.Certificate(
        Program(formula.variables, rows),
        forward=lambda value: tuple(value[v] for v in variables),
        backward=lambda x: {v: x[v - 1] for v in variables},
    )


@certify.reduction(Colouring, Satisfiability)
def one_hot(graph):
    def has(v, c):
        return 3 * v + c + 1

    clauses = [tuple(has(v, c) for c in range(3)) for v in range(graph.n)]
    clauses += [(-has(u, c), -has(v, c)) for u, v in graph.edges for c in range(3)]
    return certify.Certificate(
        Satisfiability(3 * graph.n, tuple(clauses)),
        forward=lambda colour: {has(v, c): int(colour[v] == c) for v in range(graph.n) for c in range(3)},
        backward=lambda value: tuple(next(c for c in range(3) if value[has(v, c)]) for v in range(graph.n)),
    )


@certify.reduction(Satisfiability, Splitting)
def with_false(formula):
    """The element 0 lies on the side of the false literals."""
    variables = range(1, formula.variables + 1)
    sets = [frozenset((v, -v)) for v in variables] + [frozenset((0, *clause)) for clause in formula.clauses]
    return certify.Certificate(
        Splitting(tuple(range(-formula.variables, formula.variables + 1)), tuple(sets)),
        forward=lambda value: {v if value[v] else -v for v in variables},
        backward=lambda side: {v: int((v in side) != (0 in side)) for v in variables},
    )


@certify.reduction(Satisfiability, SubsetSum)
def digits(formula):
    n, m = formula.variables, len(formula.clauses)
    literals = [sign * v for v in range(1, n + 1) for sign in (1, -1)]
    numbers = [10 ** (m + abs(x) - 1) + sum(10**j for j in range(m) if x in formula.clauses[j]) for x in literals]
    numbers += [10**j for j in range(m) for _ in range(2)]

    def forward(value):
        chosen = {i for i, x in enumerate(literals) if value[abs(x)] == (x > 0)}
        for j, clause in enumerate(formula.clauses):
            true = sum(value[abs(x)] == (x > 0) for x in clause)
            chosen |= {2 * n + 2 * j + spare for spare in range(2) if true + spare < 3}
        return chosen

    target = SubsetSum(tuple(numbers), int("1" * n + "3" * m))
    return certify.Certificate(target, forward, lambda chosen: {v + 1: int(2 * v in chosen) for v in range(n)})
