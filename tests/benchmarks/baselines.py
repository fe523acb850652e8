"""What one would write without certify. Each returns "yes", "no" or "unknown"."""

import operator
import time
from functools import cache
from itertools import combinations
from math import gcd

import z3


def _answer(solver, seconds=None):
    if seconds:
        solver.set("timeout", int(1000 * seconds))
    return {"sat": "yes", "unsat": "no"}.get(str(solver.check()), "unknown")


def z3_windows(periods, seconds):
    solver, starts = z3.Solver(), [z3.Int(f"t{job}") for job in range(len(periods))]
    end = time.monotonic() + seconds
    for i, (start, period) in enumerate(zip(starts, periods, strict=True)):
        solver.add(start >= 0, start < period)
        solver.add(*[(start - starts[j]) % gcd(period, periods[j]) != 0 for j in range(i)])
        if time.monotonic() > end:
            return "unknown"
    return _answer(solver, max(end - time.monotonic(), 0.01))


def cp_sat_windows(periods, seconds):
    from ortools.sat.python import cp_model

    model, end = cp_model.CpModel(), time.monotonic() + seconds
    starts = [model.new_int_var(0, period - 1, "") for period in periods]

    @cache
    def residue(job, modulus):
        variable = model.new_int_var(0, modulus - 1, "")
        model.add_modulo_equality(variable, starts[job], modulus)
        return variable

    for (i, p), (j, q) in combinations(enumerate(periods), 2):
        model.add(residue(i, gcd(p, q)) != residue(j, gcd(p, q)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(end - time.monotonic(), 0.01)
    return {"OPTIMAL": "yes", "FEASIBLE": "yes", "INFEASIBLE": "no"}.get(
        solver.status_name(solver.solve(model)), "unknown"
    )


def z3_coloring(size, edges, colors, seconds=None):
    solver, color = z3.Solver(), [z3.Int(f"c{vertex}") for vertex in range(size)]
    solver.add(*[z3.And(c >= 0, c < colors) for c in color], *[color[u] != color[v] for u, v in edges])
    return _answer(solver, seconds)


def z3_sat(variables, clauses, seconds):
    solver, value = z3.Solver(), [z3.Bool(f"b{v}") for v in range(variables + 1)]
    solver.add(*[z3.Or(*[value[x] if x > 0 else z3.Not(value[-x]) for x in clause]) for clause in clauses])
    return _answer(solver, seconds)


def z3_lemma_20(size, edges, colors):
    """A new solver for each side, and the answers compared."""
    ranges = {pair: 2 for pair in combinations(range(size), 2) if pair not in edges} | {tuple(range(size)): colors}
    value = {(s, holders): z3.Int(f"v{s}_{i}") for i, holders in enumerate(ranges) for s in holders}
    solver = z3.Solver()
    solver.add(*[z3.And(v >= 0, v < ranges[holders]) for (_, holders), v in value.items()])
    for s, t in combinations(range(size), 2):
        solver.add(
            z3.Or(*[value[s, holders] != value[t, holders] for holders in ranges if s in holders and t in holders])
        )
    answer = _answer(solver)
    assert answer == z3_coloring(size, edges, colors)
    return answer


def memoised_pinwheel(periods):
    def successors(state):
        for job in range(len(periods)):
            following = tuple(0 if other == job else wait + 1 for other, wait in enumerate(state))
            if all(map(operator.lt, following, periods)):
                yield following

    start = (0,) * len(periods)
    dead, path = set(), {start: successors(start)}
    while path:
        state = next(next(reversed(path.values())), None)
        if state is None:
            dead.add(path.popitem()[0])
        elif state in path:
            return "yes"
        elif state not in dead:
            path[state] = successors(state)
    return "no"
