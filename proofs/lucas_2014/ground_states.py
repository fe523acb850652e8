"""Every ground state of a Hamiltonian that is too large for a truth table, by branch and bound.

Multiplying out hides that a square is never negative. Here each term keeps its own lower bound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify import Integers, Optimization
from proofs.lucas_2014.energy import Term, bits_of


@dataclass(frozen=True)
class GroundStates(Optimization):
    """All states of least energy, each as its bits that are 1. A solution is the position of one."""

    energy: Any
    states: tuple[tuple[str, ...], ...]

    def candidates(self) -> Integers:
        return Integers([len(self.states)])

    def objective(self, position: Any) -> Any:
        return self.energy


class _Search:
    def __init__(self, terms: Sequence[Term]) -> None:
        self.bits = bits_of(terms)
        #: For each bit, the ranges that it moves with its weight there, and the terms that hold it.
        self.moves: dict[str, list[tuple[list[int], int]]] = {name: [] for name in self.bits}
        self.holders: dict[str, set[int]] = {name: set() for name in self.bits}
        self.terms: list[tuple[Any, list[tuple[list[int], bool]]]] = []
        for number, (weight, *forms) in enumerate(terms):
            is_square = len(forms) > 1 and forms[-1] == forms[-2]
            factors = []
            for place, form in enumerate(forms[:-1] if is_square else forms):
                ends = [form.constant + sum(end(w, 0) for w in form.bits.values()) for end in (min, max)]
                factors.append((ends, is_square and place == len(forms) - 2))
                for name, w in form.bits.items():
                    self.moves[name].append((ends, w))
                    self.holders[name].add(number)
            self.terms.append((weight, factors))
        self.bounds = [self.least(number) for number in range(len(terms))]
        self.limit = sum(self.bounds)
        self.found: list[tuple[str, ...]] = []

    def least(self, number: int) -> Any:
        """A lower bound on a term, which is its value once its bits are set."""
        weight, factors = self.terms[number]
        low = high = weight
        for (a, b), is_squared in factors:
            if is_squared:
                a, b = (a * a, b * b) if a >= 0 else (b * b, a * a) if b <= 0 else (0, max(a * a, b * b))
            if low >= 0 and a >= 0:
                low, high = low * a, high * b
            else:
                corners = low * a, low * b, high * a, high * b
                low, high = min(corners), max(corners)
        return low

    def visit(self, depth: int, bound: Any, ones: tuple[str, ...]) -> None:
        if depth == len(self.bits):
            if bound < self.limit:
                self.limit, self.found = bound, []
            self.found.append(ones)
            return
        name, bounds = self.bits[depth], self.bounds
        before = {number: bounds[number] for number in self.holders[name]}
        rest = bound - sum(before.values())
        for value in (0, 1):
            shifts = [(ends, 0 if (w > 0) == value else 1, w if value else -w) for ends, w in self.moves[name]]
            for ends, end, shift in shifts:
                ends[end] += shift
            now = rest
            for number in before:
                bounds[number] = least = self.least(number)
                now += least
            if now <= self.limit:
                self.visit(depth + 1, now, (*ones, name) if value else ones)
            for ends, end, shift in shifts:
                ends[end] -= shift
        for number, least in before.items():
            bounds[number] = least


def ground_states(terms: Sequence[Term]) -> GroundStates:
    search = _Search(terms)
    floor = search.limit
    step = max([1, *(math.ceil(abs(term[0])) - 1 for term in terms)])
    while not search.found:  # a low limit prunes most, so it is raised only until some state meets it
        search.limit += step
        search.visit(0, floor, ())
    return GroundStates(search.limit, tuple(search.found))


def state_below(terms: Sequence[Term], energy: Any) -> tuple[str, ...] | None:
    """A ground state, if those have less than this energy."""
    search = _Search(terms)
    floor, denominator = search.limit, math.lcm(*(Fraction(term[0]).denominator for term in terms))
    search.limit = energy - (Fraction(1, denominator) if denominator > 1 else 1)
    if floor <= search.limit:
        search.visit(0, floor, ())
    return search.found[0] if search.found else None
