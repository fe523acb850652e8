"""The condition behind k-ary partial coding and scheduling with migration."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

from certify.symbolic.helpers import all_of, any_of


def has_crowd(items: int, size: int, clash: Callable[[int, int], Any]) -> Any:
    """Whether `size` of the items clash pairwise. Does not branch on traced clashes."""
    clashes = {pair: clash(*pair) for pair in combinations(range(items), 2)}

    def extends(candidates: list[tuple[int, Any]], missing: int) -> Any:
        """Each candidate comes with the condition that it clashes with all those chosen so far."""
        if missing == 0:
            return True
        return any_of(
            all_of((fits, extends(_clashing_with(item, candidates[i + 1 :]), missing - 1)))
            for i, (item, fits) in enumerate(candidates[: max(0, len(candidates) - missing + 1)])
        )

    def _clashing_with(item: int, later: list[tuple[int, Any]]) -> list[tuple[int, Any]]:
        narrowed = [(other, all_of((fits, clashes[item, other]))) for other, fits in later]
        return [(other, fits) for other, fits in narrowed if fits is not False]

    return extends([(item, True) for item in range(items)], size)
