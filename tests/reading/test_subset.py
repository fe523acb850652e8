"""Plain Python in the subset becomes one formula, wherever its source lives. Other code is traced, and named."""

import subprocess
import sys
from contextlib import suppress
from itertools import combinations

import pytest

from certify import Assignment, Certificate, Integers, Ordering, Product, Subset, check, reduction, solve
from certify.reading.follower import Follower
from certify.solving.tables import table_of
from certify.symbolic.helpers import truth_term
from certify.symbolic.traced import Untraceable
from tests.programs.routes import Generated, loaded, prelude

NAMES = Subset(["a", "b", ("c", 1), 20, 21, 22])
WITHOUT_FORKS = [
    (NAMES, "return sum(Item(v, 2, 0).value for v in (20, 21, 22) if v in x) == 4"),
    (NAMES, "return len(x) <= 3 and all(u in x or v in x for u, v in [('a', 'b'), (20, 21)])"),
    (NAMES, "return sum(len(str(v)) for v in x) == 4"),
    (NAMES, "return all({u, v} != {'a', 20} for u, v in itertools.combinations(x, 2))"),
    (NAMES, "return all((u, v) in [(20, 21)] or (v, u) in [(20, 21)] for u, v in itertools.combinations(x, 2))"),
    (NAMES, "return not any(u != v and str(u)[0] == str(v)[0] for u in x for v in x)"),
    (NAMES, "return {str(v)[0] for v in x} >= {'2', 'a'}"),
    (NAMES, "return set().union(*({1, 2} if v == 'a' else {3} for v in x)) == {1, 2, 3}"),
    (NAMES, "return {k for v in x for k in str(v)} == {'2', '0', '1'}"),
    (NAMES, "covered = set()\nfor v in x:\n    covered |= set(str(v))\nreturn len(covered) > 3"),
    (NAMES, "total = 0\nfor v in x:\n    if v != 'a':\n        total += len(str(v))\nreturn total % 2 == 0"),
    (NAMES, "for v in x:\n    if v in (20, 'b'):\n        return False\nreturn True"),
    (NAMES, "return max((v for v in x if isinstance(v, int)), default=0) == 21"),
    (NAMES, "return len([v for v in x if v != 'a']) == 2"),
    (NAMES, "return {v: 1 for v in x}.get('a', 0) + ('b' in x) == 1"),
    (Subset(range(6)), "seen = set()\nfor v in x:\n    if v % 3 in seen:\n        return False\n    seen.add(v % 3)\nreturn True"),
    (Integers([3] * 4), "loads = [0] * 3\nfor job, machine in enumerate(x):\n    loads[machine] += job\nreturn max(loads) <= 3"),
    (Integers([3] * 4), "return all(sum(j for j, m in enumerate(x) if m == k) <= 3 for k in range(3))"),
    (Integers([3] * 4), "return len(set(x)) == 3 and sorted(x)[1] == 1"),
    (Integers([3] * 4), "return all(0 < a <= b or abs(a - b) > 1 for a, b in zip(x, x[1:]))"),
    (Integers([3] * 4), "return (x[0] // x[1] if x[1] else 7) > 1"),
    (Integers([3] * 4), "return next((i for i, v in enumerate(x) if v == 2), -1) >= 1"),
    (Integers([3] * 4), "return clamp(x[0] + x[1], 1) == 2 and BOXES[x[2]].value > 0"),
    (Integers([3] * 4), "return len({t for i, s in enumerate(x) for t in range(s, s + 2)}) == 4"),
    (Integers([3] * 4), "for v in x:\n    if v == 0:\n        continue\n    if v == 1:\n        break\nelse:\n    return True\nreturn False"),
    (Assignment(dict.fromkeys("abcd", 3)), "return all(x[u] != x[v] for u, v in ('ab', 'bc')) and 2 in x.values()"),
    (Assignment(dict.fromkeys("abcd", 3)), "return len({k for k, v in x.items() if v}) == 2"),
    (Ordering(range(4)), "return all(x[i] in NEAR[x[i - 1]] or i == 0 for i in range(4))"),
    (Ordering(range(4)), "return all(GRAPH.has_edge(u, v) for u, v in itertools.pairwise(x))"),
    (Ordering(range(4)), "return sum([[0, 1, 2, 3], [1, 0, 5, 2]][u % 2][v] for u, v in zip(x, x[1:] + x[:1])) < 8"),
    (Ordering("abcd"), "place = {v: i for i, v in enumerate(x)}\nreturn place['a'] < place['c'] < x.index('d')"),
    (Ordering("abcd"), "return all(frozenset(e) in {frozenset('ab'), frozenset('bc'), frozenset('cd')} for e in zip(x, x[1:]))"),
    (Ordering("abcd"), "return all((min(u, v), max(u, v)) != ('a', 'b') and tuple(sorted((u, v))) != ('c', 'd') for u, v in zip(x, x[1:]))"),
]  # fmt: skip

#: In each, following both sides of a branch, or the labels in their listed order, would give another result.
TRAPS = [
    "last = 0\nfor v in x:\n    last = v\nreturn last > 8",
    "for v in x:\n    if v > 1:\n        return v % 3 == 0\nreturn False",
    "total = 1\nfor v in x:\n    total += v\n    total *= 2\nreturn total % 3 == 0",
    "total = 0\nfor v in x:\n    total += total % 5 + v\nreturn total % 2 == 0",
    "text = ''\nfor v in x:\n    text += str(v)\nreturn text[:1] == '1'",
    "out = []\nfor v in x:\n    out.append(v)\nreturn out[:1] == [1]",
    "out = {}\nfor v in x:\n    out[v % 8] = v\nreturn out.get(0) == 16",
    "seen = set()\nfor v in x:\n    if v - 8 not in seen:\n        seen.add(v)\nreturn len(seen) == 3",
    "seen = set()\nother = seen\nfor v in x:\n    if v - 8 not in other:\n        seen.add(v)\nreturn len(seen) == 3",
    "seen = set()\ndef is_new(v):\n    return v - 8 not in seen\nfor v in x:\n    if is_new(v):\n        seen.add(v)\nreturn len(seen) == 3",
    "n = 0\nfor v in x:\n    if v == 9:\n        break\n    n += 1\nreturn n == 2",
    "seen = set()\nreturn sum(v for v in x if not (v % 8 in seen or seen.add(v % 8))) > 16",
    "return [u < v for u, v in itertools.combinations(x, 2)].count(True) == 1",
    "return max(x, key=lambda v: v % 8, default=0) == 9",
    "a, b = [0], [1]\nc = a if 8 in x else b\nc[0] = 5\nreturn a[0] + 2 * b[0] == 7",
    "a, b = {0}, {1}\nc = a if 8 in x else b\na.add(5)\nreturn 5 in c",
    "it = iter([1, 2, 3])\nif 8 in x:\n    next(it)\nreturn next(it) == 2",
    "it = (v for v in (0, 1, 8, 9))\nany(v in x for v in it)\nreturn sum(it) > 9",
    "out = []\nall(out.append(v) or v in x for v in (0, 1, 8))\nreturn len(out) == 2",
    "out = [0]\nif 8 in x:\n    push(out, 1)\nreturn len(out) == 2",
    "groups = defaultdict(list)\nif 8 in x:\n    groups[1]\nreturn len(groups) == 1",
    "queue = [0]\nfor v in queue:\n    if v + 8 in x:\n        queue.append(v + 8)\nreturn len(queue) == 3",
    "best = None\nfor v in sorted(x):\n    if best is None or v % 8 < best % 8:\n        best = v\nreturn best == 8",
    "def walk(v, seen):\n    seen.add(v)\n    for w in (v - 8, v + 8):\n        if w in x and w not in seen:\n            walk(w, seen)\n    return seen\nreturn len(walk(0, set())) == 3",
    "fs = []\nfor v in (0, 1, 8):\n    fs.append(lambda: v)\n    if v in x:\n        break\nreturn fs[0]() == 1",
    "seen = {1}\ntry:\n    absorb(seen, x)\nexcept KeyError:\n    pass\nreturn len(seen) == 3",
    "missing = None\nfor v in (0, 1, 8):\n    if v not in x:\n        missing = v\nreturn missing is None",
    "best = 5\nif 8 in x:\n    best = None\nreturn best is None",
    "slots = [None] * 2\nif 8 in x:\n    slots[1] = 3\nreturn slots[1] is None",
    "queue, n = [0], 0\nfor i, v in enumerate(queue):\n    n += 1\n    if v + 8 in x:\n        queue.append(v + 8)\nreturn n == 3",
    "load = []\nfor v in (0, 1, 8):\n    load.append(v in x)\nfor i, v in enumerate(load):\n    if v and i < 2:\n        load[i + 1] += v\nreturn load[2] == 3",
    "picked = []\nlazy = (2 * v for v in picked)\nif 8 in x:\n    picked.append(8)\nreturn sum(lazy) == 16",
    "picked = [1]\nlazy = reversed(picked)\nif 8 in x:\n    picked.append(8)\n    picked[0] = 4\nreturn sum(lazy) == 4",
    "table = {}\nlook = table.get\nif 8 in x:\n    table[1] = 2\nreturn look(1) == 2",
    "out = []\nout.extend(v % 8 for v in sorted(x) if v % 8 not in out)\nreturn len(out) == 2",
    "seen = set()\nseen.update(v for v in sorted(x) if v - 8 not in seen)\nreturn len(seen) == 3",
    "last = 0\ndef see(v):\n    nonlocal last\n    last = v\nfor v in x:\n    see(v)\nreturn last == 9",
    "total = 0\ndef add(v):\n    nonlocal total\n    total += v\n    return total\nreturn sum(add(v) for v in x) % 3 == 0",
    "out = [0, 0]\nfor v in x & {9, 40}:\n    out[1 if v == 9 else -1] = v\nreturn out[1] == 9",
    "return str(min({(1, 1.0, True)[v % 3] for v in sorted(x)}, default=0)) == '1.0'",
    "keys = {}\nfor v in sorted(x):\n    keys[(1, 1.0, True)[v % 3]] = 0\nreturn any(str(key) == 'True' for key in keys)",
    "return any(str(v) == '8.0' for v in x | {8.0})",
    "a, b = [], []\nside = a if 8 in x else b\nside.append(1)\nn = len(a)\nside.pop()\nreturn n == 1",
    "a, b = [0], [1]\nside = a if 8 in x else b\nold = side[0]\nside[0] = 5\nn = a[0]\nside[0] = old\nreturn n == 5",
    "later = [(v * j for j in range(2)) for v in sorted(x)]\nreturn sum(map(sum, later)) == 18",
    "return next(((lambda: v) for v in (0, 1, 8) if v in x), int)() == 1",
    "k = 0\nd = dict(f=lambda: k)\nif 8 in x:\n    k = 1\nreturn d['f']() == 0",
    *(f"done = {{}}\nn = 0\n{early}\nfor v in x:\n    n += {read}\n    {write}\nreturn n == 1" for early, read, write in [
        ("seen = done.keys()", "v - 8 in seen", "done[v] = 1"),
        ("seen = done.values()", "v - 8 in seen", "done[v] = v"),
        ("seen = done.items()", "(v - 8, 1) in seen", "done[v] = 1"),
        ("seen = [done.keys()]", "v - 8 in seen[0]", "done[v] = 1"),
        ("look = done.get", "look(v - 8, 0)", "done[v] = 1"),
        ("def sum(view):\n    return view\nseen = sum(done.keys())", "v - 8 in seen", "done[v] = 1"),
        ("def count(look):\n    return look\nlook = count(lambda k: k in done)", "look(v - 8)", "done[v] = 1"),
        ("", "v - 8 in done", "done[v], other = 1, 2"),
        ("", "v - 8 in done", "other = done[v] = 1"),
        ("", "v - 8 in done", "done[v]: int = 1"),
        ("left = {8, 0, 16, 1, 9, 40}", "v - 8 in left", "left.remove(v)"),
        ("seen = set()\nseen.add(3)\nrows = [seen]", "v - 8 in seen", "rows[0] |= {v}"),
        ("seen = set()\nseen.add(3)\ndef list():\n    return seen\nother = list()", "v - 8 in seen", "other.add(v)"),
    ]),
    "values = [1.0, float('nan')]\nreturn values[8 in x] in values[1:]",
    "values = [1.0, float('nan')]\nreturn (values[8 in x], 1) == (values[1], 1)",
]  # fmt: skip

#: Each leaves `days` with integers below 8 that need not come out in rising order.
REMOVALS = [
    "days = set(x)\ndays.discard(100)",
    "days = set(x)\nif 100 in x:\n    days.remove(100)\ndays.discard(100)",
    "days = set(x)\ndays -= {100}",
    "days = set(x)\ndays.discard(100)\ndays = days if 5 in x else set()",
    "days = {100, 4}\ndays.discard(100)\ndays.update(v for v in (5, 7) if v in x)",
    "days = {100, 4}\ndays.difference_update([100])\nif 5 in x:\n    days.add(5)",
    "days = {4, 5}\ndays.discard(5)\ndays.discard(4)\ndays.update(v for v in (4, 5) if v in x)",
]  # fmt: skip


def function_of(body):
    text = "def accepts(x):\n" + "".join(f"    {line}\n" for line in body.splitlines())
    return loaded(text, f"<{body}>", dict(prelude()))["accepts"]


@pytest.mark.parametrize(("space", "body"), WITHOUT_FORKS)
def test_one_run_gives_the_whole_truth_table(space, body):
    accepts, table = function_of(body), table_of(space)
    follower = Follower(accepts)
    path, term = follower.follow(lambda x, call: truth_term(call(accepts, x)), space, space.first_coordinates())
    assert follower.unread is None
    assert table.where(path.formula()) == table.full
    expected = sum(bool(accepts(x)) << row for row, x in enumerate(space))
    assert table.where(term) == expected
    assert 0 < expected < table.full


@pytest.mark.parametrize("body", REMOVALS)
def test_the_order_of_a_set_is_not_assumed_after_a_removal(body):
    space = Subset([100, 4, 5, 7, 0, 1, 2])
    falls = function_of(f"{body}\nreturn len(x) == 3 and tuple(days) != tuple(sorted(days))")
    follower = Follower(falls)
    for point in space.all_coordinates():
        follower.follow(lambda x, call: truth_term(call(falls, x)), space, point)
    assert "the order of a set" in follower.unread
    assert solve(Generated(space, falls)).answer == "yes"
    rises = Certificate(
        Generated(Integers([2]), lambda y: y[0] == 0), function_of(f"{body}\nreturn (int(list(days) != sorted(days)),)")
    )
    source = Generated(space, lambda x: len(x) == 3)
    assert check(reduction(Generated, Generated)(lambda _: rises), instances=[source]).verdict == "refuted"


def test_a_copy_of_a_set_is_not_traced_in_another_order():
    space = Product(Subset([100, 4, 5]), Integers([9, 9]))
    falls = function_of(f"x, y = x\n{REMOVALS[0]}\nreturn list(days) == [5, 4] and y[0] + y[1] == 3")
    with pytest.raises(Untraceable, match="copy of a set"):
        Follower(falls).follow(lambda x, call: truth_term(call(falls, x)), space, (1, 1, 1, 1, 2))
    assert solve(Generated(space, falls)).answer == "yes"


@pytest.mark.parametrize("body", TRAPS)
def test_no_run_claims_a_point_that_it_gets_wrong(body):
    space, accepts = Subset([8, 0, 16, 1, 9, 40]), function_of(body)
    table, expected = table_of(space), sum(bool(accepts(x)) << row for row, x in enumerate(space))
    assert 0 < expected < table.full
    for point in list(space.all_coordinates())[::9]:
        with suppress(Untraceable):
            path, term = Follower(accepts).follow(lambda x, call: truth_term(call(accepts, x)), space, point)
            assert not table.where(path.formula()) & (table.where(term) ^ expected)


def cover(size):
    edges = list(combinations(range(size), 2))

    def accepts(chosen):
        assert len(chosen) <= size  # pytest rewrites this function
        return len(chosen) < size - 1 and all(u in chosen or v in chosen for u, v in edges)

    return Generated(Subset(range(size)), accepts)


@pytest.mark.parametrize(("size", "method"), [(4, "enumeration"), (12, "a truth table"), (40, "Z3")])
def test_the_size_of_the_space_picks_the_method(size, method):
    decision = solve(cover(size))
    assert (decision.answer, decision.method) == ("no", method)


def test_lambdas_on_one_line_are_told_apart():
    tests = [lambda x: len(x) > 40 and 1 in x, lambda x: len(x) > 39 and 1 in x, (lambda n: lambda x: len(x) > n)(40)]
    assert [solve(Generated(Subset(range(40)), test)).answer for test in tests] == ["no", "yes", "no"]


def test_names_resolve_to_objects():
    shadowed = function_of("all, len = any, sum\nreturn all(v in x for v in range(40)) and len(x) == 39 * 20 + 1")
    assert solve(Generated(Subset(range(40)), shadowed)).answer == "no"
    assert (
        solve(Generated(Subset(range(40)), function_of("all = any\nreturn all(v in x for v in (1, 99))"))).answer
        == "yes"
    )


def test_source_that_was_edited_after_it_was_loaded_is_not_read(tmp_path):
    file = tmp_path / "edited.py"
    scope = loaded("def accepts(x):\n    return sum(x) == 300\n", str(file), {}, has_source=False)
    file.write_text("def accepts(x):\n    return sum(x) == 301\n")
    assert sum(solve(Generated(Integers([9] * 40), scope["accepts"])).solution) == 300


def test_a_notebook_cell_is_read():
    pytest.importorskip("IPython")
    cell = (
        "import certify, math\n"
        "class Many(certify.Problem):\n"
        "    def candidates(self): return certify.Subset(range(60))\n"
        "    def accepts(self, x): return math.prod([len(x), 1]) < 30 and all(v in x or v + 1 in x for v in range(60))\n"
        "print(certify.solve(Many(), timeout=20).answer)\n"
    )
    program = (
        f"from IPython import InteractiveShell; InteractiveShell.instance().run_cell({cell!r}, store_history=False)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "no"


def test_the_report_names_the_line_that_was_not_read():
    def forward(x):
        try:
            return (6 // x[0] % 2,)
        except ZeroDivisionError:
            return (0,)

    subject = reduction(Generated, Generated)(lambda source: Certificate(Generated(Integers([2]), bool), forward))
    report = check(subject, instances=[Generated(Integers([9] * 3), bool)])
    assert report.verdict == "verified"
    (note,) = report.notes
    assert "`try` is not read" in note
    assert "test_subset.py" in note
