"""`Optimization`: a problem whose solutions have a value."""

from dataclasses import dataclass
from typing import Any

from certify.core.annotations import annotations_of
from certify.core.errors import DefinitionError, at, defined_at
from certify.core.exact import Exact, exact
from certify.core.problem import Decision, Problem, missing_method
from certify.core.spaces import copied

_MISSPELT = {"accept": "accepts", "feasible": "accepts", "is_feasible": "accepts"} | dict.fromkeys(
    ("maximise", "minimize", "minimise", "sense"), "maximize"
)


@dataclass(frozen=True)
class Optimum(Decision):
    """A yes has an optimal `solution` and its `value`. If it is `unbounded`, the solution is only feasible."""

    value: Exact | None = None
    unbounded: bool = False
    #: From `solve`, where the answer hangs on a difference near rounding error.
    warnings: tuple[str, ...] = ()


class Optimization(Problem):
    """`accepts` says which candidates are feasible, and `objective` what each of those is worth.

    As the source of a reduction, it makes the claims speak of optimal solutions.
    """

    #: Whether larger values are better.
    maximize: bool = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "objective" in annotations_of(cls):
            complaint = f"{cls.__name__} has a field 'objective', which is a method of Optimization; rename the field"
            raise DefinitionError(complaint + at(defined_at(cls)))
        if isinstance(sense := vars(cls).get("maximize"), str | int) and sense not in (True, False):
            raise DefinitionError(f"{cls.__name__}.maximize is True or False, not {sense!r}" + at(defined_at(cls)))
        for name, meant in _MISSPELT.items():  # both have defaults, so a slip would silently change the problem
            if name in vars(cls) and not any(meant in vars(base) for base in cls.__mro__ if base not in _BASES):
                raise DefinitionError(f"{cls.__name__} has {name!r} but no {meant!r}" + at(defined_at(cls)))

    def accepts(self, solution: Any, /) -> Any:
        """Whether a candidate is feasible. By default each one is."""
        return True

    def objective(self, solution: Any, /) -> Any:
        """The value of a feasible solution: an integer, a fraction, or a float, which is taken exactly."""
        raise missing_method(type(self), "objective")

    def _reaching(self, value: Exact) -> Problem | None:
        """An instance with the same candidates, solved by the feasible solutions that are at least this good."""
        return None

    def _optimum(self, start: Any) -> Optimum | None:
        """The optimum by a search of the problem's own, from a feasible solution."""
        return None

    def _input_warnings(self) -> tuple[str, ...]:
        """About the file that it was read from."""
        return ()

    def _doubts(self, optimum: Exact | None, seconds: float | None) -> tuple[str, ...]:
        """Warnings about this optimum, or with None about there being no solution."""
        return ()

    def _is_unconstrained(self) -> bool | None:
        """None if it takes a search to tell."""
        return True if type(self).accepts is Optimization.accepts else None


_BASES = Optimization.__mro__


def value_of(instance: Problem, solution: Any) -> Exact:
    """The objective on a plain solution. All solutions of a decision problem are worth 0."""
    if not isinstance(instance, Optimization):
        return 0
    value = instance.objective(copied(solution))
    try:
        return exact(value)
    except ValueError:
        hint = " (is a `return` missing?)" if value is None else ""
        complaint = f"{type(instance).__name__}.objective returned {value!r}{hint}, not a finite number"
        raise DefinitionError(complaint + at(defined_at(instance.objective))) from None


def sign_of(instance: Problem) -> int:
    """The factor that makes smaller values better."""
    return -1 if isinstance(instance, Optimization) and instance.maximize else 1


def require_objective(problem: type[Problem]) -> None:
    if issubclass(problem, Optimization) and problem.objective is Optimization.objective:
        raise missing_method(problem, "objective")
