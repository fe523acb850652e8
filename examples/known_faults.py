"""Reductions that were published or shipped wrong. `certify check` finds each fault by search.

    certify check examples/known_faults.py:circuit_to_stacker_crane

PR is the repository CodingThrust/problem-reductions. The built-in reduction between the same two
problems is the repair. Two more, from a transcription of Karp, are in `certify audit karp-1972`.
"""

from itertools import combinations, pairwise, product

from certify import Certificate, reduction
from certify.problems import (
    DominatingSet,
    HamiltonianCircuit,
    HamiltonianPath,
    IndependentSet,
    IntegerProgramming,
    NotAllEqualSatisfiability,
    Partition,
    Qubo,
    Satisfiability,
    SequencingWithinIntervals,
    SetPacking,
    StackerCrane,
    VertexCover,
)


@reduction(VertexCover, DominatingSet)
def cover_to_dominating_set(graph):
    """Forgets that isolated vertices must dominate themselves. From course notes, algoritmos-rw/tda_ejemplos."""
    edges = [pair for edge in graph.edges for pair in combinations((*edge, edge), 2)]
    return DominatingSet(graph.vertices + graph.edges, edges, graph.k)


@reduction(VertexCover, HamiltonianCircuit, max_size=3)
def cover_to_circuit(graph):
    """Has k selectors even if fewer vertices have edges. Garey and Johnson's Theorem 3.4, as PR transcribed it."""
    selectors = [("selector", i) for i in range(graph.k)]
    vertices = [(v, edge, i) for edge in graph.edges for v in edge for i in range(1, 7)]
    edges = []
    for edge in graph.edges:
        for u, v in (edge, edge[::-1]):
            edges += [((u, edge, i), (u, edge, i + 1)) for i in range(1, 6)]
            edges += [((u, edge, 3), (v, edge, 1)), ((u, edge, 6), (v, edge, 4))]
    for v in graph.vertices:
        if own := [edge for edge in graph.edges if v in edge]:
            edges += [((v, edge, 6), (v, following, 1)) for edge, following in pairwise(own)]
            edges += product(selectors, [(v, own[0], 1), (v, own[-1], 6)])
    return HamiltonianCircuit(selectors + vertices, edges)


@reduction(HamiltonianCircuit, HamiltonianPath, precondition=lambda graph: len(graph.vertices) > 0)
def circuit_to_path(graph):
    """Takes a single edge, walked there and back, for a circuit. From PR."""
    first = graph.vertices[0]
    added = [("twin", v) for v in graph.neighbors[first]] + [("start", first), ("twin", "end")]
    return HamiltonianPath((*graph.vertices, "twin", "start", "end"), [*graph.edges, *added])


@reduction(Partition, SequencingWithinIntervals)
def partition_to_intervals(source):
    """Rounds the middle down, so an odd sum can still fit. From PR."""
    total = sum(source.sizes)
    return SequencingWithinIntervals(
        [*((0, total + 1, size) for size in source.sizes), (total // 2, total // 2 + 1, 1)]
    )


@reduction(HamiltonianCircuit, StackerCrane, precondition=lambda graph: len(graph.vertices) >= 3, max_size=4)
def circuit_to_stacker_crane(graph):
    """Connectors are free, so a tour can chain several. From PR."""
    arcs = [((v, "in"), (v, "out"), 1) for v in graph.vertices]
    connectors = [((u, "out"), (v, "in"), 0) for u, v in graph.arcs]
    target = StackerCrane(list(product(graph.vertices, ("in", "out"))), arcs, connectors, len(arcs))
    return Certificate(
        target,
        forward=lambda order: tuple(graph.vertices.index(v) for v in order),
        backward=lambda order: tuple(graph.vertices[arc] for arc in order),
    )


@reduction(IntegerProgramming, Qubo)
def program_to_qubo(program):
    """The slack reaches only b, though negative coefficients can need more. From PR."""
    variables, costs, constant = program.variables, [], 0
    for row, bound in program.constraints:
        bits = max(bound, 0).bit_length()
        weights = [*enumerate(row), *((variables + place, 2**place) for place in range(bits))]
        costs += [(i, j, a * b) for (i, a), (j, b) in product(weights, repeat=2)]
        costs += [(i, i, -2 * a * bound) for i, a in weights]
        variables, constant = variables + bits, constant + bound**2
    return Qubo(variables, costs, threshold=-constant)


@reduction(Satisfiability, NotAllEqualSatisfiability)
def sat_to_not_all_equal(formula):
    """An empty clause ends up with one literal, and the target needs two. From PR."""
    s = formula.variables + 1
    return NotAllEqualSatisfiability(s, [(*clause, s) for clause in formula.clauses])


@reduction(IndependentSet, SetPacking, size={"universe": "vertices"})
def independent_set_to_packing(graph):
    """The construction is right, but its universe is the edges, not the vertices. From PR."""
    return SetPacking(graph.edges, [[edge for edge in graph.edges if v in edge] for v in graph.vertices], graph.k)
