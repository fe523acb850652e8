"""Deciding one instance, by its tuned methods where it has them and else from its definition."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, cast

from certify.core.errors import (
    CertifyError,
    DefinitionError,
    LimitExceeded,
    ShapeError,
    SolverError,
    at,
    defined_at,
    is_certify_file,
)
from certify.core.problem import Decision, Problem, require_problem_class, tuned_methods
from certify.core.spaces import Space
from certify.core.timelimit import TimeLimit, off_the_clock, within
from certify.core.verdict import Answer
from certify.solving.crosscheck import Point, telling_points
from certify.solving.definition import MAX_ENUMERATED, MAX_PATHS, Definition, TooManyBranches, is_tiny
from certify.solving.observers import current_observers
from certify.solving.points import FEW_ROWS, Points, table_for
from certify.solving.search import Search, Undecided
from certify.symbolic import terms
from certify.symbolic.encoding import Encoding, coordinate_variables, coordinates_read, takes
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr

_MAX_CROSS_CHECKED = 4096
_SECONDS_TO_RESTATE = 5
_GUESSES = 10_000
_NONE_LISTED = Decision(Answer.NO, method="enumeration")


@cache
def _is_tuned_by_its_user(problem: type) -> bool:
    return any(not is_certify_file(getattr(problem, m).__code__.co_filename) for m in tuned_methods(problem))


class Analysis(Definition):
    """With `by_definition`, the problem's tuned methods are left unused."""

    def __init__(
        self, problem: Problem, *, by_definition: bool = False, max_paths: int = MAX_PATHS, reads: bool = True
    ) -> None:
        super().__init__(problem, max_paths, reads)
        self.tuned = frozenset[str]() if by_definition else tuned_methods(cast(type, type(problem)))
        #: Whether a "no" rests on a tuned solver that certify's own tests do not cover.
        self.trusted_own_solver = False
        self._decision: Decision | None = None

    def own_solutions(self) -> Iterable[Any] | None:
        return self._call("all_solutions") if "all_solutions" in self.tuned else None

    def models(self, piece: Space) -> Iterator[Any]:
        """The solutions in a piece, one by one from its formula, for a large space that may hold few."""
        variables = coordinate_variables(piece)
        left = Solutions(self, piece)
        left.reads(frozenset(range(len(variables))))
        while (found := left.first()) is not None:
            yield found[0]
            left.exclude(terms.and_(map(takes, variables, piece.coordinates(found[0]))))

    def solutions(self) -> Iterator[Any]:
        """All solutions, by whichever means suits the space."""
        own = self.own_solutions()
        if own is not None:
            yield from map(self.confirmed, own)
            return
        for piece in self.space.pieces():
            yield from self.enumerate(piece) if piece.count() <= MAX_ENUMERATED else self.models(piece)

    def may_be_encoded(self, piece: Space) -> bool:
        """Whether to ask for a tuned encoding. A built-in definition on a small space is quicker as a table."""
        if "encode" not in self.tuned or piece is not self.space:
            return False
        return self.has_foreign_tuning or piece.count() > FEW_ROWS or table_for(piece) is None

    def tuned_encoding(self, read: frozenset[int]) -> Encoding | None:
        """A formula whose models agree with the solutions on the coordinates in `read`."""
        return self._call("encode", read)  # type: ignore[no-any-return]

    def solution_at(self, piece: Space, point: Point) -> Any:
        """A model of the definition's formula, once the definition has accepted it."""
        if not self.accepts(piece.solution(point)):
            if not self.follower.has_user_code:
                self.confirmed(piece.solution(point))
            raise self.drop_formula(piece)
        return piece.solution(point)

    def confirmed(self, solution: Any) -> Any:
        """A solver's solution, once the definition has accepted it."""
        try:
            coordinates = self.space.coordinates(solution)
            if self.accepts(self.space.solution(coordinates)):
                return self.space.solution(coordinates)
        except ShapeError:
            pass
        complaint = f"the solution {solution!r} that was found for {self.problem!r} is rejected by `accepts`"
        if self.has_foreign_tuning:
            raise DefinitionError(complaint + at(defined_at(type(self.problem))))
        raise SolverError(complaint)

    @property
    def has_foreign_tuning(self) -> bool:
        return bool(self.tuned) and _is_tuned_by_its_user(cast(type, type(self.problem)))

    def plant(self, solution: Any) -> None:
        """Answer yes with a solution that `accepts` has confirmed, so that no solver is asked."""
        self._decision = Decision(Answer.YES, solution, method="planting")

    def decide(self, seconds: float | None) -> Decision:
        """The answer is kept, so ask with one limit only."""
        if self._decision is None:
            self._decision = self._decide_within(seconds)
        return self._decision

    def _decide_within(self, seconds: float | None) -> Decision:
        try:
            return within(seconds, self._decide)
        except TimeLimit as limit:
            branching = next((f for f in self._formulas.values() if isinstance(f, Untraceable)), None)
            if branching is None and len(self._paths) > 1:
                branching = TooManyBranches(f"{type(self.problem).__name__}.accepts", self._paths, self.unread)
            why = f"; {branching}" if branching else at(limit.where)
            return Decision(Answer.UNKNOWN, method=f"no answer within {limit.seconds:.3g} s{why}")
        except (Undecided, Untraceable, LimitExceeded) as refusal:
            return Decision(Answer.UNKNOWN, method=str(refusal))

    def _decide(self) -> Decision:
        decision = self._call("decide") if "decide" in self.tuned else None
        if decision is None:
            decision = self._search()
            if decision.answer == Answer.YES or not self.has_foreign_tuning:
                return decision
        elif not isinstance(decision, Decision):
            raise self._error("decide", f"returned {decision!r}, not a certify.Decision or None")
        elif current_observers() and self.space.scope is None:
            off_the_clock(self._show_to_observers, decision)
        if decision.answer == Answer.YES:
            return Decision(Answer.YES, self.confirmed(decision.solution), method=decision.method)
        if decision.answer == Answer.NO and self.has_foreign_tuning:
            self._cross_check_no()
        return Decision(Answer(decision.answer), reason=decision.reason, method=decision.method)

    def _show_to_observers(self, decision: Decision) -> None:
        """Put to Z3 what a tuned procedure has answered, so that it too is exported or decided again."""
        with suppress(TimeLimit, Undecided, Untraceable, LimitExceeded):
            again = within(_SECONDS_TO_RESTATE, self._search)
            if decision.answer not in (again.answer, Answer.UNKNOWN):
                raise SolverError(
                    f"{decision.method} says {decision.answer}, but Z3 says {again.answer}, on {self.problem!r}"
                )

    def _cross_check_no(self) -> None:
        self.trusted_own_solver = self.space.count() > _MAX_CROSS_CHECKED
        if self.space.count() <= _MAX_CROSS_CHECKED:
            for piece in self.space.pieces():
                for solution in self.enumerate(piece):
                    raise DefinitionError(
                        f"the tuned solver says that {self.problem!r} has no solution, but `accepts` takes "
                        f"{solution!r}" + at(defined_at(type(self.problem)))
                    )

    def _search(self) -> Decision:
        space, method = self.space, "Z3"
        if space.scope is None and is_tiny(space):
            listed = self.listed()
            return Decision(Answer.YES, listed[0], method="enumeration") if listed else _NONE_LISTED
        for piece in space.pieces():
            found, method = self._first_solution(piece)
            if found is not None:
                return Decision(Answer.YES, found[0], method=method)
        if self.space.scope is not None:
            raise Undecided(f"there is no solution among {self.space.scope}, and longer ones were not tried")
        return Decision(Answer.NO, method=method)

    def _first_solution(self, piece: Space) -> tuple[tuple[Any] | None, str]:
        """A solution if there is one, and how that was found out."""
        if not is_tiny(piece):
            try:
                solutions = Solutions(self, piece)
                found = solutions.first()
                if found is not None and solutions.points is not None:
                    self.compare(piece, self.formula(piece), piece.coordinates(found[0]))
                return found, solutions.method
            except Untraceable:
                if self._met is not None:
                    return (self._met,), "a guess"
        if piece.count() > MAX_ENUMERATED:
            for point in telling_points(piece, None, _GUESSES // (1 + len(piece.ranges) // 50)):
                if self.accepts(piece.solution(point)):
                    return (piece.solution(point),), "a guess"
        return next(zip(self.enumerate(piece)), None), "enumeration"


class Solutions:
    """The solutions in a piece, less a growing list of excluded ones: by its tuned encoding, or by its definition."""

    def __init__(self, analysis: Analysis, piece: Space) -> None:
        self._analysis, self._piece = analysis, piece
        self._may_be_encoded = analysis.may_be_encoded(piece)
        self._read = frozenset[int]()
        self._excluded: list[Expr] = []
        self._tuned: tuple[Encoding, Search] | None = None
        self.points: Points | None = None

    @property
    def method(self) -> str:
        return "a truth table" if self.points and self.points.table else "Z3"

    def reads(self, coordinates: frozenset[int]) -> None:
        """A tuned encoding need be faithful only on the coordinates that are asked about."""
        if not coordinates <= self._read:
            self._read, self._tuned = self._read | coordinates, None

    def exclude(self, condition: Expr) -> None:
        self._excluded.append(kept := terms.not_(condition))
        if self.points:
            self.points.add(kept)
        elif self._may_be_encoded:
            self.reads(coordinates_read(condition))
            if self._tuned:
                self._tuned[1].add(kept)

    def first(self) -> tuple[Any] | None:
        analysis, piece = self._analysis, self._piece
        if self.points is None and self._tuned is None:
            if self._may_be_encoded and (encoding := analysis.tuned_encoding(self._read)) is not None:
                self._tuned = encoding, Search(encoding.formula, *self._excluded)
            else:
                self.points = Points(piece, analysis.formula(piece), *self._excluded)
        if self.points:
            point = self.points.first()
            return None if point is None else (analysis.solution_at(piece, point),)
        assert self._tuned is not None
        model = self._tuned[1].model()
        return None if model is None else (analysis.confirmed(self._tuned[0].solution(model)),)


def solve(instance: Problem, *, timeout: float | None = None, by_definition: bool = False) -> Decision:
    """Decide one instance. `by_definition` uses `accepts` alone, without any tuned solver."""
    if not isinstance(instance, Problem):
        raise CertifyError(f"solve takes an instance of a certify.Problem, not {instance!r}")
    require_problem_class(type(instance), "problem")
    return Analysis(instance, by_definition=by_definition).decide(timeout)
