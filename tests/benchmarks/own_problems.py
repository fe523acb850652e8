"""Problems and reductions in plain Python, as a user would write them, against a loop over all candidates."""

import statistics
import time
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice, pairwise, permutations, product
from random import Random

import certify
from certify import fields
from examples.known_faults import cover_to_circuit
from tests.benchmarks import further_problems as further
from tests.benchmarks.measuring import row


@dataclass(frozen=True)
class Cover(certify.Problem):
    vertices: tuple = fields.labels()
    edges: tuple = fields.pairs("vertices")
    k: int = fields.whole()

    def candidates(self):
        return certify.Subset(self.vertices)

    def accepts(self, chosen):
        return len(chosen) <= self.k and all(u in chosen or v in chosen for u, v in self.edges)


@dataclass(frozen=True)
class OnAGraph(certify.Problem):
    vertices: tuple
    edges: tuple
    k: int

    def candidates(self):
        return certify.Subset(self.vertices)


class Independent(OnAGraph):
    def accepts(self, chosen):
        return len(chosen) >= self.k and not any(u in chosen and v in chosen for u, v in self.edges)


class Dominating(OnAGraph):
    def accepts(self, chosen):
        return len(chosen) <= self.k and all(
            v in chosen or any((a == v and b in chosen) or (b == v and a in chosen) for a, b in self.edges)
            for v in self.vertices
        )


@dataclass(frozen=True)
class Formula(certify.Problem):
    variables: int
    clauses: tuple

    def candidates(self):
        return certify.Assignment(dict.fromkeys(range(1, self.variables + 1), 2))

    def accepts(self, value):
        return all(any(value[abs(literal)] == (literal > 0) for literal in clause) for clause in self.clauses)


@dataclass(frozen=True)
class Walk(certify.Problem):
    """A Hamiltonian path, or with `closed` a circuit."""

    vertices: tuple
    arcs: frozenset
    closed: bool

    def candidates(self):
        return certify.Ordering(self.vertices)

    def accepts(self, order):
        return all(step in self.arcs for step in pairwise(order + order[:1] if self.closed else order))


@certify.reduction(Cover, Independent)
def complement(graph):
    def others(chosen):
        return frozenset(graph.vertices) - chosen

    return certify.Certificate(Independent(graph.vertices, graph.edges, len(graph.vertices) - graph.k), others, others)


@certify.reduction(Cover, Dominating)
def triangles(graph):
    isolated = {v for v in graph.vertices if not any(v in edge for edge in graph.edges)}
    edges = graph.edges + tuple((v, edge) for edge in graph.edges for v in edge)
    return certify.Certificate(
        Dominating(graph.vertices + graph.edges, edges, graph.k + len(isolated)),
        forward=lambda cover: cover | isolated,
        backward=lambda chosen: {v[0] if v in graph.edges else v for v in chosen} - isolated,
    )


@certify.reduction(Formula, Independent)
def occurrences(formula):
    vertices = tuple((i, literal) for i, clause in enumerate(formula.clauses) for literal in clause)
    edges = tuple((a, b) for a, b in combinations(vertices, 2) if a[0] == b[0] or a[1] == -b[1])

    def forward(value):
        return {(i, next(x for x in clause if value[abs(x)] == (x > 0))) for i, clause in enumerate(formula.clauses)}

    def backward(chosen):
        return {v: any(literal == v for _, literal in chosen) for v in range(1, formula.variables + 1)}

    return certify.Certificate(Independent(vertices, edges, len(formula.clauses)), forward, backward)


@certify.reduction(Walk, Walk)
def hub(graph):
    spokes = {arc for v in graph.vertices for arc in ((v, "hub"), ("hub", v))}

    def backward(circuit):
        cut = circuit.index("hub")
        return tuple(circuit[(cut + i) % len(circuit)] for i in range(1, len(circuit)))

    target = Walk((*graph.vertices, "hub"), graph.arcs | spokes, True)
    return certify.Certificate(target, lambda path: (*path, "hub"), backward)


def candidates(instance):
    space = instance.candidates()
    if isinstance(space, certify.Subset):
        return (frozenset(some) for size in range(len(space.labels) + 1) for some in combinations(space.labels, size))
    if isinstance(space, certify.Ordering):
        return permutations(space.labels)
    if isinstance(space, certify.Integers):
        return product(*map(range, space.ranges))
    return (dict(zip(space.labels, values, strict=True)) for values in product(*map(range, space.ranges)))


def loop(reduction, source):
    built = reduction.construct(source)
    assert all(built.target.accepts(built.forward(x)) for x in candidates(source) if source.accepts(x))
    assert all(source.accepts(built.backward(x)) for x in candidates(built.target) if built.target.accepts(x))


def graphs(size, random):
    pairs = list(combinations(range(size), 2))
    while True:
        yield tuple(pair for pair in pairs if random.random() < 0.5)


def covers(size, number):
    drawn = graphs(size, Random(0))
    return [Cover(size, edges, k) for edges in islice(drawn, number) for k in range(size + 1)]


def formulas(variables, clauses, number, problem=Formula):
    random = Random(0)

    def clause():
        return tuple(v * random.choice((1, -1)) for v in random.sample(range(1, variables + 1), 3))

    return [problem(variables, tuple(clause() for _ in range(clauses))) for _ in range(number)]


def cliques(size, number):
    drawn = islice(graphs(size, Random(0)), number)
    return [further.Clique(size, frozenset(edges), k) for edges in drawn for k in range(size + 1)]


def sums(size, number):
    random = Random(0)
    drawn = (tuple(random.choices(range(1, 20), k=size)) for _ in range(number))
    return [further.SubsetSum(numbers, random.randint(0, sum(numbers))) for numbers in drawn]


def colourings(size, number):
    return [further.Colouring(size, edges) for edges in islice(graphs(size, Random(0)), number)]


def walks(size, number):
    both_ways = (frozenset(edges + tuple((v, u) for u, v in edges)) for edges in graphs(size, Random(0)))
    return [Walk(tuple(range(size)), arcs, False) for arcs in islice(both_ways, number)]


def least_seconds(*functions, runs=5):
    """For each, of several runs in process time. They take turns, since the machine's speed drifts."""
    least = [float("inf")] * len(functions)
    for _, (i, function) in product(range(runs), enumerate(functions)):
        started = time.process_time()
        function()
        least[i] = min(least[i], time.process_time() - started)
    return least


def against_the_loop(work, reduction, instances, target=None):
    def check():
        assert certify.check(reduction, instances=instances).verdict == "verified"

    seconds = least_seconds(lambda: [loop(reduction, source) for source in instances], check)
    plain, ours = (each / len(instances) for each in seconds)
    figures = f"{1000 * ours:.2f} ms an instance against {1000 * plain:.2f} ms; {plain / ours:.2f}×"
    row(work, figures, None if target is None else plain >= target * ours)
    return plain / ours


def classes():
    """By how many candidates the larger side has: the target for the median, and the work."""
    cnf = partial(formulas, problem=further.Satisfiability)
    yield (
        "32 candidates",
        1,
        [
            ("vertex cover to independent set, 5 vertices", complement, covers(5, 500), 0.7),
            ("clique to set packing, 5 vertices", further.missing_edges, cliques(5, 200)),
            ("subset sum to knapsack, 5 numbers", further.worth_its_weight, sums(5, 1000)),
            ("3-SAT to a 0-1 program, 5 variables and 15 clauses", further.inequalities, cnf(5, 15, 200)),
        ],
    )
    yield (
        "about 2,000 candidates",
        5,
        [
            ("vertex cover to dominating set, 5 vertices", triangles, covers(5, 50), 3),
            ("3-colouring to SAT, 4 vertices", further.one_hot, colourings(4, 50)),
            ("3-SAT to set splitting, 5 variables and 15 clauses", further.with_false, cnf(5, 15, 100)),
            ("3-SAT to subset sum, 3 variables and 2 clauses", further.digits, cnf(3, 2, 100)),
        ],
    )
    yield (
        "about 30,000 candidates",
        20,
        [
            ("vertex cover to dominating set, 6 vertices", triangles, covers(6, 30), 10),
            ("3-colouring to SAT, 5 vertices", further.one_hot, colourings(5, 15)),
            ("3-SAT to set splitting, 7 variables and 21 clauses", further.with_false, cnf(7, 21, 20)),
            ("3-SAT to subset sum, 4 variables and 3 clauses", further.digits, cnf(4, 3, 20)),
        ],
    )


def own_problems():
    for name, target, rows in classes():
        median = statistics.median([against_the_loop(*each) for each in rows])
        row(f"the median at {name}", f"{median:.2f}×", median >= target)
    against_the_loop("3-SAT to independent set, 4 variables and 5 clauses", occurrences, formulas(4, 5, 30))
    against_the_loop("Hamiltonian path to circuit, 7 vertices", hub, walks(7, 20))
    for k in (1, 2, 3):
        built = cover_to_circuit(certify.problems.VertexCover(3, [(0, 1)], k)).target
        circuit = Walk(built.vertices, frozenset(built.arcs), True)
        (seconds,) = least_seconds(lambda circuit=circuit: certify.solve(circuit))
        answer = certify.solve(circuit).answer
        row(f"known fault 4, {len(built.vertices)} vertices", f"{answer} in {seconds:.2f} s", seconds < 0.5)
