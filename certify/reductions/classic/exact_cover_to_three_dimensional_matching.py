"""Exact cover to 3-dimensional matching."""

from itertools import accumulate
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.structures.graphs import as_pairs
from certify.problems.three_dimensional_matching import ThreeDimensionalMatching


@reduction(
    ExactCover, ThreeDimensionalMatching, size={"elements": "universe * sets + 1", "triples": "(universe * sets) ** 2"}
)
def exact_cover_to_three_dimensional_matching(source: ExactCover) -> Certificate:
    """The incidences of each set form a ring, matched either all to themselves or all to the next.

    Matching an incidence to itself covers its element; matching it onward uses up a spare element.
    An element in no set gives a fixed no-instance. Source: Karp 1972.
    """
    if not all(source.holding().values()):
        return Certificate(ThreeDimensionalMatching(1, ()))
    number = {x: n for n, x in enumerate(source.universe)}
    incidences = [(i, x) for i, items in enumerate(source.sets) for x in items]
    place = {incidence: n for n, incidence in enumerate(incidences)}
    covering = {(number[x], place[i, x], place[i, x]): i for i, x in incidences}
    onward = [(i, place[i, x], place[i, y]) for i, items in enumerate(source.sets) for x, y in as_pairs(items)]
    spares = range(len(source.universe), len(incidences))
    require_buildable(len(spares) * len(onward), "triples")
    triples = (*covering, *((spare, here, there) for spare in spares for _, here, there in onward))

    def forward(chosen: Any) -> frozenset[Any]:
        """The incidences of the other sets use up the spares in order."""
        used = list(accumulate([i not in chosen for i, _ in incidences], initial=0))
        return frozenset(triple for triple, i in covering.items() if i in chosen) | {
            (spare, here, there)
            for i, here, there in onward
            if i not in chosen
            for n, spare in enumerate(spares)
            if used[here] == n
        }

    return Certificate(
        ThreeDimensionalMatching(len(incidences), triples),
        forward,
        backward=lambda matching: frozenset(i for triple, i in covering.items() if triple in matching),
    )
