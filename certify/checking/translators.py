"""What is claimed of a translator, on plain and on traced solutions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from reprlib import repr as brief
from typing import Any, Self

from certify.core.errors import DefinitionError, LimitExceeded, ShapeError, at, defined_at, describe_error
from certify.core.reduction import Translator
from certify.core.spaces import Assignment, Integers, Space, Subset, copied
from certify.core.timelimit import TimeLimit, within
from certify.core.variables import Variables
from certify.core.verdict import FailureKind
from certify.models.adapters import package_of
from certify.models.reading import traced_values_in
from certify.reading.follower import Call
from certify.solving.analysis import Analysis
from certify.solving.definition import is_tiny
from certify.solving.every_solution import Refuted, SolutionClaim
from certify.symbolic.encoding import same_solution, traced_candidate

_DROPPED = "the model has no such variable; a library may drop those that nothing mentions"
_UNNAMED = "a variable whose name is missing or shared is labelled by its index"
_BY_NAME = "a solution is indexed by the names of variables, and not by the library's objects"
_WHOLE = frozenset({int, bool})
#: Quicker than `copied`, for the solutions of these spaces.
_COPIERS: dict[type, Callable[[Any], Any]] = {Subset: frozenset, Integers: tuple, Assignment: dict, Variables: dict}


class BadTranslation(Refuted):
    def __init__(self, kind: FailureKind, message: str, solution: Any, image: Any = None, timed_out: bool = False):
        super().__init__(message)
        self.kind, self.message, self.solution, self.image, self.timed_out = (kind, message, solution, image, timed_out)


class PlainTranslator(partial[Any]):
    """A stand-in for a translator, which is never traced and has that translator's place."""

    def __new__(cls, translate: Translator, standing_for: Translator) -> Self:
        made = super().__new__(cls, translate)
        vars(made)["__code__"] = getattr(standing_for, "__code__", None)
        return made


@dataclass
class Translation:
    """One translator between two instances. `seconds` limits each call of it."""

    direction: FailureKind
    translate: Translator
    origin: Analysis
    destination: Analysis
    seconds: float
    warnings: dict[str, str] = field(default_factory=dict)
    #: Solutions with checked images that stand for all solutions, once such have been listed.
    cases: list[Any] | None = None

    @property
    def subject(self) -> str:
        return f"the {self.direction} translator"

    def traced_image(self, solution: Any, call: Call) -> Any:
        return _traced_image(self.destination.space, call(self.translate, solution))

    def claim(self) -> SolutionClaim:
        """Each solution's image is a solution."""

        destination, translate = self.destination, self.translate
        space = destination.space

        def trace(solution: Any, call: Call) -> tuple[Any, Any]:
            image = self.traced_image(solution, call)
            return image, destination.holds_for(copied(image), call)

        def passes(solutions: list[Any]) -> bool:
            outputs = map(translate, map(_COPIERS.get(type(self.origin.space), copied), solutions))
            if not destination.tuned and (destination.all_listed is not None or (not space.scope and is_tiny(space))):
                if type(space) is Subset:
                    return all(map(set(destination.listed()).__contains__, outputs))
                if type(space) is Integers or type(space) is Assignment:
                    return _are_among(outputs, destination.listed())
            return all(type(output) is not list and destination.accepts(space.canonical(output)) for output in outputs)

        return SolutionClaim(self.subject, self.checked_image, trace, lambda: (translate, *destination.used), passes)

    def round_trip(self, back: "Translation") -> SolutionClaim:
        """`back` returns each solution's image to it."""

        def run(solution: Any) -> Any:
            image = self.checked_image(solution)
            returned = _unless_other_fault(back.checked_image, image, solution)
            if returned != solution:
                message = f"{back.subject} takes the image back to {brief(returned)}, so this is no bijection"
                raise BadTranslation(FailureKind.ROUND_TRIP, message, solution, image)
            return image

        def trace(solution: Any, call: Call) -> tuple[Any, Any]:
            image = _traced_image(self.destination.space, call(self.translate, copied(solution)))
            returned = _traced_image(self.origin.space, call(back.translate, copied(image)))
            return image, same_solution(solution, returned)

        def returns(solution: Any) -> bool:
            image = self.destination.space.canonical(self.translate(copied(solution)))
            return bool(self.origin.space.canonical(back.translate(image)) == solution)

        used = (self.translate, back.translate, *self.destination.used[1:])
        return SolutionClaim("the round trip", run, trace, lambda: used, lambda some: all(map(returns, some)))

    def checked_image(self, solution: Any) -> Any:
        """The canonical image of a plain solution. Raises `BadTranslation` if it is no solution."""
        output = self._call(solution)
        space, side = self.destination.space, "target" if self.direction == FailureKind.FORWARD else "source"
        try:
            image = space.canonical(output)
        except ShapeError as error:
            message = f"{self.subject} gives no candidate of the {side}: {error}" + at(defined_at(self.translate))
            raise BadTranslation(self.direction, message, solution, output) from None
        if type(output) is list and not isinstance(space, Subset):
            self.warnings.setdefault(
                f"list from {self.direction}",
                f"{self.subject} returns a list, which was read as a tuple" + at(defined_at(self.translate)),
            )
        try:
            accepted = within(self.seconds, self.destination.accepts, copied(image))
        except TimeLimit as limit:
            raise LimitExceeded(f"the {side}'s `accepts` {limit}" + at(limit.where)) from None
        if not accepted:
            why = (
                self.destination.explain(copied(image)) or f"{type(self.destination.problem).__name__}.accepts is false"
            )
            message = f"{self.subject} gives a non-solution of the {side}: {why}" + at(defined_at(self.translate))
            raise BadTranslation(self.direction, message, solution, image)
        return image

    def _call(self, solution: Any) -> Any:
        try:
            return within(self.seconds, self.translate, copied(solution))
        except TimeLimit as limit:
            message = f"{self.subject} {limit}" + at(limit.where)
            raise BadTranslation(FailureKind.CRASH, message, solution, timed_out=True) from None
        except (LimitExceeded, DefinitionError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            what = describe_error(error)
            if isinstance(error, KeyError) and (hint := _missing_variable(error, self.origin.space)):
                line, newline, place = what.partition("\n")
                what = f"{line} ({hint}){newline}{place}"
            what += "" if "\n  at " in what else at(defined_at(self.translate))
            raise BadTranslation(FailureKind.CRASH, f"{self.subject} raised {what}", solution) from None


def _are_among(outputs: Iterable[Any], solutions: list[Any]) -> bool:
    """For tuples or dictionaries of integers. Equality is not enough, since 1.0 is no entry of a solution."""
    kind = type(solutions[0])
    for output in outputs:
        if type(output) is not kind or not _WHOLE.issuperset(map(type, output.values() if kind is dict else output)):
            return False
        if output not in solutions:
            return False
    return True


def _traced_image(space: Space, value: Any) -> Any:
    return (
        traced_values_in(space, value) if type(space) is Variables and space.scope else traced_candidate(space, value)
    )


def _missing_variable(error: KeyError, space: Space) -> str | None:
    if not isinstance(space, Variables) or not error.args:
        return None
    if package_of(error.args[0]):  # its `==` builds a constraint, so it must not be compared
        return _BY_NAME
    if error.args[0] in space.labels:
        return None
    is_unnamed = error.args[0] == "" or (isinstance(error.args[0], str) and int in map(type, space.labels))
    return _UNNAMED if is_unnamed else _DROPPED


def _unless_other_fault(translate: Callable[[Any], Any], image: Any, solution: Any) -> Any:
    try:
        return translate(image)
    except BadTranslation as fault:
        message = f"the image does not come back: {fault.message}"
        raise BadTranslation(FailureKind.ROUND_TRIP, message, solution, image) from None
