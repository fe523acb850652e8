"""Establishing a claim for every solution of an instance, without listing them where possible.

The claim runs on a traced solution, which gives a path and the condition under which the claim
holds on it. A truth table or Z3 then gives a solution that no such pair covers. Only a plain run can refute.
"""

import operator
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Any, TypeVar

from certify.core.errors import LimitExceeded, describe_error
from certify.core.spaces import Space
from certify.core.timelimit import TimeLimit, within
from certify.reading.follower import Call, Follower
from certify.solving.analysis import Analysis, Solutions
from certify.solving.crosscheck import Trace, agrees, telling_points
from certify.solving.definition import MAX_ENUMERATED, MAX_PATHS, TooManyBranches, is_tiny
from certify.solving.observers import current_observers
from certify.solving.points import FEW_ROWS, Points, table_for
from certify.solving.search import Undecided
from certify.symbolic import terms
from certify.symbolic.encoding import coordinate_variables, present_value, takes
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, plain

T = TypeVar("T")

_RANDOM_DRAWS = 1000
_QUICK_SECONDS, _QUICK_SOLUTIONS = 0.25, 32
_SAMPLED_MODELS = 30
_MAX_COORDINATES_RESTATED = 64


class Refuted(Exception):
    """Raised by a claim's plain run on a solution for which it fails."""


@dataclass(frozen=True)
class SolutionClaim:
    """Something to hold for each solution, about an output computed from it.

    `run` takes a plain solution, and returns the output or raises `Refuted`. `trace` takes a traced
    one and the way to call the user's functions, and returns the output and whether the claim holds.
    `used` gives all of the user's that `trace` involves. `passes` is a quicker `run` for many solutions, which may
    say False or raise whenever it is not sure.
    """

    subject: str
    run: Callable[[Any], Any]
    trace: Callable[[Any, Call], tuple[Any, Any]]
    used: Callable[[], Iterable[Any]]
    passes: Callable[[list[Any]], bool] | None = None

    def passes_quickly(self, solutions: list[Any], seconds: float) -> bool:
        """False means only that each solution must be run with care."""
        if self.passes is None:
            return False
        try:
            for start in range(0, len(solutions), _QUICK_SOLUTIONS):
                if not within(min(seconds, _QUICK_SECONDS), self.passes, solutions[start : start + _QUICK_SOLUTIONS]):
                    return False
            return True
        except (Exception, SystemExit):
            return False


@dataclass(frozen=True)
class Coverage:
    """How far a claim was established. `shortfall` says why solutions were only sampled, if they were."""

    shortfall: str | None = None
    #: Why the code was not read from its source, if that was tried.
    unread: str | None = None


_WHOLE = Coverage()
_GAVE_UP = (Untraceable, Undecided, TimeLimit, LimitExceeded)


class EverySolution:
    """`seconds` limits each method that is tried. A claim's plain runs must limit themselves."""

    def __init__(self, analysis: Analysis, claim: SolutionClaim, seconds: float, *, always_trace: bool = False) -> None:
        self._analysis = analysis
        self._claim = claim
        self._seconds = seconds
        self._always_trace = always_trace
        self._has_enumerated = False
        self._left = seconds
        self._follower: Follower | None = None

    def establish(self, witness: Any) -> Coverage:
        """Raises `Refuted` if the claim fails. `witness` is one solution."""
        space = self._analysis.space
        if self._passes_at_once(space):
            return _WHOLE
        output = self._claim.run(witness)
        try:
            self._cover(space, witness, output)
        except _GAVE_UP as refusal:
            self._sample(space)
            return Coverage(self._reason(refusal))
        return Coverage(unread=self._follower.unread if self._follower else None)

    def _passes_at_once(self, space: Space) -> bool:
        """Most instances of a sweep are right, with few solutions. Any other is gone through again with care."""
        if self._claim.passes is None or self._always_trace or space.scope:
            return False
        if (few := self._analysis.all_listed) is None:
            if not is_tiny(space) and space.count() <= FEW_ROWS and self._analysis.tuned <= {"decide"}:
                self._has_table(space)  # which shows whether they are few
            with suppress(Exception, SystemExit):
                few = within(min(self._seconds, _QUICK_SECONDS), self._analysis.few_solutions)
        return few is not None and self._claim.passes_quickly(few, self._seconds)

    def _reason(self, refusal: Exception) -> str:
        if isinstance(refusal, TimeLimit):
            return f"{self._claim.subject} was not settled for all solutions within {self._seconds:g} s"
        return str(refusal)

    def _cover(self, space: Space, witness: Any, output: Any) -> None:
        own = None if self._always_trace else self._analysis.own_solutions()
        if own is not None:
            self._run_all(map(self._analysis.confirmed, own))
        else:
            for piece in space.pieces():
                known = (witness, output) if piece is space else None
                self._cover_piece(piece, known)
        if self._has_enumerated and self._claim.run(witness) != output:
            raise Untraceable(f"{self._claim.subject} gives different results for one solution")

    def _cover_piece(self, piece: Space, known: tuple[Any, Any] | None) -> None:
        if self._always_trace or not is_tiny(piece):
            try:
                return self._trace_all(piece, known)
            except _GAVE_UP as refusal:
                if self._has_table(piece):
                    solutions = self._from_table(piece)
                elif piece.count() <= MAX_ENUMERATED or self._analysis.refusal(piece):
                    solutions = self._analysis.enumerate(piece)
                elif isinstance(refusal, Untraceable) and not isinstance(refusal, TooManyBranches):
                    solutions = _at_most(MAX_PATHS, self._analysis.models(piece), refusal)
                else:
                    raise
                try:
                    return self._run_all(solutions)
                except TimeLimit:
                    raise refusal from None
        return self._run_all(self._analysis.enumerate(piece))

    def _has_table(self, piece: Space) -> bool:
        if table_for(piece) is None:
            return False
        with suppress(*_GAVE_UP):
            return table_for(piece, within(self._seconds, self._analysis.formula, piece)) is not None
        return False

    def _from_table(self, piece: Space) -> Iterator[Any]:
        solutions = Points(piece, self._analysis.formula(piece))
        assert solutions.table is not None
        for point in solutions.table.points(solutions.rows):
            yield self._analysis.solution_at(piece, point)

    def _timed(self, function: Callable[..., T], *arguments: Any) -> T:
        started = time.monotonic()
        try:
            return within(self._left, function, *arguments)
        finally:
            self._left -= time.monotonic() - started

    def _run_all(self, solutions: Iterable[Any]) -> None:
        self._has_enumerated = True
        end = time.monotonic() + self._seconds
        remaining, done = iter(solutions), object()
        while (solution := within(end - time.monotonic(), next, remaining, done)) is not done:
            self._claim.run(solution)

    def _trace_all(self, piece: Space, known: tuple[Any, Any] | None) -> None:
        self._left = self._seconds
        used = (*self._analysis.used[1:], *self._claim.used())
        follower = self._follower = self._follower or Follower(*used, vetted=self._analysis.vetted)
        paths: list[Path] = []
        traces: list[Trace] = []
        covered: list[Expr] = []
        uncovered, point = Solutions(self._analysis, piece), None
        while True:
            if known is None:
                found = None if self._is_all(piece, covered) else self._timed(uncovered.first)
                if found is None:
                    break
                known = found[0], self._claim.run(found[0])
            if paths and len(paths) >= (
                MAX_PATHS if self._always_trace else self._analysis.path_budget(piece, paths[-1])
            ):
                raise TooManyBranches(self._claim.subject, paths, follower.unread)
            point = piece.coordinates(known[0])
            path, trace = self._timed(self._trace_once, follower, piece, point, known[1])
            paths.append(path)
            traces.append(trace)
            covered.append(terms.and_((*path.conditions, trace.holds)))
            if covered[-1] is False or any(covered[-1] is earlier for earlier in covered[:-1]):
                raise Untraceable(f"{self._claim.subject} does not behave as its trace says")
            uncovered.exclude(covered[-1])
            known = None
        if traces and follower.has_user_code:
            self._timed(self._compare, piece, traces, point)

    def _is_all(self, piece: Space, covered: list[Expr]) -> bool:
        """Whether what is covered is plainly every solution: all of it is part of the definition."""
        if covered and covered[-1] is True:
            return True
        if len(covered) != 1 or current_observers() or len(piece.ranges) > _MAX_COORDINATES_RESTATED:
            return False
        if piece.count() <= FEW_ROWS:
            return False  # the table says as much
        with suppress(Untraceable):
            definition = self._timed(self._analysis.formula, piece)
            return set(terms.conjuncts(covered[0])) <= set(terms.conjuncts(definition))
        return False

    def _compare(self, piece: Space, traces: list[Trace], known: Any) -> None:
        def run(candidate: Any) -> tuple[Any, bool]:
            try:
                output, holds = self._claim.trace(candidate, operator.call)
            except Exception:
                return None, None  # type: ignore[return-value]
            return output, bool(holds)

        solutions = Points(piece, *[self._analysis.formula(piece)] if self._has_table(piece) else ())
        if not agrees(piece, traces, solutions, known, run):
            raise Untraceable(f"{self._claim.subject} gives another result when traced")

    def _trace_once(self, follower: Follower, piece: Space, point: Any, expected: Any) -> tuple[Path, Trace]:
        subject = self._claim.subject
        try:
            path, (output, holds) = follower.follow(self._claim.trace, piece, point)
        except Untraceable as refusal:
            raise Untraceable(f"{subject} {refusal}") from None
        except Exception as error:
            raise Untraceable(f"{subject} cannot be traced: {describe_error(error)}") from error
        if not plain(holds) or present_value(output) != expected:
            raise Untraceable(f"{subject} gives another result when traced")
        return path, Trace(path.formula(), truth_term(holds), output)

    def _sample(self, space: Space) -> None:
        try:
            self._run_all(solution for piece in space.pieces() for solution in self._spread(piece))
        except _GAVE_UP:
            return  # what was drawn until then is the sample

    def _spread(self, piece: Space) -> Iterator[Any]:
        """Random candidates that are solutions, then solutions that Z3 steers to random values."""
        if not piece.ranges or not all(piece.ranges):
            return
        for point in telling_points(piece, None, _RANDOM_DRAWS):
            if self._analysis.accepts(piece.solution(point)):
                yield piece.solution(point)
        random, variables = Random(0), coordinate_variables(piece)
        for _ in range(_SAMPLED_MODELS):
            steered = Solutions(self._analysis, piece)
            for i in random.sample(range(len(variables)), min(2, len(variables))):
                steered.exclude(terms.not_(takes(variables[i], random.randrange(piece.ranges[i]))))
            yield from steered.first() or ()


def _at_most(number: int, solutions: Iterator[Any], refusal: Exception) -> Iterator[Any]:
    yield from islice(solutions, number)
    for _ in solutions:
        raise refusal
