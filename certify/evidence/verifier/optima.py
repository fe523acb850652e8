"""Failures that speak of all solutions: a wrong optimum or value, a lost solution, and unequal counts."""

from collections.abc import Iterator, Mapping
from typing import Any

from certify.core.acceptance import accepts
from certify.core.errors import ShapeError
from certify.core.exact import Exact, number_from_json, number_text
from certify.core.optimization import Optimization, sign_of, value_of
from certify.core.problem import Problem
from certify.evidence import optima_by_solver as by_solver
from certify.evidence.verifier.findings import Unchecked, Verification, require
from certify.models.model import Model
from certify.solving.counting import Count

_MAX_TRIED = 20_000


def _is_small(instance: Problem) -> bool:
    space = instance.candidates()
    return space.scope is None and space.count() <= _MAX_TRIED


def _solutions(instance: Problem, value: Exact | None = None) -> Iterator[Any]:
    """With a value, those that have it."""
    return (candidate for candidate in instance.candidates() if _solves(instance, candidate, value))


def _solves(instance: Problem, candidate: Any, value: Exact | None) -> bool:
    is_feasible = accepts(instance, instance.candidates().canonical(candidate))
    return is_feasible and (value is None or value_of(instance, candidate) == value)


def is_stored_solution(instance: Problem, data: Any, value: Exact | None = None) -> bool:
    try:
        solution = instance.solution_from_json(data)
    except ShapeError:
        return False
    return _solves(instance, solution, value)


def checked_optimum(instance: Problem, found: Verification) -> Exact | None:
    """None if it is unbounded."""
    if not _is_small(instance):
        return by_solver.optimum(instance, found)
    values = [value_of(instance, solution) for solution in _solutions(instance)]
    require(values, "an instance has no solution, and so no optimum")
    return min(values, key=lambda value: sign_of(instance) * value)


def has_no_constraint(instance: Problem, found: Verification) -> bool:
    if not isinstance(instance, Optimization):
        return False
    if isinstance(instance, Model):
        return instance._is_unconstrained()
    if not _is_small(instance):
        return by_solver.has_no_constraint(instance, found)
    return all(accepts(instance, candidate) for candidate in instance.candidates())


def check_case(case: Mapping[str, Any], source: Problem, target: Problem, found: Verification) -> None:
    kind, sides = case["kind"], {"source": source, "target": target}
    if case.get("flips"):
        raise Unchecked(f"a {kind} failure of a flipping reduction shows only when the code is run")
    best: dict[str, Exact | None] = dict.fromkeys(sides)
    if isinstance(source, Optimization):
        best = {side: checked_optimum(instance, found) for side, instance in sides.items()}
        shown = ("unbounded" if value is None else number_text(value) for value in best.values())
        found.checked.append("the source's optimum is {} and the target's is {}".format(*shown))
    if kind in ("optimum", "value"):
        require(isinstance(source, Optimization), "the source is no optimisation problem")
        stored = [None if value is None else number_from_json(value) for value in case["optima"]]
        require(stored == list(best.values()), "the stored optima are not those of the instances")
    if isinstance(source, Optimization) and None in best.values():
        require(kind == "optimum" and set(best.values()) != {None}, "an unbounded instance has no optimal solution")
        claim = "builds this target"
    elif kind == "optimum":
        side, other = {"source": ("source", "target"), "target": ("target", "source")}[case["side"]]
        require(is_stored_solution(sides[side], case["solution"], best[side]), "the stored solution is not optimal")
        require(not is_stored_solution(sides[other], case["image"], best[other]), "the stored image is optimal")
        found.checked.append(f"an optimal solution of the {side} has a stored image that is not optimal")
        claim = "builds this target, and that its translator gives this image"
    elif kind == "value":
        require(number_from_json(case["value"]) != best["source"], "the stored value is the source's optimum")
        claim = f"builds this target, and turns its optimum into {case['value']}"
    elif kind == "lost":
        _check_loss(case, source, target, best, found)
        claim = "builds this target, claims to lose no solution, and gives these images"
    else:
        before = _count(source, best["source"], None, found)
        after = _count(target, best["target"], None if before.shortfall else before.number, found)
        if not (before.is_below(after) or after.is_below(before)):
            require(before.shortfall or after.shortfall, "both sides have as many solutions")
            raise Unchecked(f"the solutions were not counted: {before.shortfall or after.shortfall}")
        found.checked.append(f"the source has {before}, and the target has {after}")
        claim = "builds this target, and claims as many solutions on both sides"
    found.take_word(f"that {case['subject']!r} {claim}")


def _count(instance: Problem, value: Exact | None, most: int | None, found: Verification) -> Count:
    if _is_small(instance):
        return Count(sum(1 for _ in _solutions(instance, value)))
    return by_solver.count(instance, value, most, found)


def _check_loss(
    case: Mapping[str, Any], source: Problem, target: Problem, best: Mapping[str, Exact | None], found: Verification
) -> None:
    require(is_stored_solution(source, case["solution"], best["source"]), "the lost solution is no solution")
    if case["images"] is None:
        raise Unchecked("the translator's images are not stored, so this loss shows only when the code is run")
    lost = source.solution_from_json(case["solution"])
    require(all(source.solution_from_json(image) != lost for _, image in case["images"]), "the solution is an image")
    read = target.values_from_json if isinstance(target, Model) else target.solution_from_json
    covered = [read(solution) for solution, _ in case["images"]]
    if not _is_small(target):
        is_complete = by_solver.are_all_covered(target, best["target"], covered, found)
    elif isinstance(target, Model):
        is_complete = all(any(c.items() <= s.items() for c in covered) for s in _solutions(target, best["target"]))
    else:
        known = set(map(target.candidates().coordinates, covered))
        is_complete = all(target.candidates().coordinates(s) in known for s in _solutions(target, best["target"]))
    require(is_complete, "the target has a solution whose image is not stored")
    found.checked.append(f"{len(covered):,} stored images cover the target's solutions, and none is the lost one")
