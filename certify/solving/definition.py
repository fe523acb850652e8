"""A problem's definition on one instance: run on plain values, searched by backtracking, or traced into a formula."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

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
from certify.core.spaces import Ordering, Space
from certify.solving.search import Search, Undecided
from certify.symbolic import terms
from certify.symbolic.backtracking import accepted_coordinates
from certify.symbolic.encoding import model_coordinates, space_formula, traced_solution
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Untraceable, monitored
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, plain

#: Up to here, trying every candidate is the fallback for code that traces badly.
MAX_ENUMERATED = 1_000_000
MAX_PATHS = 2_000
FEW_CANDIDATES = 2000
_CANDIDATES_PER_PATH = 400  # what one path costs, in plain runs


class TooManyBranches(Untraceable):
    def __init__(self, subject: str, paths: list[Path]) -> None:
        lines = Counter(place for path in paths for place in path.conditions.values())
        super().__init__(
            f"{subject} branches too much (over {len(paths)} paths); write this line with certify's "
            "all_of, any_of, member, if_then_else, lookup or subset_where"
            + at(describe_line(*lines.most_common(1)[0][0]) if lines else "")
        )


class Definition:
    """Errors in the problem's own methods come out as `DefinitionError`, with the user's line."""

    def __init__(self, problem: Problem, max_paths: int = MAX_PATHS) -> None:
        self.problem = problem
        self._max_paths = max_paths
        self._formulas: dict[tuple[int, ...], Expr | Untraceable] = {}
        self._space: Space | None = None
        #: The candidates at which `accepts` was traced; their paths cover the space.
        self.traced_at: list[tuple[int, ...]] = []
        #: A solution met while tracing.
        self._met: Any = None

    @property
    def space(self) -> Space:
        if self._space is None:
            space = self._call("candidates")
            if not isinstance(space, Space):
                raise self._error("candidates", f"returned {space!r}, not a Subset, Integers, Assignment or Ordering")
            self._space = space
        return self._space

    def _call(self, method: str, *arguments: Any) -> Any:
        try:
            return getattr(self.problem, method)(*arguments)
        except (DefinitionError, LimitExceeded, MemoryError, SolverError, Undecided):
            raise
        except Exception as error:
            given = f" on {arguments[0]!r}" if method == "accepts" else ""
            raise self._error(method, f"failed{given}: {describe_error(error)}") from error

    def _error(self, method: str, what: str) -> DefinitionError:
        place = "" if "\n  at " in what else at(defined_at(getattr(self.problem, method)))
        return DefinitionError(f"{type(self.problem).__name__}.{method} {what}{place}")

    def accepts(self, candidate: Any) -> bool:
        """The definition, on a plain candidate that it may change."""
        outcome = self._call("accepts", candidate)
        if outcome is True or outcome is False:
            return outcome
        # A generator or a tuple of conditions is always true, which would pass anything.
        if outcome is None or isinstance(outcome, Iterator) or (isinstance(outcome, tuple | list) and outcome):
            missing = " (is a `return` missing?)" if outcome is None else ""
            raise self._error("accepts", f"returned {outcome!r}{missing}, not True or False")
        return bool(outcome)

    def explain(self, candidate: Any) -> str | None:
        return self._call("explain", candidate)  # type: ignore[no-any-return]

    def enumerate(self, piece: Space) -> Iterator[Any]:
        """The solutions in a piece, without Z3; one may come twice. Raises `Untraceable` if that is hopeless."""
        if piece.count() > FEW_CANDIDATES:
            try:
                yield from map(piece.solution, accepted_coordinates(piece, self.problem.accepts, self.accepts))
                return
            except Untraceable as refusal:
                if piece.count() > MAX_ENUMERATED:
                    raise self.refusal(piece) or refusal from None
        yield from (piece.solution(c) for c in piece.all_coordinates() if self.accepts(piece.solution(c)))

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

    def _trace(self, piece: Space) -> Expr:
        inside = space_formula(piece)
        uncovered = Search(inside)
        coordinates = piece.first_coordinates()
        paths: list[Path] = []
        accepted: list[Expr] = []
        while True:
            path, holds = self._trace_once(piece, coordinates)
            paths.append(path)
            self.traced_at.append(coordinates)
            accepted.append(terms.and_((*path.conditions, holds)))
            uncovered.add(terms.not_(path.formula()))
            model = uncovered.model()
            if model is None:
                return terms.and_((inside, terms.or_(accepted)))
            if len(paths) >= self.path_budget(piece, path):
                raise TooManyBranches(f"{type(self.problem).__name__}.accepts", paths)
            coordinates = model_coordinates(piece, model)

    def path_budget(self, piece: Space, latest: Path) -> int:
        """How many paths to explore before another method is the better bet."""
        budget = min(self._max_paths, 1 + piece.count() // _CANDIDATES_PER_PATH)
        pins = (c for c in latest.conditions if c.op == "=" and c.args[0].op == "var" and type(c.args[1]) is int)
        if isinstance(piece, Ordering) and len(list(pins)) > 1:
            return min(budget, 10)  # it reads entries one by one, so each path holds for just one arrangement
        return budget

    def _trace_once(self, piece: Space, coordinates: tuple[int, ...]) -> tuple[Path, Expr]:
        expected = self.accepts(piece.solution(coordinates))
        if expected:
            self._met = piece.solution(coordinates)
        path = Path()
        name = f"{type(self.problem).__name__}.accepts"
        try:
            outcome = monitored(self.problem.accepts, traced_solution(piece, coordinates, path))
        except Untraceable as refusal:
            raise Untraceable(f"{name} {refusal}") from None
        except Exception as error:
            raise Untraceable(f"{name} cannot be traced: {describe_error(error)}") from error
        if bool(plain(outcome)) != expected:
            raise Untraceable(f"{name} gives another answer when traced" + at(defined_at(self.problem.accepts)))
        return path, truth_term(outcome)
