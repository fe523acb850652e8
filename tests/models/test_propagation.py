"""The search of linear models by bounds, held to brute force."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from certify import Model, solve
from certify.models.propagation import Propagation, Unsettled

KINDS = ["binary", "binary", ("integer", -2, 3), ("integer", 3, 3), ("integer", 0, None), "integer"]
BOX = range(-3, 5)


def random_model(random):
    """Rows keep each unbounded variable within `BOX`."""
    kinds = {v: random.choice(KINDS) for v in range(random.randint(0, 4))}

    def terms():
        weights = (1, 1, -1, 2, -3, 0.1, Fraction(1, 3), 10**30)
        return [(random.choice(weights), *key) for key in [(), *zip(kinds)] if random.random() < 0.6]

    relations = [("<=", 2), ("<=", 1.5), (">=", -0.5), ("==", 1), ("in", [(-2, Fraction(7, 2))])]
    rows = [(terms(), *random.choice(relations)) for _ in range(random.randint(0, 3))]
    rows += [({v: random.choice((2, -2))}, "in", [(-5, 7)]) for v, kind in kinds.items() if kind in KINDS[-2:]]
    random.shuffle(rows)
    bits = [v for v in kinds if kinds[v] == "binary"]
    clauses = [[(random.choice(bits), random.randrange(2)) for _ in range(random.randint(1, 3))] for _ in bits[1:]]
    return Model(kinds, rows, clauses, terms(), random.random() < 0.5)


def brute_force(model):
    values = [
        [n for n in BOX if (low is None or low <= n) and (high is None or n <= high)]
        for _, _, low, high in model.variables
    ]
    return [x for x in (dict(enumerate(point)) for point in product(*values)) if all(model._conditions(x))]


def test_solutions_and_optima_agree_with_brute_force():
    random, seen = Random(0), Counter()
    for _ in range(500):
        model = random_model(random)
        expected = brute_force(model)
        found = list(Propagation(model, 10**7).solutions())
        assert sorted(found, key=lambda x: [*x.values()]) == expected, model
        assert all(map(model.accepts, found)), model
        some = [v for v in range(len(model.variables)) if random.random() < 0.5]
        ways = sorted([x[v] for v in some] for x in Propagation(model, 10**7).solutions(set(some)))
        assert ways == sorted(map(list, {tuple(x[v] for v in some) for x in expected})), model
        seen[bool(expected)] += 1
        if expected:
            start = random.choice(expected)
            last = [start, *Propagation(model, 10**7).improving(start)][-1]
            assert last in expected, model
            assert model.objective(last) == (max if model.maximize else min)(map(model.objective, expected)), model
    assert min(seen[True], seen[False]) > 100


def test_spent_work_is_no_answer():
    odd = Model(dict.fromkeys(range(40), "binary"), [(dict.fromkeys(range(40), 2), "==", 41)])
    with pytest.raises(Unsettled):
        next(Propagation(odd, 10_000).solutions())
    assert solve(odd).answer == "no"


def test_a_variable_that_no_row_bounds_is_left_to_z3():
    model = Model({"x": ("integer", 0, None), "y": "integer"}, [({"x": 1, "y": -1}, "==", 10**9)])
    with pytest.raises(Unsettled):
        Propagation(model, 10_000)
    assert solve(model).method == "Z3"
