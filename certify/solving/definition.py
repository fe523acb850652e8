"""A problem's definition on one instance: run on plain values, or read or traced into a formula."""

import operator
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import compress
from typing import Any

from certify.core.acceptance import read_outcome
from certify.core.errors import (
    DefinitionError,
    LimitExceeded,
    SolverError,
    at,
    defined_at,
    describe_error,
    describe_line,
)
from certify.core.problem import Problem
from certify.core.spaces import Integers, Space, Subset
from certify.reading.follower import Call, Follower
from certify.solving.crosscheck import Point, Trace, agrees
from certify.solving.observers import current_observers
from certify.solving.points import FEW_ROWS, Points, table_for
from certify.solving.search import Undecided
from certify.symbolic import terms
from certify.symbolic.backtracking import accepted_coordinates
from certify.symbolic.encoding import space_formula
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, Traced, pinned, plain
from certify.symbolic.vetting.reach import Reach

#: Up to here, trying every candidate is quicker than any formula.
TINY_SPACE = 32
#: Up to here, trying every candidate is the fallback for code that traces badly.
MAX_ENUMERATED = 1_000_000
#: Up to here, running a translator on each solution is quicker than tracing it.
FEW_SOLUTIONS = 64
MAX_PATHS = 2_000
FEW_CANDIDATES = 2000
# What one path costs in plain runs, with a truth table and with Z3.
_CANDIDATES_PER_PATH = (50, 400)
_PLAIN_LABELS = frozenset({int, str})
_PASSED_ON = (DefinitionError, LimitExceeded, MemoryError, SolverError, Undecided)


def is_tiny(space: Space) -> bool:
    # An observer wants to see obligations, so none is kept from Z3 merely for being small.
    return space.count() <= (0 if current_observers() else TINY_SPACE)


class TooManyBranches(Untraceable):
    """`unread` says why the code was not read, if it was not."""

    def __init__(self, subject: str, paths: list[Path], unread: str | None = None) -> None:
        lines = Counter(place for path in paths for place in path.conditions.values())
        place = at(describe_line(*lines.most_common(1)[0][0]) if lines else "")
        why = f", since {unread}" if unread else ""
        super().__init__(f"{subject} branches too much (over {len(paths)} paths){why}{'' if ' at ' in why else place}")


class Definition:
    """Errors in the problem's own methods come out as `DefinitionError`, with the user's line.

    Without `reads`, `accepts` is traced as it stands, which is how stored proofs refer to it.
    """

    def __init__(self, problem: Problem, max_paths: int = MAX_PATHS, reads: bool = True) -> None:
        self.problem = problem
        self._max_paths, self._reads = max_paths, reads
        self._formulas: dict[tuple[int, ...], Expr | Untraceable] = {}
        self._traces: dict[tuple[int, ...], list[Trace]] = {}
        #: Those of a trace that has not ended.
        self._paths: list[Path] = []
        self._space: Space | None = None
        self._follower: Follower | None = None
        #: A walk over the user's code, if the caller has made one.
        self.vetted: Reach | None = None
        #: Every solution, once they have been listed.
        self.all_listed: list[Any] | None = None
        #: The candidates at which `accepts` was traced; their paths cover the space.
        self.traced_at: list[Point] = []
        #: A solution met on the way to a formula.
        self._met: Any = None
        #: What the searches for solutions of different values share; see `solving.optimum`.
        self.levels: Any = None

    @property
    def space(self) -> Space:
        if self._space is None:
            space = self._call("candidates")
            if not isinstance(space, Space):
                spaces = "a Subset, Integers, Assignment, Ordering or Product"
                raise self._error("candidates", f"returned {space!r}, not {spaces}")
            self._space = space
        return self._space

    @property
    def used(self) -> tuple[Any, ...]:
        """All of the user's that a traced run of the definition involves."""
        return self.problem.accepts, getattr(self.space, "labels", ())

    @property
    def follower(self) -> Follower:
        if self._follower is None:
            self._follower = Follower(*self.used, reads=self._reads, vetted=self.vetted)
        return self._follower

    @property
    def unread(self) -> str | None:
        """Why `accepts` has not been read from its source, if that was tried."""
        return self._follower.unread if self._follower else None

    def _call(self, method: str, *arguments: Any) -> Any:
        try:
            return getattr(self.problem, method)(*arguments)
        except _PASSED_ON:
            raise
        except Exception as error:
            raise self._failure(method, error, *arguments) from error

    def _failure(self, method: str, error: Exception, *arguments: Any) -> DefinitionError:
        given = f" on {arguments[0]!r}" if method == "accepts" else ""
        return self._error(method, f"failed{given}: {describe_error(error)}")

    def _error(self, method: str, what: str) -> DefinitionError:
        place = "" if "\n  at " in what else at(defined_at(getattr(self.problem, method)))
        return DefinitionError(f"{type(self.problem).__name__}.{method} {what}{place}")

    def accepts(self, candidate: Any) -> bool:
        """The definition, on a plain candidate that it may change."""
        try:
            outcome = self.problem.accepts(candidate)
        except _PASSED_ON:
            raise
        except Exception as error:
            raise self._failure("accepts", error, candidate) from error
        return outcome if outcome is True or outcome is False else read_outcome(self.problem, outcome)

    def holds_for(self, candidate: Any, call: Call) -> Any:
        """The definition, on a candidate that may be traced: a Boolean or a number, plain or traced."""
        outcome = call(self.problem.accepts, candidate)
        if type(outcome) is Traced or type(outcome) is bool:
            return outcome
        return read_outcome(self.problem, pinned(outcome))

    def explain(self, candidate: Any) -> str | None:
        return self._call("explain", candidate)  # type: ignore[no-any-return]

    def enumerate(self, piece: Space) -> Iterator[Any]:
        """The solutions in a piece, by plain runs; one may come twice. Raises `Untraceable` if that is hopeless."""
        if piece.count() > FEW_CANDIDATES:
            try:
                followed = partial(self.holds_for, call=operator.call)
                yield from map(piece.solution, accepted_coordinates(piece, self.follower, followed, self.accepts))
                return
            except Untraceable as refusal:
                if piece.count() > MAX_ENUMERATED:
                    raise self.refusal(piece) or refusal from None
        yield from (piece.solution(c) for c in piece.all_coordinates() if self.accepts(piece.solution(c)))

    def listed(self) -> list[Any]:
        """The solutions in a tiny space of fixed length. The caller must not change them."""
        if self.all_listed is None:
            space = self.space
            if type(self).accepts is not Definition.accepts:  # it asks something else than the problem does
                self.all_listed = list(self.enumerate(space))
            elif type(space) is Subset and _PLAIN_LABELS.issuperset(map(type, space.labels)):
                self.all_listed = self._accepted(_subsets(space.labels))
            elif type(space) is Integers:
                self.all_listed = self._accepted(list(space.all_coordinates()))
            else:
                self.all_listed = list(self.enumerate(space))
        return self.all_listed

    def few_solutions(self) -> list[Any] | None:
        """All solutions, if the space is tiny or a table that is at hand shows few. The caller must not change them."""
        space = self.space
        if self.all_listed is not None or (space.scope is None and is_tiny(space)):
            return self.listed()
        formula = self._formulas.get(space.ranges)
        if space.scope or formula is None or isinstance(formula, Untraceable) or table_for(space, formula) is None:
            return None
        solutions = Points(space, formula)
        if solutions.table is None or solutions.rows.bit_count() > FEW_SOLUTIONS:
            return None
        return list(map(space.solution, solutions.table.points(solutions.rows)))

    def _accepted(self, candidates: list[Any]) -> list[Any]:
        try:
            outcomes = list(map(self.problem.accepts, candidates))
        except Exception:  # `accepts` words it
            outcomes = [None]
        if operator.countOf(map(type, outcomes), bool) != len(candidates):
            outcomes = list(map(self.accepts, candidates))
        return list(compress(candidates, outcomes))

    def refusal(self, piece: Space) -> Untraceable | None:
        """Why the definition has no formula on this piece, if that has been found."""
        found = self._formulas.get(piece.ranges)
        return found if isinstance(found, Untraceable) else None

    def formula(self, piece: Space) -> Expr:
        """The definition over a piece's coordinates. Raises `Untraceable` if it has no small formula."""
        if piece.ranges not in self._formulas:
            try:
                self._formulas[piece.ranges] = self._trace(piece) if all(piece.ranges) else False
            except Untraceable as refusal:
                self._formulas[piece.ranges] = refusal
        found = self._formulas[piece.ranges]
        if isinstance(found, Untraceable):
            raise found
        return found

    def drop_formula(self, piece: Space) -> Untraceable:
        """For one that was seen to differ from the code."""
        name, place = type(self.problem).__name__, at(defined_at(self.problem.accepts))
        refusal = self._formulas[piece.ranges] = Untraceable(f"{name}.accepts gives another answer when traced{place}")
        return refusal

    def _trace(self, piece: Space) -> Expr:
        inside = space_formula(piece)
        uncovered: Points | None = None
        point: Point | None = piece.first_coordinates()
        paths = self._paths = list[Path]()
        traces: list[Trace] = []
        while point is not None:
            if paths and len(paths) >= self.path_budget(piece, paths[-1]):
                raise TooManyBranches(f"{type(self.problem).__name__}.accepts", paths, self.follower.unread)
            path, holds = self._trace_once(piece, point)
            paths.append(path)
            self.traced_at.append(point)
            traces.append(Trace(path.formula(), holds))
            if not path.conditions:
                break
            uncovered = uncovered or Points(piece, inside)
            uncovered.add(terms.not_(traces[-1].path))
            point = uncovered.first()
        accepted = (terms.and_((*path.conditions, trace.holds)) for path, trace in zip(paths, traces, strict=True))
        formula = terms.and_((inside, terms.or_(accepted)))
        self._traces[piece.ranges], self._paths = traces, []
        self.compare(piece, formula, None)
        return formula

    def compare(self, piece: Space, formula: Expr, solution: Point | None) -> None:
        """Drop a formula that differs from the user's code. With a solution from Z3, look at its neighbours too."""
        if self.follower.has_user_code:
            solutions, traces = Points(piece, formula), self._traces[piece.ranges]
            if solution is not None and solutions.table:
                return
            if not agrees(piece, traces, solutions, solution, lambda candidate: (None, self.accepts(candidate))):
                raise self.drop_formula(piece)

    def path_budget(self, piece: Space, latest: Path) -> int:
        """How many paths to explore before another method is the better bet."""
        count = piece.count()
        budget = min(self._max_paths, 1 + count // _CANDIDATES_PER_PATH[count > FEW_ROWS])
        pins = (c for c in latest.conditions if c.op == "=" and c.args[0].op == "var" and type(c.args[1]) is int)
        if piece.orderings and len(list(pins)) > 1:
            return min(budget, 10)  # it reads entries one by one, so each path holds for just one arrangement
        return budget

    def _follow(self, piece: Space, point: Point) -> tuple[Path, Any]:
        return self.follower.follow(self.holds_for, piece, point)

    def _trace_once(self, piece: Space, point: Point) -> tuple[Path, Expr]:
        expected = self.accepts(piece.solution(point))
        if expected:
            self._met = piece.solution(point)
        name = f"{type(self.problem).__name__}.accepts"
        try:
            path, outcome = self._follow(piece, point)
        except Untraceable as refusal:
            raise Untraceable(f"{name} {refusal}") from None
        except Exception as error:
            raise Untraceable(f"{name} cannot be traced: {describe_error(error)}") from error
        if bool(plain(outcome)) != expected:
            raise self.drop_formula(piece)
        return path, truth_term(outcome)


@lru_cache(maxsize=64)
def _subsets(labels: tuple[Any, ...]) -> list[frozenset[Any]]:
    return list(Subset(labels))
