"""The built-in reductions, one to a file that bears its name. Each is exported under that name."""

from typing import TYPE_CHECKING

from certify.core.discovery import collect
from certify.core.errors import UsageError, did_you_mean
from certify.core.problem import Problem
from certify.core.reduction import Reduction, compose

_REDUCTIONS: dict[str, Reduction] = collect(__name__, lambda value, _: isinstance(value, Reduction))
globals().update(_REDUCTIONS)
__all__ = [*sorted(_REDUCTIONS), "all_reductions", "path", "reduction_named"]


def all_reductions() -> dict[str, Reduction]:
    """The built-in reductions by their names on the command line."""
    return dict(sorted((reduction.name, reduction) for reduction in _REDUCTIONS.values()))


def reduction_named(name: str) -> Reduction:
    known, name = all_reductions(), name.replace("_", "-")
    if name not in known:
        hint = did_you_mean(name, known) or "; see `certify list`, or write file.py:name"
        raise UsageError(f"there is no reduction {name!r}{hint}")
    return known[name]


def path(source: type[Problem], target: type[Problem]) -> Reduction:
    """The shortest chain of built-in reductions from one problem to another, composed.

    It has no step that flips the answer or is randomized.
    """
    steps = [r for r in all_reductions().values() if not (r.flips or r.randomized)]
    chains: list[tuple[type[Problem], list[Reduction]]] = [(source, [])]
    reached = {source}
    for problem, chain in chains:
        for step in steps:
            if issubclass(problem, step.source):
                if issubclass(step.target, target):
                    return compose(*chain, step)
                if step.target not in reached:
                    reached.add(step.target)
                    chains.append((step.target, [*chain, step]))
    raise UsageError(f"no chain of built-in reductions leads from {source.problem_name} to {target.problem_name}")


if TYPE_CHECKING:

    def __getattr__(name: str) -> Reduction: ...
