"""Partial coding instances built from labelled attributes, in place of index arithmetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from certify.problems.partial_coding import PartialCoding

#: For each symbol, a value for each of its attributes' labels.
Codes = Sequence[Mapping[Any, Any]]


@dataclass
class LabelledCoding:
    ranges: dict[Any, int]
    symbols: list[list[Any]]

    @classmethod
    def of(cls, instance: PartialCoding) -> Self:
        return cls(dict(enumerate(instance.ranges)), [list(symbol) for symbol in instance.symbols])

    def fields(self) -> tuple[tuple[int, ...], tuple[tuple[int, ...], ...]]:
        """The `ranges` and `symbols` of the instance. Attributes are numbered in the order of `ranges`."""
        index = self._index
        return tuple(self.ranges.values()), tuple([tuple([index[a] for a in symbol]) for symbol in self.symbols])

    @cached_property
    def _index(self) -> dict[Any, int]:
        return {label: i for i, label in enumerate(self.ranges)}

    def solution(self, codes: Codes) -> dict[tuple[int, int], Any]:
        """The instance's solution with these values. A label that a code leaves out gets 0."""
        return {(s, self._index[a]): codes[s].get(a, 0) for s, symbol in enumerate(self.symbols) for a in symbol}

    def codes(self, solution: Mapping[tuple[int, int], Any]) -> list[dict[Any, Any]]:
        return [{a: solution[s, self._index[a]] for a in symbol} for s, symbol in enumerate(self.symbols)]


def has_plain_arity(source: PartialCoding) -> bool:
    return source.arity == 1
