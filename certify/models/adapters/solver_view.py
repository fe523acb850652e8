"""A model of PuLP or Pyomo as its solver gets it: without idle variables, and without limits that count as none."""

import math
from collections.abc import Mapping
from typing import Any

from certify.formats.model_numbers import ENDLESS
from certify.models.origin import Origin
from certify.models.parts import between


def resting_value(start: Any, low: Any, high: Any, is_integer: bool) -> Any:
    """An idle variable keeps its start. With none it reads as 0, or as the limit nearest to that."""
    if start is not None and math.isfinite(start) and not (is_integer and start % 1):
        return start
    if low is not None and 0 < low < ENDLESS:
        return math.ceil(low) if is_integer else low
    if high is not None and -ENDLESS < high < 0:
        return math.floor(high) if is_integer else high
    return 0


class SolverView:
    def __init__(self) -> None:
        self._idle: list[Any] = []
        self._lost_limits: set[Any] = set()

    def _limits(self, low: Any, high: Any) -> tuple[Any, Any]:
        """HiGHS, CPLEX, Gurobi and SCIP take 1e20 for infinite."""
        if low is not None and -math.inf < low <= -ENDLESS:
            self._lost_limits.add(low)
            low = None
        if high is not None and ENDLESS <= high < math.inf:
            self._lost_limits.add(high)
            high = None
        return low, high

    def variable(self, label: Any, kind: str, low: Any, high: Any) -> tuple[Any, ...]:
        return (label, "binary") if (kind, low, high) == ("integer", 0, 1) else (label, kind, *self._limits(low, high))

    def idle_variable(self, label: Any, is_integer: bool, start: Any, low: Any, high: Any) -> tuple[Any, ...]:
        self._idle.append(label)
        value = resting_value(start, low, high, is_integer)
        return label, "integer" if is_integer else "continuous", value, value

    def row(self, terms: Any, low: Any, high: Any) -> tuple[Any, ...]:
        return between(terms, *((low, high) if low == high else self._limits(low, high)))

    def fields(self, found: Mapping[str, Any]) -> dict[str, Any]:
        return {**found, "origin": Origin(idle=tuple(self._idle), lost_limits=frozenset(self._lost_limits))}
