"""Theorem 16 of Jacobs and Longo, repaired."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.partial_coding import BinaryPartialCoding, PartialCoding
from certify.problems.structures.arithmetic import first_primes
from certify.problems.windows_scheduling import WindowsScheduling
from certify.reductions.building_blocks.labelled_coding import has_plain_arity


@dataclass(frozen=True)
class PrimeGadget:
    """Stands for one binary attribute. Symbols that have it get β, of range b; the others get α, of range a.

    The auxiliary symbols have both, and are so many that they leave two values of β and one of α.
    If no symbol lacks the attribute there is no α, which `a` = 1 stands for.
    """

    attribute: int
    a: int
    b: int

    @property
    def auxiliary_count(self) -> int:
        return max(self.a - 1, 1) * (self.b - 2)

    def auxiliary_values(self) -> Iterator[tuple[int, int]]:
        """Values of (α, β) that leave 0 of the one, and 0 and 1 of the other."""
        return product(range(1, self.a) or [0], range(2, self.b))


def with_gadgets(source: PartialCoding, gadgets: Sequence[PrimeGadget]) -> Certificate:
    """Apply the gadgets in turn, then read each symbol as a job whose period is the product of its ranges."""
    require_buildable(len(source.symbols) + sum(gadget.auxiliary_count for gadget in gadgets), "jobs")
    periods = [prod(g.b if g.attribute in symbol else g.a for g in gadgets) for symbol in source.symbols]
    # A gadget's auxiliary symbols lack the later attributes, so they get those gadgets' α.
    auxiliary = [g.b * prod(later.a for later in gadgets[i:]) for i, g in enumerate(gadgets)]
    padding = [period for g, period in zip(gadgets, auxiliary, strict=True) for _ in range(g.auxiliary_count)]
    by_attribute = {gadget.attribute: gadget for gadget in gadgets}

    def unit(period: int, factor: int) -> int:
        """The start time that is 1 modulo this factor of the period, and 0 modulo the others."""
        return period // factor * pow(period // factor, -1, factor)

    def forward(bit: Mapping[tuple[int, int], Any]) -> tuple[Any, ...]:
        starts = [
            sum(bit[s, i] * unit(period, by_attribute[i].b) for i in symbol) % period
            for s, (symbol, period) in enumerate(zip(source.symbols, periods, strict=True))
        ]
        for gadget, period in zip(gadgets, auxiliary, strict=True):
            alpha_unit, beta_unit = unit(period, gadget.a), unit(period, gadget.b)
            starts += [(alpha * alpha_unit + beta * beta_unit) % period for alpha, beta in gadget.auxiliary_values()]
        return tuple(starts)

    def backward(starts: Sequence[Any]) -> dict[tuple[int, int], Any]:
        """Only two values of β are left, so a bit says whether a symbol has the first holder's."""
        beta = {(s, i): starts[s] % by_attribute[i].b for s, symbol in enumerate(source.symbols) for i in symbol}
        first = {i: s for s, i in reversed(list(beta))}
        return {(s, i): 0 if beta[s, i] == beta[first[i], i] else 1 for s, i in beta}

    return Certificate(WindowsScheduling((*periods, *padding)), forward, backward)


@reduction(
    BinaryPartialCoding,
    WindowsScheduling,
    precondition=has_plain_arity,
    # The n-th prime is at most n² + 1, which gives the paper's d^O(d).
    size={
        "max_period": "(4 * attributes**2 + 1) ** (2 * attributes)",
        "jobs": "symbols + attributes * (4 * attributes**2 + 1) ** 2",
        "machines": 1,
    },
    max_size=7,
)
def binary_coding_to_windows(source: BinaryPartialCoding) -> Certificate:
    """Each binary attribute becomes a gadget on two new primes, and each symbol a job.

    Unlike in print, unused attributes are dropped, and an attribute that every symbol has gets β
    alone. Source: Jacobs and Longo 2014, Theorem 16.
    """
    used = sorted({attribute for symbol in source.symbols for attribute in symbol})
    primes = first_primes(2 * len(used))
    gadgets = [PrimeGadget(attribute, *primes[2 * i : 2 * i + 2]) for i, attribute in enumerate(used)]
    if used and all(used[0] in symbol for symbol in source.symbols):  # later ones are lacked by auxiliary symbols
        gadgets[0] = replace(gadgets[0], a=1)
    return with_gadgets(source, gadgets)
