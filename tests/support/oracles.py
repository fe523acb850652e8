"""Slow and obvious ground truths, which share no code with the solvers."""

from collections import Counter
from itertools import combinations, product
from math import lcm


def brute_force(instance):
    return [candidate for candidate in instance.candidates() if instance.accepts(candidate)]


def simulate(periods, starts, machines=1, assigned=None, lengths=None):
    """Whether a schedule with exact periods is feasible, slot by slot."""
    load = Counter()
    for job, (period, start) in enumerate(zip(periods, starts, strict=True)):
        for begin in range(start, lcm(*periods), period):
            for slot in range(begin, begin + (lengths[job] if lengths else 1)):
                load[slot % lcm(*periods), assigned[job] if assigned else None] += 1
    return max(load.values(), default=0) <= (1 if assigned else machines)


def pinwheel_is_feasible(periods, machines=1):
    """Remove states without a successor until none is left to remove."""
    alive = set(product(*map(range, periods)))
    moves = list(combinations(range(len(periods)), min(machines, len(periods))))
    while True:
        kept = {
            state
            for state in alive
            if any(tuple(0 if job in move else wait + 1 for job, wait in enumerate(state)) in alive for move in moves)
        }
        if kept == alive:
            return bool(alive)
        alive = kept
