"""A model as lines of algebra, and as a picture of those with a solution's values."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from certify.core.drawing import PALETTE, Drawing
from certify.core.exact import number_text
from certify.models.parts import Literal, Polynomial

if TYPE_CHECKING:
    from certify.models.model import Model

_MAX_LINES = 24
_MAX_VARIABLES = 64
_COLUMNS, _CELL, _LINE, _LETTERS = 4, 110, 18, 70


def _name(label: Any) -> str:
    return label if isinstance(label, str) else f"x[{label!r}]"


def _polynomial_text(polynomial: Polynomial) -> str:
    text = ""
    for weight, *labels in polynomial:
        factors = [number_text(abs(weight))] * (abs(weight) != 1 or not labels) + list(map(_name, labels))
        text += f" {'-' if weight < 0 else '+'} {' '.join(factors)}"
    return text.removeprefix(" +").strip() or "0"


def _literals_text(literals: tuple[Literal, ...], word: str) -> str:
    return f" {word} ".join(f"{_name(label)} = {value}" for label, value in literals)


def _interval_text(low: Any, high: Any) -> str:
    return f"[{'-inf' if low is None else number_text(low)}, {'inf' if high is None else number_text(high)}]"


def condition_text(model: "Model", place: int) -> str:
    """Constraints come first, and then clauses."""
    if place >= len(model.constraints):
        return _literals_text(model.clauses[place - len(model.constraints)], "or") or "the empty clause"
    polynomial, relation, bound, when = model.constraints[place]
    right = " or ".join(_interval_text(*ends) for ends in bound) if relation == "in" else number_text(bound)
    return f"{_polynomial_text(polynomial)} {relation} {right}" + f" if {_literals_text(when, 'and')}" * bool(when)


def lines(model: "Model") -> Iterator[str]:
    yield f"{'maximise' if model.maximize else 'minimise'} {_polynomial_text(model.cost)}"
    for place in range(len(model.constraints) + len(model.clauses)):
        yield condition_text(model, place)
    for label, kind, low, high in model.variables:
        yield f"{_name(label)} {kind}" + f" in {_interval_text(low, high)}" * (kind in ("integer", "continuous"))


def drawing(model: "Model", solution: Any, broken: Collection[int]) -> Drawing | None:
    """A cell for each variable, shaded where it is positive, and a line for each condition, shaded if broken."""
    if len(model.variables) > _MAX_VARIABLES:
        return None
    conditions = len(model.constraints) + len(model.clauses)
    shown = sorted(sorted(range(conditions), key=lambda place: place not in broken)[:_MAX_LINES])
    rows = [(next(lines(model)), False), *((condition_text(model, place), place in broken) for place in shown)]
    rows += [(f"and {conditions - len(shown):,} more", False)] * (conditions > len(shown))
    top = _LINE * -(-len(model.variables) // _COLUMNS) + 10
    picture = Drawing(_COLUMNS * _CELL + 8, top + _LINE * len(rows) + 4, f"A model of {len(model.variables)} variables")
    for place, (label, *_) in enumerate(model.variables):
        x, y = 4 + _CELL * (place % _COLUMNS), 4 + _LINE * (place // _COLUMNS)
        picture.box(x, y, _CELL, _LINE, PALETTE[1] if solution is not None and solution[label] > 0 else "none")
        picture.text(x + 4, y + _LINE / 2, _name(label), "start", size=10)
        if solution is not None:
            picture.text(x + _CELL - 4, y + _LINE / 2, number_text(solution[label]), "end", size=10)
    for row, (text, is_broken) in enumerate(rows):
        if is_broken:
            picture.box(4, top + _LINE * row, _COLUMNS * _CELL, _LINE, PALETTE[0], "none")
        picture.text(8, top + _LINE * (row + 0.5), text, "start", size=10, longest=_LETTERS)
    return picture
