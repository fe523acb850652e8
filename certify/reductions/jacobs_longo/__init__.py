"""The reductions of Jacobs and Longo 2014, in their correct forms. These parts are public, to build variants from."""

from certify.reductions.jacobs_longo.binary_coding_to_windows import PrimeGadget, with_gadgets
from certify.reductions.jacobs_longo.bounded_degree_coloring_to_binary import cover_size, independent_cover
from certify.reductions.jacobs_longo.independent_set_to_migration import needs_a_machine, with_primes
from certify.reductions.jacobs_longo.partial_coding_to_binary import BinaryGadget, to_binary
from certify.reductions.jacobs_longo.windows_to_pinwheel import idle_slots, padded

__all__ = [
    "BinaryGadget",
    "PrimeGadget",
    "cover_size",
    "idle_slots",
    "independent_cover",
    "needs_a_machine",
    "padded",
    "to_binary",
    "with_gadgets",
    "with_primes",
]
