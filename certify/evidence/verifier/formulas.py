"""Clauses that have a model if the instance has a solution, rebuilt from the instance alone.

Stored proofs refer to these clauses by number, so an encoding must never change under its name.
"""

from collections import Counter
from collections.abc import Callable, Sequence, Set
from itertools import chain, combinations, pairwise, product, takewhile
from math import gcd, lcm
from typing import Any

from certify.core.acceptance import accepts
from certify.core.limits import MAX_ITEMS, require_buildable
from certify.core.problem import Problem
from certify.evidence.verifier.findings import Unchecked, require, whole_numbers
from certify.evidence.verifier.structure import Reason, clique_members
from certify.problems.coloring import Coloring
from certify.problems.partial_coding import BinaryPartialCoding, PartialCoding
from certify.problems.satisfiability import Satisfiability, ThreeSatisfiability
from certify.problems.windows_scheduling import WindowsScheduling
from certify.symbolic import terms
from certify.symbolic.circuit import TooLarge
from certify.symbolic.clauses import Clauses
from certify.symbolic.encoding import allow_for_copied_set, model_coordinates, space_formula, traced_solution
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Monitor
from certify.symbolic.traced import Path, plain

_MAX_VALUES = 10_000


class Formula:
    def __init__(self) -> None:
        self.clauses: list[Sequence[int]] = []
        self._numbers: dict[Any, int] = {}
        #: From the true variables of a model to a solution.
        self.solution: Callable[[Set[int]], Any] = lambda true: None

    def variable(self, *name: Any) -> int:
        return self._numbers.setdefault(name, len(self._numbers) + 1)

    def choose(self, name: Any, values: int) -> None:
        """At least one value; any that a model makes true will serve."""
        if values > _MAX_VALUES or len(self.clauses) > MAX_ITEMS:
            raise TooLarge
        self.clauses.append([self.variable(name, value) for value in range(values)])

    def chosen(self, name: Any, true: Set[int]) -> int:
        values = takewhile(lambda value: (name, value) in self._numbers, range(_MAX_VALUES))
        return next((value for value in values if self._numbers[name, value] in true), -1)


def _sat(formula: Formula, instance: Satisfiability, reason: Reason) -> None:
    formula.clauses = list(instance.clauses)
    formula.solution = lambda true: {v: int(v in true) for v in range(1, instance.variables + 1)}


def _coloring(formula: Formula, graph: Coloring, reason: Reason) -> None:
    """Colours can be renamed, so the vertices of one clique may be given theirs in advance."""
    colors = min(graph.colors, len(graph.vertices))
    for vertex in range(len(graph.vertices)):
        formula.choose(vertex, colors)
    require_buildable(len(graph.edges) * colors, "clauses")
    for (u, v), color in product(graph.numbered_edges, range(colors)):
        formula.clauses.append([-formula.variable(u, color), -formula.variable(v, color)])
    for vertex, color in zip(clique_members(graph, reason.get("clique", [])), range(colors), strict=False):
        formula.clauses.append([formula.variable(vertex, color)])
    formula.solution = lambda true: {vertex: formula.chosen(i, true) for i, vertex in enumerate(graph.vertices)}


def _coding(formula: Formula, coding: PartialCoding, reason: Reason) -> None:
    """An attribute needs no more values than it has holders."""
    holders = Counter(chain.from_iterable(coding.symbols))
    cells = [(s, a) for s, symbol in enumerate(coding.symbols) for a in symbol]
    require_buildable(
        len(coding.symbols) ** 2 + sum(min(coding.ranges[a], n) * n * n // 2 for a, n in holders.items()), "clauses"
    )
    for s, a in cells:
        formula.choose((s, a), min(coding.ranges[a], holders[a]))
    for (s, first), (t, second) in combinations(enumerate(coding.symbols), 2):
        shared = sorted(set(first) & set(second))
        formula.clauses.append([formula.variable("differ", s, t, a) for a in shared])
        for a in shared:
            for value in range(min(coding.ranges[a], holders[a])):
                same = [-formula.variable((s, a), value), -formula.variable((t, a), value)]
                formula.clauses.append([-formula.variable("differ", s, t, a), *same])
    formula.solution = lambda true: {cell: formula.chosen(cell, true) for cell in cells}


def _windows(formula: Formula, schedule: WindowsScheduling, reason: Reason) -> None:
    """By the collision lemma, a start time matters only modulo its period's gcds with the others."""
    periods = schedule.periods
    require_buildable(len(periods) ** 2, "pairs of jobs")
    for job, period in enumerate(periods):
        moduli = sorted({gcd(period, other) for i, other in enumerate(periods) if i != job})
        formula.choose(job, lcm(*moduli))
        for modulus, start in product(moduli, range(lcm(*moduli))):
            formula.clauses.append([-formula.variable(job, start), formula.variable(job, modulus, start % modulus)])
    require_buildable(sum(gcd(p, q) for p, q in combinations(periods, 2)), "clauses")
    for (i, p), (j, q) in combinations(enumerate(periods), 2):
        common = gcd(p, q)
        formula.clauses += [[-formula.variable(i, common, r), -formula.variable(j, common, r)] for r in range(common)]
    for period in sorted(set(periods)) if reason.get("ordered") else ():
        for earlier, later in pairwise(job for job, p in enumerate(periods) if p == period):
            _starts_before(formula, earlier, later, period)
    formula.solution = lambda true: tuple(formula.chosen(job, true) for job in range(len(periods)))


def _starts_before(formula: Formula, earlier: int, later: int, period: int) -> None:
    """Jobs of one period can be swapped, so their start times may be taken to rise."""
    before: list[int] = []  # that the earlier job has started before this slot
    for slot in range(period):
        now, by_now = formula.variable(earlier, slot), formula.variable("by", earlier, slot)
        formula.clauses += [[-formula.variable(later, slot), *before], [-by_now, now, *before], [-now, by_now]]
        formula.clauses += [clause for b in before for clause in ([-b, by_now], [-b, -now])]
        before = [by_now]


def _traced(formula: Formula, instance: Problem, reason: Reason) -> None:
    """The definition, traced at the given candidates. Off their paths anything is allowed, which is safe."""
    space = instance.candidates()
    require(space.scope is None, "these solutions have no fixed length")
    terms.forget_terms()
    parts = [space_formula(space) if all(space.ranges) else False]
    monitor = Monitor(instance.accepts, getattr(space, "labels", ()))
    for point in reason["points"]:
        coordinates, path = space.coordinates(space.solution(whole_numbers(point))), Path()
        holds = monitor.run(instance.accepts, traced_solution(space, coordinates, path))
        require(bool(plain(holds)) == accepts(instance, space.solution(coordinates)), "the trace is not faithful")
        allow_for_copied_set(space, coordinates, path)
        parts.append(terms.implies(path.formula(), truth_term(holds)))
    clauses = Clauses()
    clauses.assert_formula(terms.and_(parts))
    formula.clauses = clauses.clauses
    formula.solution = lambda true: space.solution(model_coordinates(space, clauses.model(true)))


def direct_encoding(instance: Any) -> Callable[[Formula, Any, Reason], None] | None:
    if type(instance) in (Satisfiability, ThreeSatisfiability):
        return _sat
    if type(instance) in (PartialCoding, BinaryPartialCoding) and instance.arity == 1:
        return _coding
    if type(instance) is WindowsScheduling and instance.machines == 1 and instance.has_unit_jobs:
        return _windows
    return _coloring if type(instance) is Coloring else None


def rebuild(instance: Problem, reason: Reason) -> Formula:
    """`reason["encoding"]` is "direct", for the four problems above, or "traced" for any."""
    encode = {"direct": direct_encoding(instance), "traced": _traced}.get(reason["encoding"])
    if encode is None:
        raise Unchecked(f"there is no {reason['encoding']!r} encoding of this instance")
    formula = Formula()
    encode(formula, instance, reason)
    return formula
