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
from certify.solving.definition import FEW_CANDIDATES, MAX_ENUMERATED, MAX_PATHS, Definition
from certify.solving.observers import current_observers
from certify.solving.search import Search, Undecided, find_model
from certify.symbolic import terms
from certify.symbolic.backtracking import accepted_coordinates
from certify.symbolic.encoding import Encoding, coordinate_variables, model_coordinates, takes
from certify.symbolic.monitor import Untraceable

#: Up to here, trying every candidate is quicker than one call to Z3.
TINY_SPACE = 32
_MAX_CROSS_CHECKED = 4096
_SECONDS_TO_RESTATE = 5


def is_tiny(space: Space) -> bool:
    # An observer wants to see obligations, so none is kept from Z3 merely for being small.
    return space.count() <= (0 if current_observers() else TINY_SPACE)


@cache
def _is_tuned_by_its_user(problem: type) -> bool:
    return any(not is_certify_file(getattr(problem, m).__code__.co_filename) for m in tuned_methods(problem))


class Analysis(Definition):
    """With `by_definition`, the problem's tuned methods are left unused."""

    def __init__(self, problem: Problem, *, by_definition: bool = False, max_paths: int = MAX_PATHS) -> None:
        super().__init__(problem, max_paths)
        self.tuned = frozenset[str]() if by_definition else tuned_methods(cast(type, type(problem)))
        #: Whether a "no" rests on a tuned solver that certify's own tests do not cover.
        self.trusted_own_solver = False

    def own_solutions(self) -> Iterable[Any] | None:
        return self._call("all_solutions") if "all_solutions" in self.tuned else None

    def models(self, piece: Space) -> Iterator[Any]:
        """The solutions in a piece, one by one from Z3, for a large space that may hold few."""
        variables = coordinate_variables(piece)
        encoding = self.encoding(piece, frozenset(range(len(variables))))
        search = Search(encoding.formula)
        while (model := search.model()) is not None:
            solution = self.confirmed(encoding.solution(model))
            yield solution
            search.add(terms.not_(terms.and_(map(takes, variables, piece.coordinates(solution)))))

    def solutions(self) -> Iterator[Any]:
        """All solutions, by whichever means suits the space."""
        own = self.own_solutions()
        if own is not None:
            yield from map(self.confirmed, own)
            return
        for piece in self.space.pieces():
            yield from self.enumerate(piece) if piece.count() <= MAX_ENUMERATED else self.models(piece)

    def encoding(self, piece: Space, read: frozenset[int]) -> Encoding:
        """A formula whose models agree with the solutions on the coordinates in `read`."""
        if "encode" in self.tuned and piece is self.space:
            tuned: Encoding | None = self._call("encode", read)
            if tuned is not None:
                return tuned
        return Encoding(self.formula(piece), lambda model: piece.solution(model_coordinates(piece, model)))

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

    def decide(self, seconds: float | None) -> Decision:
        try:
            return within(seconds, self._decide)
        except TimeLimit as limit:
            branching = next((f for f in self._formulas.values() if isinstance(f, Untraceable)), None)
            why = f"; {branching}" if branching else at(limit.where)
            return Decision(Answer.UNKNOWN, method=f"no answer within {limit.seconds:.3g} s{why}")
        except (Undecided, Untraceable, LimitExceeded) as refusal:
            return Decision(Answer.UNKNOWN, method=str(refusal))

    def _decide(self) -> Decision:
        decision = self._call("decide") if "decide" in self.tuned else None
        if decision is None:
            decision = self._search()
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

    def _short_backtracking(self) -> Decision | None:
        """A definition that branches may be settled in less time than it takes to find its paths."""
        space = self.space
        if "encode" in self.tuned or space.scope or space.count() <= FEW_CANDIDATES or current_observers():
            return None
        with suppress(Untraceable):
            if self._trace_once(space, space.first_coordinates())[0].conditions:
                for coordinates in accepted_coordinates(space, self.problem.accepts, self.accepts, FEW_CANDIDATES):
                    return Decision(Answer.YES, space.solution(coordinates), method="backtracking")
                return Decision(Answer.NO, method="backtracking")
        return None

    def _search(self) -> Decision:
        if (decision := self._short_backtracking()) is not None:
            return decision
        method = "Z3"
        for piece in self.space.pieces():
            if not is_tiny(piece):
                try:
                    encoding = self.encoding(piece, frozenset())
                    model = find_model(encoding.formula)
                    if model is not None:
                        return Decision(Answer.YES, encoding.solution(model), method="Z3")
                    continue
                except Untraceable:
                    if self._met is not None:
                        return Decision(Answer.YES, self._met, method="Z3")
            method = "enumeration"
            for solution in self.enumerate(piece):
                return Decision(Answer.YES, solution, method=method)
        if self.space.scope is not None:
            raise Undecided(f"there is no solution among {self.space.scope}, and longer ones were not tried")
        return Decision(Answer.NO, method=method)


def solve(instance: Problem, *, timeout: float | None = None, by_definition: bool = False) -> Decision:
    """Decide one instance. `by_definition` uses `accepts` alone, without any tuned solver."""
    if not isinstance(instance, Problem):
        raise CertifyError(f"solve takes an instance of a certify.Problem, not {instance!r}")
    require_problem_class(type(instance), "problem")
    return Analysis(instance, by_definition=by_definition).decide(timeout)
