"""One generated program, forced down each symbolic route and compared with brute force."""

import linecache
import warnings
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from random import Random
from unittest.mock import patch

import certify
from certify.core.errors import DefinitionError
from certify.reading.follower import Follower
from certify.solving import definition, points
from certify.solving.tables import table_of
from certify.symbolic.backtracking import accepted_coordinates
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Untraceable
from certify.symbolic.traced import int_term
from tests.programs.grammar import PRELUDE, SPACES, Writer

RAISES = "raises"
IMAGES = {
    "Integers((3, 3))": "({N} % 3, {N} % 4 // 2 + ({B} and {B}))",
    "Subset(range(4))": "{e % 5 for e in {S}}",
    "Assignment({0: 3, 1: 3})": "{0: {N} % 3, 1: {B}}",
}


def loaded(text, name, scope, has_source=True):
    if has_source:
        linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    exec(compile(text, name, "exec"), scope)
    return scope


@cache
def prelude():
    return loaded(PRELUDE, "<prelude>", {"__name__": __name__})


@dataclass(frozen=True, eq=False)
class Generated(certify.Problem):
    space: object
    test: object

    def candidates(self):
        return self.space

    def accepts(self, x):
        return self.test(x)


def result_of(function, solution):
    try:
        return function(solution)
    except Exception:
        return RAISES


class Program:
    """`test` is a definition and `number` a function on one space; `translate` leads to another."""

    def __init__(self, seed):
        random = self.random = Random(seed)
        space, images = random.choice(list(SPACES)), random.choice(list(IMAGES))
        forms = {"test": "{B}", "number": "{N}", "translate": IMAGES[images]}
        self.text = "\n".join(Writer(random, space, form).function(name) for name, form in forms.items())
        with warnings.catch_warnings(action="ignore"):
            scope = loaded(self.text, f"<program {seed}>", dict(prelude()), has_source=random.random() < 0.9)
        self.test, self.number, self.translate = (scope[name] for name in forms)
        self.space, self.images = eval(space, scope), eval(images, scope)
        self.points = list(self.space.all_coordinates())
        self.seen = Counter()
        self.seed = seed

    def check(self):
        with warnings.catch_warnings(action="ignore"):
            truths = [result_of(self.test, solution) for solution in self.space]
            numbers = [result_of(self.number, solution) for solution in self.space]
            for reads in (True, False):
                self._check_paths(self.test, truths, truth_term, reads)
                self._check_paths(self.number, numbers, int_term, reads)
            if RAISES not in truths:
                self._check_backtracking(truths)
            self._check_verdicts(truths)
        return self.seen

    def __repr__(self):
        return f"program {self.seed} on {self.space}:\n{self.text}"

    def _check_paths(self, function, expected, term_of, reads):
        """Without the net: a single run must predict every point on its path."""
        follower, table = Follower(function, getattr(self.space, "labels", ()), reads=reads), table_of(self.space)
        usable = [row for row, result in enumerate(expected) if result is not RAISES]
        for start in self.random.sample(usable, min(2, len(usable))):
            try:
                path, term = follower.follow(lambda x, call: term_of(call(function, x)), self.space, self.points[start])
            except (Untraceable, TypeError, LookupError, ValueError, ArithmeticError, AssertionError, StopIteration):
                self.seen["refused"] += 1
                continue
            if term is None:
                continue
            rows = table.where(path.formula())
            self.seen["read" if path.merges else "traced"] += 1
            self.seen["read without a fork"] += path.merges and rows.bit_count() == len(usable)
            assert rows >> start & 1, self
            if rows.bit_count() == 1 and (follower.unread or not path.merges):
                continue  # `set(x)` may order a traced x otherwise, but each trace is compared at its own point
            for row, result in enumerate(expected):
                if rows >> row & 1:
                    wanted = result if term_of is int_term or result is RAISES else bool(result)
                    assert table.value(term, row) == wanted, (function.__name__, self.points[row], path.merges, self)

    def _check_backtracking(self, truths):
        follower = Follower(self.test, getattr(self.space, "labels", ()))
        try:
            # Replaying a no on plain values is the net, which would hide a fault here.
            with patch("certify.symbolic.backtracking._require_same"):
                found = sorted(accepted_coordinates(self.space, follower, self.test, self.test))
        except Untraceable:
            return
        self.seen["backtracked"] += 1
        assert found == [point for point, truth in zip(self.points, truths, strict=True) if truth], self

    def _check_verdicts(self, truths):
        """The whole product, on a space that it would simply list if it were left to choose."""
        source = Generated(self.space, self.test)
        target = Generated(self.images, self.random.choice((anything, anything, not_the_last)))
        solutions = [x for x, truth in zip(self.space, truths, strict=True) if truth and truth is not RAISES]
        holds = all(self._translates(solution, target) for solution in solutions)
        subject = certify.reduction(Generated, Generated)(lambda _: certify.Certificate(target, self.translate))
        route = self.random.choice(("table", "table", "table", "Z3"))
        with ExitStack() as stack:
            stack.enter_context(patch.object(definition, "TINY_SPACE", 0))
            stack.enter_context(patch.object(definition, "FEW_SOLUTIONS", 0))
            stack.enter_context(patch.object(definition, "_CANDIDATES_PER_PATH", (4, 4)))
            stack.enter_context(patch.object(points, "MAX_ROWS", 0 if route == "Z3" else points.MAX_ROWS))
            try:
                answer = certify.solve(source).answer
                verdict = certify.check(subject, instances=[source]).verdict if solutions else None
            except DefinitionError:
                assert RAISES in truths, self
                return
        self.seen[f"decided by {route}"] += 1
        assert answer == ("yes" if solutions else "no"), self
        assert solutions or RAISES not in truths, self
        if solutions:
            self.seen[verdict] += 1
            assert verdict == ("verified" if holds else "refuted"), self

    def _translates(self, solution, target):
        try:
            return target.accepts(self.images.canonical(self.translate(solution)))
        except Exception:
            return False


def anything(x):
    return True


def not_the_last(x):
    return x not in ((2, 2), {0: 2, 1: 1}, frozenset({0, 2, 3}))
