"""Establishing a claim for every solution of an instance, without listing them where possible.

The claim runs on a traced solution, which gives a path and the condition under which the claim
holds on it. Z3 then looks for a solution that no such pair covers. Only a plain run can refute.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Any, TypeVar

from certify.core.errors import LimitExceeded, describe_error
from certify.core.spaces import Ordering, Space
from certify.core.timelimit import TimeLimit, within
from certify.solving.analysis import Analysis, is_tiny
from certify.solving.definition import MAX_ENUMERATED, MAX_PATHS, TooManyBranches
from certify.solving.observers import current_observers
from certify.solving.search import Search, Undecided, find_model
from certify.symbolic import terms
from certify.symbolic.encoding import (
    Encoding,
    coordinate_variables,
    coordinates_read,
    present_value,
    takes,
    traced_solution,
)
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Untraceable, monitored
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, plain

T = TypeVar("T")

_RANDOM_CANDIDATES = 2000
_SAMPLED_MODELS = 30
_MAX_COORDINATES_RESTATED = 64


class Refuted(Exception):
    """Raised by a claim's plain run on a solution for which it fails."""


@dataclass(frozen=True)
class SolutionClaim:
    """Something to hold for each solution, about an output computed from it.

    `run` takes a plain solution, and returns the output or raises `Refuted`. `trace` takes a traced
    one, and returns the output and whether the claim holds.
    """

    subject: str
    run: Callable[[Any], Any]
    trace: Callable[[Any], tuple[Any, Any]]


@dataclass(frozen=True)
class Coverage:
    """How far a claim was established. `shortfall` says why solutions were only sampled, if they were."""

    shortfall: str | None = None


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

    def establish(self, witness: Any) -> Coverage:
        """Raises `Refuted` if the claim fails. `witness` is one solution."""
        space = self._analysis.space
        output = self._claim.run(witness)
        try:
            self._cover(space, witness, output)
        except _GAVE_UP as refusal:
            self._sample(space)
            return Coverage(self._reason(refusal))
        return Coverage()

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
                if piece.count() <= MAX_ENUMERATED or self._analysis.refusal(piece):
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
        paths: list[Path] = []
        covered: list[Expr] = []
        uncovered = _Uncovered(self._analysis, piece)
        while True:
            if known is None:
                found = self._timed(uncovered.next_solution, covered)
                if found is None:
                    return
                known = found[0], self._claim.run(found[0])
            if paths and len(paths) >= (
                MAX_PATHS if self._always_trace else self._analysis.path_budget(piece, paths[-1])
            ):
                raise TooManyBranches(self._claim.subject, paths)
            path, holds = self._timed(self._trace_once, piece, *known)
            paths.append(path)
            covered.append(terms.and_((*path.conditions, holds)))
            if covered[-1] is False or any(covered[-1] is earlier for earlier in covered[:-1]):
                raise Untraceable(f"{self._claim.subject} does not behave as its trace says")
            known = None

    def _trace_once(self, piece: Space, solution: Any, expected: Any) -> tuple[Path, Expr]:
        path, subject = Path(), self._claim.subject
        try:
            output, holds = monitored(self._claim.trace, traced_solution(piece, piece.coordinates(solution), path))
        except Untraceable as refusal:
            raise Untraceable(f"{subject} {refusal}") from None
        except Exception as error:
            raise Untraceable(f"{subject} cannot be traced: {describe_error(error)}") from error
        if not plain(holds) or present_value(output) != expected:
            raise Untraceable(f"{subject} gives another result when traced")
        return path, truth_term(holds)

    def _sample(self, space: Space) -> None:
        try:
            self._run_all(solution for piece in space.pieces() for solution in self._spread(piece))
        except _GAVE_UP:
            return  # what was drawn until then is the sample

    def _spread(self, piece: Space) -> Iterator[Any]:
        """Random candidates that are solutions, then solutions that Z3 steers to random values."""
        if not piece.ranges or not all(piece.ranges):
            return
        random = Random(0)
        for _ in range(_RANDOM_CANDIDATES):
            coordinates = piece.random_coordinates(random)
            if not isinstance(piece, Ordering):  # faults gather at the ends of ranges
                ends = zip(coordinates, piece.ranges, strict=True)
                coordinates = tuple(random.choice((value, value, value, 0, size - 1)) for value, size in ends)
            if self._analysis.accepts(piece.solution(coordinates)):
                yield piece.solution(coordinates)
        variables = coordinate_variables(piece)
        for _ in range(_SAMPLED_MODELS):
            steered = random.sample(range(len(variables)), min(2, len(variables)))
            encoding = self._analysis.encoding(piece, frozenset(steered))
            aims = [takes(variables[i], random.randrange(piece.ranges[i])) for i in steered]
            model = find_model(encoding.formula, *aims)
            if model is not None:
                yield self._analysis.confirmed(encoding.solution(model))


def _at_most(number: int, solutions: Iterator[Any], refusal: Exception) -> Iterator[Any]:
    yield from islice(solutions, number)
    for _ in solutions:
        raise refusal


class _Uncovered:
    """Finds solutions outside a growing list of covered conditions."""

    def __init__(self, analysis: Analysis, piece: Space) -> None:
        self._analysis = analysis
        self._piece = piece
        self._read = frozenset[int]()
        self._encoding: Encoding | None = None
        self._search = Search()
        self._excluded = 0

    def next_solution(self, covered: list[Expr]) -> tuple[Any] | None:
        fresh = covered[self._excluded :]
        if any(condition is True for condition in fresh):
            return None
        if len(covered) == 1 and self._restates_the_definition(covered[0]):
            return None
        read = self._read.union(*map(coordinates_read, fresh)) if "encode" in self._analysis.tuned else self._read
        if self._encoding is None or read != self._read:
            self._read, self._encoding = read, self._analysis.encoding(self._piece, read)
            self._search, fresh = Search(self._encoding.formula), covered
        for condition in fresh:
            self._search.add(terms.not_(condition))
        self._excluded = len(covered)
        model = self._search.model()
        return None if model is None else (self._analysis.confirmed(self._encoding.solution(model)),)

    def _restates_the_definition(self, condition: Expr) -> bool:
        """Whether each part of the condition is a part of the definition, which needs no solver."""
        if current_observers() or len(self._piece.ranges) > _MAX_COORDINATES_RESTATED:
            return False
        try:
            return set(terms.conjuncts(condition)) <= set(terms.conjuncts(self._analysis.formula(self._piece)))
        except Untraceable:
            return False
