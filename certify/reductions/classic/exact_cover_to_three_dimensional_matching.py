"""Exact cover to 3-dimensional matching."""

from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.structures.graphs import as_pairs
from certify.problems.three_dimensional_matching import ThreeDimensionalMatching
from certify.symbolic.helpers import all_of, member, negate, subset_where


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
    number = {element: i for i, element in enumerate(source.universe)}
    covering: dict[tuple[int, int, int], int] = {}
    onward: list[tuple[int, int, int]] = []
    for index, items in enumerate(source.sets):
        ring = range(len(covering), len(covering) + len(items))
        covering |= {(number[element], place, place): index for element, place in zip(items, ring, strict=True)}
        onward += [(index, place, following) for place, following in as_pairs(ring)]
    spares = range(len(source.universe), len(covering))
    require_buildable(len(spares) * len(onward), "triples")
    triples = (*covering, *((spare, place, following) for spare in spares for _, place, following in onward))

    def forward(chosen: Any) -> Any:
        matching = {triple: member(index, chosen) for triple, index in covering.items()}
        next_spare: Any = len(source.universe)
        for index, place, following in onward:
            left_out = negate(member(index, chosen))
            matching |= {(spare, place, following): all_of((left_out, next_spare == spare)) for spare in spares}
            next_spare = next_spare + left_out
        return subset_where(matching)

    return Certificate(
        ThreeDimensionalMatching(len(covering), triples),
        forward,
        backward=lambda matching: subset_where({index: member(t, matching) for t, index in covering.items()}),
    )
