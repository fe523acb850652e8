"""Covering all solutions of a model by tracing a translator on them, as on those of any other problem.

A translator that looks at a few variables gives one result on all solutions that agree there, however many values
the auxiliary variables have. So one solution is traced, and all that its trace speaks for are then excluded. Code that
the tracer's vetting refuses speaks only for the solution that it ran on.
"""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from certify.core.errors import ShapeError
from certify.core.exact import Exact
from certify.core.variables import Variables
from certify.models.counting import model_solutions
from certify.models.model import Model
from certify.models.search import ModelSearch, Slice, Solution, listed, representatives
from certify.reading.follower import Call, Follower
from certify.solving.crosscheck import Trace, output_at
from certify.solving.every_solution import SolutionClaim
from certify.solving.search import Undecided
from certify.symbolic import terms
from certify.symbolic.encoding import present_value
from certify.symbolic.helpers import all_of, truth_term
from certify.symbolic.monitor import Monitor, Untraceable
from certify.symbolic.rationals import FractionPath, TracedFraction, fraction
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Traced, pinned, plain, traced

#: As the `trace` of a `SolutionClaim`.
Tracing = Callable[[Any, Call], tuple[Any, Any]]

_MAX_LISTED = 256
_MAX_ENDLESS_READS = 200
_MAX_PATHS = 32
_COMPARED = 4


@dataclass(frozen=True)
class Case:
    """`image` is that of every solution with the values `read`. Those are None if comparisons mattered too."""

    solution: Solution
    image: Any
    read: Mapping[Any, Exact] | None


def traced_values(whole: Slice, solution: Solution, path: Path) -> Solution:
    """A solution of the model, made of traced values."""
    return {
        label: fraction(value, term, 1, path) if type(value) is Fraction else traced(value, term, path)
        for (label, value), term in zip(solution.items(), whole.values.values(), strict=True)
    }


def traced_values_in(space: Variables, given: Any) -> Solution:
    """`traced_candidate`, for a model with continuous or unbounded variables, whose coordinates have no range."""
    found, inside = {}, []
    for variable, value in zip(space.variables, space.values_in_order(given), strict=True):
        label, kind, low, high = variable
        if type(value) is Traced and kind == "continuous":
            value = fraction(Fraction(value.value), terms.as_int(value.term), 1, value.path)
        elif type(value) is Traced:
            value = value + 0
        elif type(value) is not TracedFraction or kind != "continuous":
            value = pinned(value)
        if type(value) is Traced or type(value) is TracedFraction:
            inside += [low is None or value >= low, high is None or value <= high, kind != "spin" or value != 0]
        else:
            value = Variables([variable]).canonical({label: value})[label]
        found[label] = value
    if not all_of(inside):
        raise ShapeError("the value is outside the solution space")
    return found


def cases_of_model(
    model: Model, translate: Callable[[Any], Any], image_of: Callable[[Solution], Any], canonical: Callable[[Any], Any]
) -> Iterator[Case]:
    """Cases that cover every solution. Raises `Undecided` if there seems to be no end of them.

    `image_of` is the translator's checked result on a plain solution, and `canonical` normalises a raw one.
    """
    space = model.candidates()
    monitor = Monitor(translate, space.labels)
    if (few := listed(model, _MAX_LISTED * (16 if monitor.objection and space.scope else 1))) is not None:
        yield from (Case(solution, image_of(solution), solution) for solution in few)
        return
    if monitor.objection and not space.scope:
        yield from (Case(solution, image_of(solution), solution) for solution in model_solutions(model))
        return
    search, whole, endless_reads = ModelSearch(model), Slice(model), 0
    endless = {label for label, size in zip(space.labels, space.sizes, strict=True) if size is None}
    while (solution := search.first()) is not None:
        image, path = image_of(solution), FractionPath()
        try:  # `canonical` pins the result, so it is the same all along the path
            output = monitor.run(lambda x: canonical(translate(x)), traced_values(whole, solution, path))
            conditions = list(path.conditions) if output == image and not path.may_have_copied_a_set else None
        except Exception:
            conditions = None
        read = solution if conditions is None else {v: solution[v] for v in whole.labels_in(conditions)}
        if conditions is None or endless.isdisjoint(read):
            yield Case(solution, image, read)
            search.exclude_values(read)
        else:  # a model with such variables is never cut into slices
            yield Case(solution, image, None)
            search.exclude(partial(_region, path))
        pins = read if conditions is None else whole.labels_in([c for c in conditions if c.op == "="])
        if (endless_reads := endless_reads + (not endless.isdisjoint(pins))) > _MAX_ENDLESS_READS:
            why = f", and {monitor.objection}" if monitor.objection else ", other than by comparing them"
            raise Undecided(f"the translator may use the values of continuous or unbounded variables{why}")


def _region(path: Path, _: Slice) -> Expr:
    return path.formula()


def deciding_solutions(
    model: Model, trace: Tracing, follower: Follower, known: Sequence[Solution], most: int
) -> list[Solution] | None:
    """A few solutions that give every output between them, since one trace shows which variables matter.

    `known` are some solutions, and at least one. Those returned have not been confirmed.
    """
    whole, mentioned = Slice(model), list[Expr]()

    def note(term: Expr) -> int:
        mentioned.append(term)
        return 0

    found = _traced_at(whole, trace, follower, known[0])
    output_at(found.output, note)
    chosen = representatives(model, set(whole.labels_in([found.path, *mentioned])), most)
    if chosen is None or not all(_agrees(whole, [found], trace, x) for x in _telling_candidates(model, known)):
        return None
    is_on_path = found.path is True or all(terms.evaluate(found.path, whole.variables_at(x)) for x in chosen)
    return chosen if is_on_path else None


def _traced_at(whole: Slice, trace: Tracing, follower: Follower, solution: Solution) -> Trace:
    try:
        path, (output, holds) = follower.follow_on(trace, partial(traced_values, whole, solution))
        is_same = plain(holds) and present_value(output) == trace(dict(solution), operator.call)[0]
    except Exception as error:
        raise Untraceable(str(error)) from None
    if not is_same:
        raise Untraceable("it gives another result when traced")
    return Trace(path.formula(), truth_term(holds), output)


def establish(model: Model, claim: SolutionClaim, follower: Follower, known: Sequence[Solution]) -> None:
    """The claim for all solutions at once, from a few traces. `known` are some solutions, and at least one.

    Raises `Refuted` if it fails, and `Untraceable` if the code does not trace that well.
    """
    whole, traces = Slice(model), list[Trace]()
    uncovered, solution = None, known[0]
    while len(traces) < _MAX_PATHS:
        claim.run(solution)
        traces.append(_traced_at(whole, claim.trace, follower, solution))
        if (covered := terms.and_((traces[-1].path, traces[-1].holds))) is True:
            break
        uncovered = uncovered or whole.points()
        uncovered.add(terms.not_(covered))
        if (point := uncovered.first()) is None:
            break
        solution = whole.solution(point)
    else:
        raise Untraceable("it branches too much")
    if not all(_agrees(whole, traces, claim.trace, candidate) for candidate in _telling_candidates(model, known)):
        raise Untraceable("it gives another result when traced")


def _telling_candidates(model: Model, known: Sequence[Solution]) -> Iterator[Solution]:
    """Some solutions, since a translator may raise on anything else, and each again with a few values changed."""
    random, space = Random(0), model.candidates()
    for turn in range(_COMPARED):
        solution = known[(turn + 1) * (len(known) - 1) // _COMPARED]
        yield solution
        point = list(space.coordinates(solution))
        for place in random.sample(range(len(point)), min(len(point), 1 + turn * len(point) // _COMPARED)):
            size = space.sizes[place]
            point[place] = point[place] + random.randint(-3, 3) if size is None else random.randrange(size)
        yield space.solution(point)


def _agrees(whole: Slice, traces: list[Trace], run: Tracing, candidate: Solution) -> bool:
    """The net under tracing: the trace whose path a candidate is on must predict the plain run."""
    values: dict[Term, Any] = {}
    value_of: Callable[[Expr], Any] = partial(terms.evaluate, model=whole.variables_at(candidate), values=values)
    for trace in traces:
        if value_of(trace.path):
            try:
                output, holds = run(dict(candidate), operator.call)
            except Exception:
                return False
            return bool(output == output_at(trace.output, value_of) and bool(holds) == bool(value_of(trace.holds)))
    return True
