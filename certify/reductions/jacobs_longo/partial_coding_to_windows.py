"""Corollary 18 of Jacobs and Longo."""

from collections.abc import Iterator
from itertools import product

from certify.core.reduction import compose
from certify.problems.partial_coding import PartialCoding
from certify.problems.structures.graphs import subsets
from certify.reductions.jacobs_longo.binary_coding_to_windows import binary_coding_to_windows
from certify.reductions.jacobs_longo.partial_coding_to_binary import partial_coding_to_binary


def _narrow_codings(size: int) -> Iterator[PartialCoding]:
    """All lists of `size` symbols over one attribute of range up to 5, or two of ranges 2 and 3."""
    for ranges in ((), (2,), (3,), (4,), (5,), (2, 3)):
        yield from (PartialCoding(ranges, symbols) for symbols in product(subsets(range(len(ranges))), repeat=size))


partial_coding_to_windows = compose(partial_coding_to_binary, binary_coding_to_windows).named(
    "partial-coding-to-windows",
    "To binary attributes (Lemma 17), then to jobs (Theorem 16). Source: Jacobs and Longo 2014, Corollary 18.",
    instances=_narrow_codings,
    max_size=4,
)
