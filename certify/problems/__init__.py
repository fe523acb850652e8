"""The built-in problems, one to a file. Every class that a file here defines is exported."""

from typing import TYPE_CHECKING, Any

from certify.core.discovery import collect
from certify.core.errors import UsageError, did_you_mean
from certify.core.optimization import Optimization
from certify.core.problem import Problem

_CLASSES: dict[str, type[Problem]] = collect(
    __name__,
    lambda value, module: isinstance(value, type) and issubclass(value, Problem) and value.__module__ == module,
)
globals().update(_CLASSES)
__all__ = [*sorted(_CLASSES), "all_optimizations", "all_problems", "problem_named"]


def all_problems() -> dict[str, type[Problem]]:
    """The built-in decision problems by their names in JSON and on the command line."""
    return dict(sorted((p.problem_name, p) for p in _CLASSES.values() if not issubclass(p, Optimization)))


def all_optimizations() -> dict[str, type[Problem]]:
    """The optimisation forms of those that have a threshold, by their names."""
    return dict(sorted((p.problem_name, p) for p in _CLASSES.values() if issubclass(p, Optimization)))


def problem_named(name: str) -> type[Problem]:
    known = all_problems() | all_optimizations()
    if name not in known:
        raise UsageError(f"there is no problem {name!r}{did_you_mean(name, known) or '; see `certify list`'}")
    return known[name]


if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
