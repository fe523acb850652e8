"""3-dimensional matching to exact cover."""

from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.three_dimensional_matching import ThreeDimensionalMatching
from certify.reductions.building_blocks.vertex_sets import by_position


@reduction(ThreeDimensionalMatching, ExactCover, bijection=True, size={"universe": "3 * elements", "sets": "triples"})
def three_dimensional_matching_to_exact_cover(source: ThreeDimensionalMatching) -> Certificate:
    """Each triple is the set of its three (place, element) pairs. Source: Garey and Johnson 1979."""
    sets = tuple(tuple(enumerate(triple)) for triple in source.triples)
    return by_position(ExactCover(tuple(source.holding()), sets), source.triples)
