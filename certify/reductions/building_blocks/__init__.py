"""Gadgets, translators and families of instances that several reductions are built from. These names are public."""

from certify.problems.structures.arithmetic import first_primes, relative_prime_factorization
from certify.problems.structures.graphs import subsets
from certify.reductions.building_blocks.families import schedules
from certify.reductions.building_blocks.labelled_coding import LabelledCoding

__all__ = ["LabelledCoding", "first_primes", "relative_prime_factorization", "schedules", "subsets"]
