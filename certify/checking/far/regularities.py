"""Counts in the target that follow from counts in the source, as "one element for each edge" does."""

from collections.abc import Mapping
from itertools import combinations_with_replacement
from math import prod
from typing import Any

from certify.checking.far.bulk import atoms_in

#: Arithmetic modulo a prime is exact, and keeps the numbers short.
_PRIME = 2**61 - 1
_CONFIRMATIONS = 25
_MOST_MISSING = 2**30


def counts_of(fields: Mapping[str, Any]) -> dict[str, int]:
    counts = {}
    for name, value in fields.items():
        if type(value) is int:
            counts[f"its {name}"] = value
        elif isinstance(value, tuple | list | frozenset | set | dict):
            atoms = atoms_in(value)
            counts[f"the entries of its {name}"] = len(value)
            counts[f"the distinct values in its {name}"] = len(set(atoms))
            counts[f"the values in its {name}"] = len(atoms)
    return counts


class Regularities:
    """Finds the target's counts that are one polynomial of degree 2 in the source's, by elimination."""

    def __init__(self) -> None:
        self._sources: list[str] = []
        self._targets: list[str] = []
        self._irregular: set[str] = set()
        #: Each has a 1 at its pivot.
        self._rows: list[tuple[int, list[int]]] = []
        self._confirmed = 0

    @property
    def is_settled(self) -> bool:
        return self._confirmed >= _CONFIRMATIONS

    @property
    def are_left(self) -> bool:
        return not self._rows or len(self._irregular) < len(self._targets)

    def learn(self, source: Mapping[str, int], target: Mapping[str, int]) -> None:
        if not self._rows:
            self._sources, self._targets = list(source), list(target)
        terms, excess = self._reduced(source, target)
        if (pivot := next((i for i, term in enumerate(terms) if term), None)) is not None:
            inverse = pow(terms[pivot], -1, _PRIME)
            self._rows.append((pivot, [x * inverse % _PRIME for x in (*terms, *excess)]))
            self._confirmed = 0
            return
        broken = {name for name, x in zip(self._targets, excess, strict=True) if x} - self._irregular
        self._irregular |= broken
        self._confirmed = 0 if broken else self._confirmed + 1

    def missing(self, source: Mapping[str, int], target: Mapping[str, int]) -> dict[str, int]:
        """By how much each regular count falls short. Nothing, if what was learnt does not reach this source."""
        terms, excess = self._reduced(source, target)
        short = {name: _PRIME - x for name, x in zip(self._targets, excess, strict=True) if name not in self._irregular}
        return {} if any(terms) else {name: n for name, n in short.items() if n < _MOST_MISSING}

    def _reduced(self, source: Mapping[str, int], target: Mapping[str, int]) -> tuple[list[int], list[int]]:
        factors = [1, *(source.get(name, 0) for name in self._sources)]
        terms = [prod(pair) for pair in combinations_with_replacement(factors, 2)]
        row = [x % _PRIME for x in (*terms, *(target.get(name, 0) for name in self._targets))]
        for pivot, known in self._rows:
            if factor := row[pivot]:
                row = [(x - factor * y) % _PRIME for x, y in zip(row, known, strict=True)]
        return row[: len(terms)], row[len(terms) :]
