"""Other people's reductions to integer programs, against brute force on the source and HiGHS on the model.

The rules are the files `outside-rules/*_ilp.py` in the folder that CERTIFY_CASES names.
"""

import os
import runpy
import statistics
from itertools import combinations
from pathlib import Path
from random import Random

import certify
from tests.benchmarks.measuring import row
from tests.benchmarks.own_problems import candidates, least_seconds

INSTANCES = 10
TARGET = 3


def pairs(random, n, number):
    every = list(combinations(range(n), 2))
    return sorted(random.sample(every, min(number, len(every))))


def arcs(random, n, number, most):
    return [(*random.sample(pair, 2), random.randint(1, most)) for pair in pairs(random, n, number)]


def numbers(random, n, most):
    return [random.randint(1, most) for _ in range(n)]


def acyclic_partition(r, n, most):
    weights = numbers(r, n, most)
    return n, arcs(r, n, n, most), dict(enumerate(weights)), sum(weights) * 2 // 3, r.randint(0, 2 * most)


def frequency_tables(r, n, most):
    def table(a, b):
        drawn = [(r.randrange(2), r.randrange(2)) for _ in range(n)]
        return a, b, [[drawn.count((x, y)) for y in range(2)] for x in range(2)]

    return n, [2, 2], [table(0, 1)], [(r.randrange(n), r.randrange(2), r.randrange(2)) for _ in range(2)]


def two_commodities(r, n, most):
    return n, arcs(r, n, n, 2), [(*r.sample(range(n), 2), r.randint(0, 1)) for _ in range(2)]


def exact_cover(r, n, most):
    planted = r.sample(range(n), n)
    sets = [planted[i : i + 3] for i in range(0, n, 3)] * r.randrange(2)
    return n, sets + [r.sample(range(n), 3) for _ in range(n + 1 - len(sets))]


def multipliers(r, n, most):
    return n, arcs(r, n, n + 1, 3), dict(enumerate(numbers(r, n, 2))), 0, n - 1, r.randint(0, 2)


def not_all_equal(r, n, most):
    return n, [[v * r.choice((1, -1)) for v in r.sample(range(1, n + 1), 3)] for _ in range(2 * n)]


def tardiness(r, n, most):
    jobs = [(r.randint(1, most), r.randint(1, 3), r.randint(0, n * most // 2)) for _ in range(n)]
    return jobs, r.randint(0, n * most)


def intervals(r, n, most):
    starts = [(r.randrange(2 * n - 2), r.randint(1, 2)) for _ in range(n)]
    return ([(release, release + length + r.randint(0, 3), length) for release, length in starts],)


def matching(r, n, most):
    planted = list(zip(range(n), r.sample(range(n), n), r.sample(range(n), n), strict=True)) * r.randrange(2)
    return n, planted + [tuple(r.choices(range(n), k=3)) for _ in range(3 * n - len(planted))]


#: For each rule that is right: a small and a larger size, and a random instance's fields, with numbers up to `most`.
DRAWS = {
    "acyclicpartition": (3, 5, acyclic_partition),
    "consistencyofdatabasefrequencytables": (3, 6, frequency_tables),
    "directedtwocommodityintegralflow": (3, 5, two_commodities),
    "exactcoverby3sets": (6, 12, exact_cover),
    "integralflowwithmultipliers": (3, 6, multipliers),
    "maximumleafspanningtree": (4, 7, lambda r, n, most: (n, pairs(r, n, 3 * n // 2))),
    "minimumhittingset": (4, 12, lambda r, n, most: (n, [r.sample(range(n), r.randint(2, 3)) for _ in range(n)])),
    "minimummaximalmatching": (4, 8, lambda r, n, most: (n, pairs(r, n, 3 * n // 2))),
    "naesatisfiability": (4, 12, not_all_equal),
    "sequencingtominimizetardytaskweight": (
        3,
        6,
        lambda r, n, most: ([(r.randint(1, most), r.randint(0, n * most // 2), r.randint(1, most)) for _ in range(n)],),
    ),
    "sequencingtominimizeweightedcompletiontime": (
        3,
        6,
        lambda r, n, most: (n, *(dict(enumerate(numbers(r, n, most))) for _ in range(2)), pairs(r, n, n // 2)),
    ),
    "sequencingtominimizeweightedtardiness": (3, 6, tardiness),
    "sequencingwithinintervals": (3, 5, intervals),
    "threedimensionalmatching": (2, 4, matching),
}


def brute_force(source):
    """The optimum, 0 for a yes, or None."""
    every = candidates(source)
    if not isinstance(source, certify.Optimization):
        return 0 if any(map(source.accepts, every)) else None
    return (max if source.maximize else min)((source.objective(x) for x in every if source.accepts(x)), default=None)


def by_highs(model):
    """One best solution, or None."""
    import highspy

    solver, infinity = highspy.Highs(), highspy.kHighsInf
    for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        solver.setOptionValue(option, value)
    place = {variable[0]: i for i, variable in enumerate(model.variables)}
    for i, (_, _, low, high) in enumerate(model.variables):
        solver.addVar(-infinity if low is None else low, infinity if high is None else high)
        solver.changeColIntegrality(i, highspy.HighsVarType.kInteger)
    for weight, label in model.cost:
        solver.changeColCost(place[label], -weight if model.maximize else weight)
    for terms, relation, bound, _ in model.constraints:
        low, high = -infinity if relation == "<=" else bound, infinity if relation == ">=" else bound
        solver.addRow(low, high, len(terms), [place[label] for _, label in terms], [weight for weight, _ in terms])
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return dict(zip(place, map(round, solver.getSolution().col_value), strict=True))


def by_hand(rule, source):
    """Compares the answers or the optima, and takes one solution back. certify covers every solution, both ways."""
    built = rule.construct(source)
    best, found = brute_force(source), by_highs(built.target)
    assert (best is None) == (found is None)
    if found is not None:
        assert source.accepts(built.backward(found))
        assert built.value is None or built.value(built.target.objective(found)) == best


def workloads(folder):
    for name, (small, larger, draw) in DRAWS.items():
        rule = runpy.run_path(str(folder / f"{name}_ilp.py"))["rule"]
        for size, most in ((small, 3), (larger, 20)):
            random = Random(0)
            yield name, size, rule, [rule.source(*draw(random, size, most)) for _ in range(INSTANCES)]


def ratio(name, size, rule, instances):
    def check():
        assert certify.check(rule, instances=instances).verdict == "verified"

    plain, ours = least_seconds(lambda: [by_hand(rule, source) for source in instances], check, runs=3)
    each = 1000 / len(instances)
    row(f"{name}, size {size}", f"{each * ours:.2f} ms an instance against {each * plain:.2f} ms; {plain / ours:.2f}×")
    return plain / ours


def integer_programs():
    if not os.environ.get("CERTIFY_CASES"):
        return row("integer programs", "skipped; set CERTIFY_CASES to the folder that holds outside-rules/")
    ratios = [ratio(*workload) for workload in workloads(Path(os.environ["CERTIFY_CASES"]) / "outside-rules")]
    small, larger, median = map(statistics.median, (ratios[::2], ratios[1::2], ratios))
    return row("the median", f"{median:.2f}×; {small:.2f}× on the small, {larger:.2f}× on the larger", median >= TARGET)
