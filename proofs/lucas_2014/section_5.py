"""Section 5: set cover and knapsack."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any

from certify import Claim
from certify.problems import MaximumKnapsack, MinimumSetCover
from proofs.lucas_2014.energy import Term, counter, square, total, x
from proofs.lucas_2014.families import set_systems, where
from proofs.lucas_2014.section_4 import picked
from proofs.lucas_2014.sweeps import Ising, sweep
from proofs.lucas_2014.weights import A_OVER_B, above


def set_cover(system: Any, a: int, b: int, log: bool = False, one_hot: bool = True, offset: int = 0) -> Ising:
    """Equations 45 and 46. A counter starts at `offset`."""
    count = len(system.sets)
    terms: list[Term] = [(b, total(map(x, range(count))))]
    for element in system.universe:
        claimed, ones = counter(count - offset, element, log=log)
        covering = total(x(i) for i, items in enumerate(system.sets) if element in items)
        terms += [square(a * one_hot, 1 - ones), square(a, claimed + offset - covering)]
    return Ising(terms, picked(count))


def knapsack(sack: Any, a: int, b: int, log: bool = False, one_hot: bool = True) -> Ising:
    """Equations 49 and 50."""
    claimed, ones = counter(sack.capacity, log=log)
    weight, value = (total(item[part] * x(i) for i, item in enumerate(sack.items)) for part in (0, 1))
    return Ising([square(a * one_hot, 1 - ones), square(a, claimed - weight), (-b, value)], picked(len(sack.items)))


def _knapsacks(n: int) -> Iterator[Any]:
    """Each multiset of n ≥ 1 items (weight, value) from (1, 1), (2, 1) and (3, 2), with capacities 1, 3 and 4."""
    for items in combinations_with_replacement([(1, 1), (2, 1), (3, 2)], n) if n else ():
        yield from (MaximumKnapsack(items, capacity) for capacity in (1, 3, 4))


def _has_room(sack: Any) -> bool:
    return any(weight <= sack.capacity for weight, _ in sack.items)


COVERS = set_systems(MinimumSetCover)
KNAPSACKS = where("in which some item fits", _has_room, _knapsacks)
OVER_BEST_ITEM = above("A > B max c", lambda sack: max(value for _, value in sack.items))
_NOTHING_FITS = where("in which nothing fits", lambda sack: not _has_room(sack), _knapsacks)
_OVER_ALL_ITEMS = above("A > BΣc", lambda sack: sum(value for _, value in sack.items))

claims = [
    Claim(
        "section-5.1-set-cover",
        "If 0 < B < A, the ground states of Equations 45 and 46 are smallest covers.",
        published=[sweep("as printed", set_cover, COVERS, A_OVER_B, 3, 4)],
        expected="verified",
    ),
    Claim(
        "section-5.2-knapsack",
        "If 0 < B max c < A, the ground states of Equations 49 and 50 are most valuable loads that fit.",
        published=[sweep("as printed", knapsack, KNAPSACKS, OVER_BEST_ITEM, 5)],
        gaps=[sweep("Degenerate: nothing fits", knapsack, _NOTHING_FITS, OVER_BEST_ITEM, 2)],
        repaired=[
            sweep("A > BΣc", knapsack, KNAPSACKS, _OVER_ALL_ITEMS, 4, 6),
            sweep("without the first term", knapsack, _knapsacks, OVER_BEST_ITEM, 4, 6, log=True, one_hot=False),
        ],
        finding="error",
        summary="two y's buy more room",
        note="Setting two y's costs one A and nearly doubles the capacity. A > BΣc mends it, if some item fits: "
        "there is no y₀, so the empty load costs A. Equation 20 without the first term of Equation 49 mends both, "
        "under the printed condition.",
        expected=("refuted", "verified"),
    ),
]
