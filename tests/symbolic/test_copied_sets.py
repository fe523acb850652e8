"""`set(x)` may order a stand-in's members otherwise, so such a run must not speak for other candidates."""

from dataclasses import dataclass

from certify import Problem, Product, Subset, member, subset_where
from certify.evidence.verifier.formulas import rebuild
from certify.reading.follower import Follower
from certify.symbolic import terms

#: A real copy of a set of these begins with 48, and one made member by member with 2.
KEYS = (54, 24, 48, 56, 26, 2, 16)
MARKS = (-48, -2)


def first_is_marked(x):
    return member(-next(iter(set(subset_where({key: member(key, x) for key in KEYS})))), x)


def test_a_copy_of_part_of_a_subset():
    space, follower = Subset(KEYS + MARKS), Follower(first_is_marked, reads=False)
    path, holds = follower.follow(lambda x, call: call(first_is_marked, x), space, space.coordinates(set(KEYS)))
    marked = {f"x{place}": label != -2 for place, label in enumerate(space.labels)}
    assert first_is_marked(frozenset([*KEYS, -48]))
    assert not terms.evaluate(path.formula(), marked) or terms.evaluate(holds.term, marked)


@dataclass(frozen=True)
class FirstIsMarked(Problem):
    def candidates(self):
        return Product(Subset(KEYS), Subset(MARKS))

    def accepts(self, x):
        return bool(x[0]) and member(-next(iter(set(x[0]))), x[1])


def test_a_stored_trace_rules_out_no_solution():
    problem, solution = FirstIsMarked(), (frozenset(KEYS), frozenset({-48}))
    assert problem.accepts(solution)
    formula = rebuild(problem, {"encoding": "traced", "points": [[1] * len(KEYS) + [0, 0]]})
    variables = range(1, 1 + max(abs(literal) for clause in formula.clauses for literal in clause))
    truths = ({v for v in variables if bits >> (v - 1) & 1} for bits in range(2 ** len(variables)))
    models = (true for true in truths if all(any((abs(x) in true) == (x > 0) for x in c) for c in formula.clauses))
    assert solution in map(formula.solution, models)
