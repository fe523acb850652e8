"""Random functions of one solution `x`, as text, over the idioms of ordinary Python.

A form has holes for a number {N}, a truth value {B}, a list {L}, a set {S} or a dictionary {D}. {n} is a number that
may also use a comprehension's variable `e`, and {b} is such a truth value.
"""

import re
from textwrap import indent

PRELUDE = """
import copy, functools, heapq, itertools, math, operator
from collections import Counter, defaultdict, namedtuple
from dataclasses import dataclass
from fractions import Fraction
import networkx as nx
import numpy as np
from certify import *

Item = namedtuple("Item", "name value position")
ITEMS = [Item("p", 2, 1), Item("q", 0, 2), Item("r", 3, 0), Item("s", 2, 5)]
GRAPH = nx.Graph([(0, 2), (2, 1), (1, 3)])
NEAR = {0: [1, 2], 1: [0], 2: [], 3: [3, 0, 1]}
WEIGHTS = np.array([2**62, 3, 2**62, 1])
YES = True

@dataclass(frozen=True)
class Box:
    path: int
    size: int
    @property
    def value(self):
        return self.path - self.size
    def holds(self, n):
        return self.size <= n < self.path

BOXES = (Box(3, 1), Box(0, 2), Box(2, 2))

def clamp(n, low=0, *, high=2):
    if n < low:
        return low
    elif n > high:
        return high
    return n

def push(items, item):
    items.append(item)

def absorb(items, more):
    items |= more

def without(items, *gone):
    kept = set(items)
    for item in gone:
        kept.discard(item)
    return kept

def guarded(a, b):
    try:
        return a // b
    except ZeroDivisionError:
        return -1

def first_odd(items):
    for item in items:
        if item % 2:
            return item

def evens(items):
    for item in items:
        if item % 2 == 0:
            yield item

@functools.cache
def triangle(n):
    return n and n + triangle(n - 1)
"""

#: For each space, what can be asked of its solutions.
SPACES = {
    "Integers((4, 3, 2, 3))": {
        "N": "x[0] ; x[1] ; x[2] ; x[-1] ; sum(x) ; x[x[2]] ; x.count(1)",
        "B": "x[2] == 1 ; x[0] < x[1] ; x[:2] == (1, 2) ; x[:2] < x[2:] ; 2 in x",
        "L": "list(x) ; list(x[1:]) ; [*x[::2], 1]",
        "S": "set(x) ; {x[0], x[1]}",
        "D": "dict(enumerate(x)) ; dict(zip(x, range(4)))",
    },
    "Subset(range(6))": {
        "N": "len(x) ; sum(x) ; count(x) ; max(x, default=0) ; next(iter(x), 1)",
        "B": "0 in x ; 3 not in x ; member(4, x) ; x <= {0, 1, 2, 5} ; x.isdisjoint([1, 2]) ; bool(x) ; x > {1}",
        "L": "list(x) ; sorted(x) ; [v for v in range(6) if v in x]",
        "S": "set(x) ; ({1, 2} | x) ; set(x - {0}) ; ({0, 1, 4} - x) ; set(x.union([7]))",
        "D": "{v: v % 3 for v in x} ; {v % 2: v for v in x}",
    },
    "Subset([8, 0, 16, 1, 9, 40])": {
        "N": "len(x) ; sum(x) ; min(x, default=3) ; next(iter(x), 1) ; max(x, key=lambda v: v % 8, default=0)",
        "B": "8 in x ; 1 in x ; x >= {0} ; all(u + v != 9 for u, v in itertools.combinations(x, 2))"
        " ; any(u < v for u, v in itertools.combinations(x, 2))",
        "L": "list(x) ; sorted(x) ; [v // 8 for v in x] ; sorted(x, key=lambda v: v % 8)",
        "S": "set(x) ; {v % 3 for v in x} ; ({0, 3} ^ x) ; set(x & {8, 9, 1})",
        "D": "{v: v % 3 for v in x} ; {v % 8: v for v in x}",
    },
    "Subset([100, 4, 5, 7, 12])": {
        "N": "len(x) ; next(iter(x - {100, 12}), 1) ; next(iter(x & {4, 5, 7}), 1)",
        "B": "100 in x ; 4 in x ; x >= {5}",
        "L": "list(without(x, 100, 12)) ; list(without(x, 100, 12) | {1}) ; list(x - {100, 12}) ; sorted(x)",
        "S": "set(x) ; without(x, 100, 12) ; without(x, 4, 100, 12) ; set(x & {4, 5, 7})",
        "D": "{v: v % 3 for v in without(x, 100, 12)}",
    },
    "Assignment({'a': 3, 'b': 4, 'c': 2, 'd': 2})": {
        "N": "x['a'] ; x['b'] ; x.get('c', 5) ; x.get('z', 1) ; len(x) ; x.pop('d', 2) ; x.setdefault('e', 1)",
        "B": "x['c'] == 1 ; x['a'] != x['b'] ; 'd' in x ; 2 in x.values()",
        "L": "list(x.values()) ; [v for k, v in x.items() if k != 'a']",
        "S": "set(x.values())",
        "D": "{v: len(k) for k, v in x.items()} ; dict(enumerate(x.values()))",
    },
    "Ordering(range(4))": {
        "N": "x[0] ; x[-1] ; x.index(2) ; position(1, x) ; x[x[1]] ; len(NEAR[x[2]])",
        "B": "x[0] in NEAR[x[1]] ; (x[0], x[1]) in GRAPH.edges ; member((x[2], x[3]), GRAPH.edges)"
        " ; GRAPH.has_edge(x[1], x[2]) ; frozenset(x[:2]) in {frozenset((0, 1)), frozenset((3, 2))}"
        " ; x[1] in GRAPH[x[0]]",
        "L": "list(x) ; list(NEAR[x[0]]) ; list(x[1:] + x[:1]) ; list(GRAPH.neighbors(x[3]))",
        "S": "set(x[:2])",
        "D": "{v: i for i, v in enumerate(x)}",
    },
    "Ordering(ITEMS)": {
        "N": "x[0].value ; x[1].position ; x[2][1] ; x.index(ITEMS[1]) ; len(x[0].name * x[1].value)",
        "B": "x[0] < x[1] ; x[3].name == 'q' ; x[0] == ITEMS[2] ; isinstance(x[1], tuple) ; x[2].name in 'pq'",
        "L": "[item.value for item in x] ; [p for _, _, p in x]",
        "S": "{item.value for item in x[:2]}",
        "D": "{item.position: item.value for item in x}",
    },
}

FORMS = {
    "N": """0 ; 1 ; 2 ; 3 ; (-2) ; a ; b ; a ; b ; ({N} + {N}) ; ({N} - {N}) ; ({N} * {N}) ; ({N} // {N}) ; ({N} % 3)
        ({N} % {N}) ; abs({N}) ; ({N} & {N}) ; ({N} >> 1) ; (2 ** ({N} % 3)) ; ({N} if {B} else {N}) ; int({B})
        ({N} or {N}) ; ({N} and {N}) ; min({N}, {N}) ; max({N}, {N}, {N}) ; len({L}) ; len({S}) ; len({D}) ; sum({L})
        sum({n} for e in {L} if {b}) ; sum({n} for e in {S}) ; sum({b} for e in {L}) ; max({L}, default=1) ; min({L})
        min({L} + [1], key=lambda e: {n}) ; next((e for e in {L} if {b}), 4) ; next({n} for e in {L} if {b}) ; {L}[0]
        ({L} + [0, 1])[-2] ; (5, 0, 2)[{N} % 3] ; (5, 0, 2)[{N}] ; {D}.get({N}, 7) ; {D}[{N}] ; sum({D}.values())
        {L}.count({N}) ; ({L} + [2]).index(2) ; clamp({N}) ; clamp({N}, 1, high={N}) ; guarded({N}, {N})
        (first_odd({L}) or 0) ; sum(evens({L})) ; triangle({N} % 4) ; math.gcd({N}, 6) ; math.prod({L}[:2])
        BOXES[{N} % 3].value ; BOXES[{N} % 3].path ; Box({N}, {N}).value ; Item('t', {N}, {N}).position
        if_then_else({B}, {N}, {N}) ; lookup([3, 1, {N}], {N} % 3) ; count({b} for e in {L}) ; len(str({N}))
        int(Fraction({N}, 2) * 3) ; int({N} / 2) ; Counter({L})[1] ; functools.reduce(operator.sub, {L}, 0)
        len(range({N} % 4)) ; sum(range({N} % 3, {N} % 5)) ; (lambda k, j=1: k - j)({N}) ; sum(map(abs, {L}))
        ({L} or [6])[-1] ; len({S} if {B} else {S})""",
    "B": """True ; False ; {N} == {N} ; {N} != {N} ; {N} < {N} ; {N} >= {N} ; 0 < {N} <= {N} ; not {B} ; not {L}
        {B} and {B} ; {B} or {B} ; {B} == {B} ; {N} in {L} ; {N} in {S} ; {N} not in {D} ; {N} in range(1, 3)
        all({b} for e in {L}) ; any({b} for e in {S}) ; all({b} for e in {L} if {b}) ; any([{b} for e in {L}])
        any(e < f for e in {L} for f in {S} if f != 2) ; {S} <= {S} ; {S} == {S} ; {L} == {L} ; bool({S} & {S})
        all(e <= f for e, f in itertools.pairwise({L})) ; any(e == f + 1 for e, f in itertools.combinations({L}, 2))
        any(e + f == 3 for e, f in itertools.product({S}, {L})) ; ({N}, {N}) == (1, {N})
        ({N}, {N}) in [(0, 1), (2, 2)]
        all_of({b} for e in {L}) ; any_of([{B}, {B}]) ; implies({B}, {B}) ; negate({N}) ; distinct({L})
        member({N}, {L}) ; disjoint({L}, {S}) ; first_odd({L}) is None ; isinstance({N}, bool) ; isinstance({S}, set)
        BOXES[{N} % 3].holds({N}) ; all(e in it for it in [iter({L})] for e in (1, 2))""",
    "L": """[] ; [1, 2] ; items ; items ; [{N}, {N}] ; [{n} for e in {L}] ; [e for e in {L} if {b}] ; ({L} + {L})
        [{n} for e in {S}] ; {L}[1:] ; {L}[::-1] ; sorted({L}) ; sorted({S}) ; sorted({L}, key=lambda e: {n})
        sorted({L}, key=lambda e: {b}, reverse=True) ; list({D}) ; list({D}.values()) ; [k + v for k, v in {D}.items()]
        ({L} if {B} else {L}) ; list(filter(None, {L})) ; list(map(lambda e: {n}, {L})) ; [*{L}, {N}] ; copy.copy({L})
        [i * e for i, e in enumerate({L})] ; [e - f for e, f in zip({L}, {L})] ; list(itertools.chain({L}, {S}))
        list(itertools.accumulate({L})) ; list(reversed({L})) ; list(tuple({L})) ; list(NEAR[{N} % 4])""",
    "S": """{0, 2} ; seen ; seen ; set({L}) ; {{n} for e in {L} if {b}} ; {{n} for e in {S}} ; ({S} | {S}) ; ({S} & {S})
        ({S} - {S}) ; ({S} ^ {S}) ; {S}.union({L}) ; {S}.copy() ; set({D}) ; ({S} if {B} else {S}) ; {{N}, 1}
        set().union(*({e, {n}} for e in {S})) ; set(itertools.chain.from_iterable(NEAR[e % 4] for e in {L}))
        set(subset_where({0: {B}, 1: {B}}))""",
    "D": """{0: 1, 2: 0} ; table ; table ; {e: {n} for e in {L}} ; {{n}: e for e in {L} if {b}} ; {e: {n} for e in {S}}
        dict({D}) ; ({D} | {1: {N}}) ; dict.fromkeys({L}, 1) ; ({D} if {B} else {D}) ; {0: {N}, 1: {N}}""",
}
#: Forms that can tell a traced value from a plain one. They are rare, since they end the symbolic routes.
REVEALING = {
    "N": "int(np.array([{N}, 1, {N}, 2]) @ WEIGHTS) % 7 ; int(WEIGHTS[0] * ({N} % 4)) % 5 ; getattr({N}, 'value', 1)"
    " ; int(sum(np.array([{B}, {B}]) + np.array([{B}, True]))) ; len(type({N}).__name__)",
    "B": "({B}) is YES ; ({B}) is (YES if {B} else None) ; type({N}) is int ; hasattr({L}, 'pin')"
    " ; operator.is_({B}, True)",
}
STATEMENTS = """a = {N} ; b = {N} ; a += {N} ; b -= {N} ; a, b = b, {N} ; a *= 2 ; items.append({N}) ; items += {L}
    items.extend({L}) ; items = {L} ; seen.add({N}) ; seen |= {S} ; seen -= {S} ; seen.discard({N})
    seen.update({L})
    table[{N} % 3] = {N} ; table[0] += {N} ; row[{N} % 3] += 1 ; row[{N} % 3] = {N} ; a = row[{N} % 3]
    push(items, {N})
    alias.append({N}) ; absorb(seen, {S}) ; items.sort() ; items.reverse() ; a = items.pop()
    b = table.pop(0, 1)
    groups[{N} % 2].append({N}) ; a = len(groups[1]) ; heapq.heappush(items, {N}) ; assert {B} or {B} or {B}
    bump({N}) ; late = {N} ; stream = ({n} for e in {L} if {b}) ; a = next(stream, 0) ; b = sum(stream)
    a = sum(row)"""
BLOCKS = [
    "if {B}:\n{T}",
    "if {B}:\n{T}",
    "if {B}:\n{T}\nelse:\n{T}",
    "if {B}:\n    return {R}",
    "if {B} and {B}:\n    raise ValueError",
    "for e in {L}[:]:\n{t}",
    "for e in set({S}):\n{t}",
    "for e in {S}.copy():\n{t}",
    "for e in sorted({S}):\n{t}\nelse:\n{T}",
    "for e in {S}:\n    a += e + 1 in keys\n    table[e] = 1",
    "for e in {S}:\n    a += look(e - 1, 0)\n    table[e] = e",
    "for e in {S}:\n    a += e + 1 in table\n    table[e], f = 1, 2",
    "seen |= {S}\nfor e in seen.copy():\n    a += e + 1 in seen\n    seen.remove(e)",
    "while a < 3:\n    a += 1 + abs({N})",
    "try:\n{T}\nexcept (KeyError, IndexError, ZeroDivisionError):\n    b = 9",
    "match {N}:\n    case 0 | 1:\n        a = {N}\n    case other:\n        b = other",
]
IN_LOOPS = [
    *["if {b}:\n    break", "if {b}:\n    continue", "if {b}:\n    return {R}", "if {b}:\n{t}", "a += {n}", "b = {n}"],
    *[
        "items.append({n})",
        "seen.add({n})",
        "table[e] = {n}",
        "row[e % 3] += 1",
        "row[e % 3] = e",
        "if {b}:\n    b = 1",
    ],
    "if e in seen:\n    return {R}\nseen.add(e + 1)",
]
START = {
    "items": "items = [1]",
    "alias": "alias = items",
    "seen": "seen = {1}",
    "table": "table = {0: 2}",
    " keys": "keys = table.keys()",
    "look(": "look = table.get",
    "row": "row = [0, 1, 0]",
    "groups": "groups = defaultdict(list)",
    "stream": "stream = iter([2, 1])",
    "bump": "def bump(n):\n    nonlocal b\n    b += n",
}
DIGESTS = {
    "a": "a + 7 * b",
    "items": "(items + [0, 0])[1] + 3 * sum(items) + 5 * len(items)",
    "seen": "sum(seen)",
    "table": "sum(k * v + v for k, v in table.items())",
    "row": "row[0] + 3 * row[1] + 9 * row[2]",
    "groups": "sum(groups[1])",
}
_HOLE = re.compile(r"\{([NBLSDRTnbt])\}")


def _listed(text):
    return [form.strip() for form in re.split(r" ; |\n", text)]


class Writer:
    """`result` is the form of what the function returns."""

    def __init__(self, random, space, result):
        self._random, self._leaves, self._result = random, SPACES[space], result
        self._is_revealing = random.random() < 0.1

    def function(self, name):
        lines = [self._statement(2, in_loop=False) for _ in range(self._random.choice((0, 0, 1, 2, 3, 4)))]
        body = "\n".join([*lines, self._filled("return {R}", 2, False)])
        if name == "number" and lines:  # so that every change shows in the result
            body += "".join(f" + {digest}" for key, digest in DIGESTS.items() if key in body or key == "a")
        needed = [line for key, line in START.items() if key in body or (key == "items" and "alias" in body)]
        return (
            f"def {name}(x):\n"
            + indent("\n".join([self._random.choice(("a, b = 0, 1", "a = 0\nb = 1")), *needed, body]), "    ")
            + "\n"
        )

    def _statement(self, depth, in_loop):
        draw = self._random.random()
        if in_loop and draw < 0.75:
            forms = [form for form in IN_LOOPS if depth > 0 or "{t}" not in form]
        else:
            forms = BLOCKS if depth > 0 and draw > 0.45 else _listed(STATEMENTS)
        return self._filled(self._random.choice(forms), depth - 1, in_loop)

    def _filled(self, form, depth, has_e):
        def filling(match):
            hole = match[1]
            if hole in "Tt":
                lines = [self._statement(depth, has_e or hole == "t") for _ in range(self._random.choice((1, 1, 2)))]
                return indent("\n".join(lines), "    ")
            if hole == "R":
                return self._filled(self._result, depth, has_e)
            return self._expression(hole.upper(), depth, has_e or hole.islower(), prefers_e=hole.islower())

        return _HOLE.sub(filling, form)

    def _expression(self, kind, depth, has_e, prefers_e=False):
        random = self._random
        if has_e and kind in "NB" and random.random() < (0.7 if prefers_e else 0.3):
            forms = (
                "e ; e ; (e + {N}) ; (e % 2) ; (6 // e)" if kind == "N" else "e > {N} ; e % 2 == 0 ; e != 1 ; e in {S}"
            )
        elif self._is_revealing and kind in REVEALING and depth >= 0 and random.random() < 0.3:
            forms = REVEALING[kind]
        elif depth < 0 or random.random() < 0.3:
            simple = [form for form in _listed(FORMS[kind]) if not _HOLE.search(form)]
            forms = " ; ".join(simple) if random.random() < 0.3 else self._leaves[kind]
        else:
            forms = FORMS[kind]
        text = self._filled(random.choice(_listed(forms)), depth - 1, has_e)
        return f"({text})" if kind == "B" else text
