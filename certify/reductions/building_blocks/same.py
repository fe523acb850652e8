"""The translator of a reduction that keeps its solutions."""

from typing import Any


def same(solution: Any) -> Any:
    return solution
