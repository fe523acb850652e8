"""Code that can tell a traced value from a plain one never gets a formula that it does not agree with."""

import functools
import operator
from collections import namedtuple
from dataclasses import dataclass
from itertools import pairwise
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest

import certify
from certify import Assignment, Certificate, Integers, Ordering, Subset, all_of, check, member, reduction, solve
from certify.solving.analysis import Analysis
from certify.symbolic.monitor import Monitor, Untraceable
from tests.programs.routes import Generated, loaded

YES = True
WEIGHTS = np.array([4 * 10**17] * 26)
MEMO = {}


def verdict(source_space, forward, target):
    subject = reduction(Generated, Generated)(lambda _: Certificate(target, forward))
    return check(subject, instances=[Generated(source_space, lambda _: True)]).verdict


@pytest.mark.parametrize("name", ["value", "position", "path", "options", "pin", "choice", "term"])
@pytest.mark.parametrize("size", [5, 12])
def test_a_field_of_a_label_is_the_labels_own(name, size):
    Item = namedtuple("Item", ["name", name])
    scope = loaded(
        f"falls = lambda order: all(a.{name} > b.{name} for a, b in zip(order, order[1:]))\n"
        f"first = lambda order: (order[0].{name},)",
        f"<{name}>",
        {},
    )
    items = [Item(f"i{i:02}", i) for i in range(size)]
    assert solve(Generated(Ordering(items), scope["falls"])).solution == tuple(items[::-1])
    assert verdict(Ordering(items), scope["first"], Generated(Integers([size]), lambda x: x[0] == 0)) == "refuted"


class Intervals:
    """Its `in` does not compare with what it iterates."""

    def __iter__(self):
        return iter([(3, 5)])

    def __contains__(self, number):
        return 3 <= number <= 5


@pytest.mark.parametrize("contains", [member, lambda item, items: item in items])
def test_membership_is_the_containers_own(contains):
    walk = [0, 2, 1, *range(3, 12)]
    graph = nx.empty_graph(12)
    nx.add_path(graph, walk)
    path = Generated(Ordering(graph), lambda x: all_of(contains(step, graph.edges) for step in pairwise(x)))
    assert solve(path).solution in (tuple(walk), tuple(walk[::-1]))
    inside = Generated(Integers([9] * 12), lambda x: all_of(contains(v, Intervals()) for v in x))
    assert solve(inside).answer == "yes"


def test_numpy_computes_as_it_does_on_plain_values():
    def either(x):
        a, b = np.array([v == 1 for v in x[:13]]), np.array([v == 1 for v in x[13:]])
        return all_of([sum(a + b) == 13, sum(x) == 14])

    assert solve(Generated(Integers([2] * 26), either)).answer == "yes"
    number = Generated(Integers([2**70]), lambda _: True)
    assert verdict(Integers([2] * 26), lambda x: (np.array(x) @ WEIGHTS,), number) == "refuted"


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize(
    "taking", ["hub = x.pop('hub')", "hub = x['hub']; del x['hub']", "y = x; hub = x['hub']; y |= {'hub': 0}"]
)
def test_a_definition_may_change_the_mapping_that_it_is_given(taking, has_source):
    text = (
        "def accepts(x):\n"
        "    if x['a'] != 6 or x['b'] not in (1, 2, 3, 4) or x['hub'] <= x['c']:\n"
        "        return False\n"
        f"    {taking}\n"
        "    return hub == 7 and hub not in x.values() and sum(x.values()) == 16\n"
    )
    accepts = loaded(text, f"<{taking} {has_source}>", {}, has_source)["accepts"]
    instance = Generated(Assignment(dict.fromkeys(["a", "b", "hub", "c"], 8)), accepts)
    assert solve(instance).solution == {"a": 6, "b": 4, "hub": 7, "c": 6}
    assert list(Analysis(instance).enumerate(instance.space)) == [{"a": 6, "b": 4, "hub": 7, "c": 6}]


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("return (x[0] == 1) is YES", "`is`"),
        ("return (x[0] == 1) is (YES if x[1] else None)", "`is`"),
        ("return type(x[0]) == int", "`type`"),
        ("return getattr(x[0], 'term', 1)", "`getattr`"),
        ("return same(x[0], 1)", "is_"),
        ("return operator.is_(x[0], 1)", "is_"),
        ("return x[0].__class__", "__class__"),
        ("return WEIGHTS[0] * x[0]", "`WEIGHTS`, of type numpy.ndarray"),
        ("return np.sum(x)", "numpy"),
        ("return nx.is_connected(nx.path_graph(x[0]))", "networkx"),
        ("return next(leftover)", "`leftover`"),
        ("import json; return json.dumps(x)", "import|json"),
        ("global YES; YES = x[0]", "global|STORE_GLOBAL"),
        ("try: return ''.join(x)\n    except TypeError: return 0", "except TypeError|try"),
        ("try: return x[0].real\n    except: return 0", "except|try"),
        ("match x[0] == 1:\n        case True: return 1", "match|`is`"),
        ("MEMO[len(MEMO)] = x[0]", "changes `MEMO`"),
    ],
)
def test_what_is_not_on_the_list_is_not_traced(body, named, has_source):
    scope = globals() | {"same": operator.is_, "leftover": iter([1])}
    function = loaded(f"def function(x):\n    {body}\n", f"<{body} {has_source}>", scope, has_source)["function"]
    with pytest.raises(Untraceable, match=named) as refusal:
        Monitor(function).run(function, (1, 1))
    assert ":2" in str(refusal.value) or "except" in body or "match" in body
    assert not MEMO


@pytest.mark.parametrize("has_source", [True, False])
def test_generators_handed_to_all_any_and_tuple_are_traced(has_source):
    text = "f = lambda x: all(v is not None for v in x) and any(v for v in x) and tuple(v + 1 for v in x)"
    function = loaded(text, f"<generators {has_source}>", {}, has_source)["f"]
    assert Monitor(function).run(function, (0, 1)) == (1, 2)


def test_an_attribute_may_be_called_like_a_revealing_function():
    @dataclass(frozen=True)
    class Gate:
        id: int
        type: str

    gates = [Gate(i, "and" if i % 2 else "or") for i in range(40)]
    instance = Generated(Subset(gates), lambda chosen: sum(g.id for g in chosen if g.type == "and") == 402)
    assert (solve(instance).answer, solve(instance).method) == ("no", "Z3")


def test_no_traced_value_is_left_in_a_cache():
    @functools.cache
    def has_zero(chosen):
        return member(0, chosen)

    assert solve(Generated(Subset(range(9)), lambda x: has_zero(x) and len(x) == 9)).answer == "yes"
    assert has_zero(frozenset()) is False


@pytest.mark.parametrize("size", [10, 40], ids=["by table", "by Z3"])
def test_the_net_drops_a_formula_that_the_list_let_through(size):
    def accepts(x):
        return type(x[0]) is int and x[0] == 1

    def forward(x):
        return (x[0] if type(x[0]) is int else 0,)

    with patch("certify.symbolic.vetting.reach.Reach._object"):
        assert solve(Generated(Integers([2] * size), accepts)).answer == "yes"
        zero = Generated(Integers([2]), lambda x: x[0] == 0)
        assert verdict(Integers([2] * size), forward, zero) == "refuted"


def test_a_definition_that_returns_its_conditions_gives_no_answer():
    for accepts in (lambda x: {v == 1 for v in x}, lambda x: {i: v == 1 for i, v in enumerate(x)}):
        for size in (2, 10, 40):
            with pytest.raises(certify.CertifyError, match="not True or False"):
                solve(Generated(Integers([2] * size), accepts))
