"""The kernel's questions to Z3."""

from certify.core.errors import at, defined_at
from certify.core.timelimit import TimeLimit, within
from certify.proving.lemmas.abstract import Abstract, Shape
from certify.solving.engine import restart_engine
from certify.solving.search import Undecided, find_model
from certify.symbolic import terms
from certify.symbolic.terms import Expr


class NotProved(Exception):
    """The message names the step that is at fault."""


def is_impossible(formulas: list[Expr], path: Abstract, seconds: float, unfold: bool = True) -> bool | None:
    """Whether the formulas contradict the definitions. None if Z3 cannot tell."""
    definitions = path.definitions(formulas, unfold)  # a recurrence is vetted with the lemma that calls it
    restart_engine()  # so that no step's fate depends on what was asked before
    try:
        return within(seconds, find_model, *formulas, *definitions) is None
    except (TimeLimit, Undecided):
        return None


def require_well_founded(path: Abstract, seconds: float) -> None:
    """Round any circle of calls, no count may rise and one must fall. Otherwise unfolding could prove anything."""

    def may_exceed(caller: Shape, count: Expr, slack: int = 0) -> bool:
        exceeds = [terms.le(0, caller.index), terms.lt(terms.add(caller.index, slack), count)]
        return not is_impossible(exceeds, path, seconds, unfold=False)

    for shape in list(path.shapes.values()):
        for callee, count in shape.calls:
            if shape not in callee.reached() or not may_exceed(shape, count):
                continue
            if may_exceed(shape, count, 1) or shape in callee.reached(may_exceed):
                raise NotProved(
                    f"{shape.recurrence.name} may not be well founded: its step calls {callee.recurrence.name} "
                    "at a count that is not shown to be at most i" + at(defined_at(shape.recurrence.step))
                )
