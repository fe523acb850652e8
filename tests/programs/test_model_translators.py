"""Generated translators from a model, forced down each route that covers its solutions, against brute force."""

import os
import warnings
from collections import Counter
from contextlib import ExitStack
from fractions import Fraction
from functools import partial
from itertools import product
from random import Random
from unittest.mock import patch

import pytest

import certify
from certify import Model
from certify.checking import images
from certify.models import reading
from certify.models.search import Slice
from certify.reading.follower import Follower
from certify.symbolic import terms
from certify.symbolic.traced import int_term
from tests.programs.grammar import Writer
from tests.programs.routes import RAISES, Generated, loaded, prelude, result_of

PROGRAMS = int(os.environ.get("CERTIFY_TEST_PROGRAMS", 240)) // 2
ROUTES = ("representatives", "formula", "cases")
HALVES = [Fraction(-1, 2), Fraction(0), Fraction(3, 2)]
#: Each variable's kind and values. Constraints hold the continuous and unbounded ones to these.
VARIABLES = {
    "bounded": {"b": ("binary", [0, 1]), "s": ("spin", [-1, 1]), "n": (("integer", 1, 3), [1, 2, 3])}
    | {"t": (("integer", -1, 1), [-1, 0, 1]), "u": ("binary", [0, 1])},
    "linear": {"b": ("binary", [0, 1]), "s": (("integer", -1, 1), [-1, 0, 1]), "n": ("integer", [1, 2])}
    | {"t": (("integer", 0, None), [0, 1]), "u": ("binary", [0, 1])},
    "endless": {"b": ("binary", [0, 1]), "s": ("spin", [-1, 1]), "n": ("integer", [-1, 2])}
    | {"t": ("continuous", HALVES), "u": ("continuous", HALVES[1:])},
}
LEAVES = {
    "N": "x['b'] ; x['s'] ; x['n'] ; x.get('n', 5) ; x.get('z', 1) ; len(x) ; x.pop('b', 2) ; x.copy()['n']"
    " ; round(x['n']) ; round(x['t']) ; int(2 * x['u']) ; (x['t'] + x['b']).denominator ; int(max(x['t'], x['u'], 1))",
    "B": "x['b'] > 0.5 ; x['n'] <= 1.5 ; x['n'] == 2.0 ; x['s'] != 0.5 ; x['n'] < Fraction(2) ; -0.5 <= x['s']"
    " ; x['t'] < x['u'] ; x['t'] + x['n'] >= 1.5 ; x['b'] - x['t'] / 3 == 0.5 ; 2 - x['u'] * x['n'] > x['s']"
    " ; x['n'] * Fraction(1, 2) > x['t'] ; abs(x['t']) != x['u'] ; x['t'] ; x['u'] < math.inf ; x['t'] in (0, 1.5)"
    " ; sum(x.values()) > 2 ; 1 in x.values() ; isinstance(x['t'], int) ; isinstance(x, dict) ; 't' in x",
    "L": "[len(k) + (v > 0) for k, v in x.items()] ; sorted(range(3), key=lambda j: (x['tun'[j]], j))"
    " ; [i for i, v in enumerate(x.values()) if v] ; [int(v) for v in sorted(x.values())]",
    "S": "{i for i, k in enumerate(x) if x[k] > 0.5} ; {int(v) for v in {x['t'], x['n']}}",
    "D": "{i: int(v >= 1) for i, v in enumerate(x.values())}",
}
#: Each is true of a real solution, and might not be of something that stands for it.
QUESTIONS = [
    "hasattr(x, 'copy')",
    "getattr(x, 'pop', None) is not None",
    "'fromkeys' in dir(x)",
    "type(x) is dict",
    "x.__class__.__name__ == 'dict'",
    "not hasattr(x['t'], 'term')",
    "type(x['n']) is int",
    "callable(eval('x').copy)",
    "guarded_copy(x)",
]
HELPERS = """
def guarded_copy(x):
    try:
        return bool(x.copy())
    except AttributeError:
        return False
"""


class ModelWriter(Writer):
    def __init__(self, random, result):
        super().__init__(random, "Ordering(range(4))", result)
        self._leaves = LEAVES


def model_with_solutions(name):
    variables = VARIABLES[name]
    ends = (lambda values: [(values[0], values[-1])]) if name == "linear" else (lambda values: [(n, n) for n in values])
    held = [({v: 1}, "in", ends(values)) for v, (_, values) in variables.items()]
    model = Model({v: kind for v, (kind, _) in variables.items()}, [*held, ({"b": 1, "s": 1, "u": 1}, "<=", 2)])
    every = (dict(zip(variables, point, strict=True)) for point in product(*(v for _, v in variables.values())))
    return model, list(filter(model.accepts, every))


def function_in(text, name, seed):
    return loaded(text, f"<model program {seed}>", dict(prelude()))[name]


def verdict_on(model, backward, accepts, route):
    source = Generated(certify.Integers([5]), accepts)
    rule = certify.reduction(Generated, Model)(lambda _: certify.Certificate(model, backward=backward))
    with ExitStack() as stack:
        stack.enter_context(patch.object(images, "_FEW_LISTED", 2))
        stack.enter_context(patch.object(images, "FEW_ROWS", 0 if route == "representatives" else images.FEW_ROWS))
        stack.enter_context(patch.object(reading, "_MAX_LISTED", 0))
        stack.enter_context(patch.object(reading, "_MAX_PATHS", 0 if route == "cases" else reading._MAX_PATHS))
        return certify.check(rule, instances=[source]).verdict


def check_paths(model, solutions, number, random, seen):
    """Without the net: a single run must predict every solution on its path."""
    whole, expected = Slice(model), [result_of(number, dict(x)) for x in solutions]
    usable = [x for x, result in zip(solutions, expected, strict=True) if result is not RAISES]
    for reads in (True, False) if usable else ():
        follower = Follower(number, reads=reads)
        if follower.objection:
            return
        start = partial(reading.traced_values, whole, random.choice(usable))
        found = result_of(partial(follower.follow_on, lambda x, call: int_term(call(number, x))), start)
        if found is not RAISES and found[1] is not None:
            seen["read" if found[0].merges else "traced"] += 1
            for x, result in zip(solutions, expected, strict=True):
                is_on_path, value = terms.evaluate_all([found[0].formula(), found[1]], whole.variables_at(x))
                assert not is_on_path or value == result, (x, reads)


@pytest.mark.parametrize("name", VARIABLES)
def test_each_route_agrees_with_brute_force(name):
    (model, solutions), seen = model_with_solutions(name), Counter()
    for seed in range(PROGRAMS // len(VARIABLES)):
        random = Random(f"{name} {seed}")
        text = ModelWriter(random, "{N}").function("number") + "def backward(x):\n    return (number(x) % 5,)\n"
        with warnings.catch_warnings(action="ignore"):
            backward = function_in(text, "backward", (name, seed))
            results = Counter(result_of(backward, dict(x)) for x in solutions)
            wrong = random.choice((None, results.most_common()[-1][0]))
            try:
                check_paths(model, solutions, backward.__globals__["number"], random, seen)
                verdict = verdict_on(model, backward, lambda y, w=wrong: y != w, random.choice(ROUTES))
                assert verdict == ("verified" if wrong is None and RAISES not in results else "refuted")
            except AssertionError as error:
                error.add_note(f"program {seed}:\n{text}")
                raise
        seen[verdict] += 1
    assert all(seen[outcome] for outcome in ("read", "traced", "verified", "refuted")), seen


@pytest.mark.parametrize("name", VARIABLES)
@pytest.mark.parametrize("question", QUESTIONS)
def test_a_translator_cannot_tell_that_it_is_followed(name, question):
    """Followed down the other branch, it would read nothing, and one solution would stand for all."""
    text = f"""{HELPERS}
def backward(x):
    if not ({question}):
        return (0,)
    return (int(x['b'] == 1 and x['s'] == -1 and x['n'] == 2 and x['t'] == 0 and x['u'] > 0),)
"""
    backward, (model, _) = function_in(text, "backward", question), model_with_solutions(name)
    for route in ROUTES:
        assert verdict_on(model, backward, lambda y: y == (0,), route) == "refuted"
