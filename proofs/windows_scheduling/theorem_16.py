"""Theorem 16: binary partial coding to windows scheduling, by the (a, b) gadget."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import comb
from typing import Any

from certify import (
    Certificate,
    Check,
    Claim,
    Gadget,
    Outcome,
    check_algebra,
    reduction,
)
from certify.problems import BinaryPartialCoding, PartialCoding, WindowsScheduling
from certify.reductions import binary_coding_to_windows
from certify.reductions.building_blocks import first_primes
from certify.reductions.jacobs_longo import PrimeGadget, with_gadgets
from proofs.windows_scheduling.common import on_family, proof, search, sorted_codings, sweep
from proofs.windows_scheduling.grid import (
    beta_alone_leaves_one_bit,
    counting_argument,
    leaves_one_bit,
    leaves_room_for_a_bit,
)


@dataclass(frozen=True)
class UncountedCoding(PartialCoding):  # type: ignore[misc]
    """Solved without the tuned solver's own counting of identical symbols, which is the argument under test."""

    problem_name = "partial-coding"
    counts_identical = False


@dataclass(frozen=True)
class UncountedWindows(WindowsScheduling):  # type: ignore[misc]
    problem_name = "windows"
    counts_identical = False


@reduction(BinaryPartialCoding, WindowsScheduling)
def theorem_16_as_printed(source: BinaryPartialCoding) -> Any:
    """Every attribute gets the full gadget, on the next two primes."""
    primes = first_primes(2 * len(source.ranges))
    return with_gadgets(source, [PrimeGadget(i, *primes[2 * i : 2 * i + 2]) for i in range(len(source.ranges))]).target


def after_gadget(source: PartialCoding, attribute: int, a: int, b: int) -> PartialCoding:
    """One step as printed. β takes the attribute's place, and α comes last."""
    alpha = len(source.ranges)
    symbols = [symbol if attribute in symbol else (*symbol, alpha) for symbol in source.symbols]
    ranges = (*source.ranges[:attribute], b, *source.ranges[attribute + 1 :], a)
    return PartialCoding(ranges, (*symbols, *[(attribute, alpha)] * ((a - 1) * (b - 2))))


@reduction(BinaryPartialCoding, PartialCoding, instances=sorted_codings([(2,)], BinaryPartialCoding))
def one_gadget_as_printed(source: BinaryPartialCoding) -> PartialCoding:
    """The proof allows any two ranges; these are 2 and 5."""
    return after_gadget(source, 0, 2, 5)


@reduction(BinaryPartialCoding, WindowsScheduling, size=binary_coding_to_windows.size)
def theorem_16_repaired(source: BinaryPartialCoding) -> Certificate:
    certificate = binary_coding_to_windows(source)
    return replace(certificate, target=UncountedWindows(certificate.target.periods))


def isolated(gadget: PrimeGadget, holders: int = 3, lacking: int = 2) -> Gadget:
    """Probes stand in for symbols with and without the attribute. A third attribute keeps them apart."""
    alpha, beta, apart = range(3)
    both = (alpha, beta) if gadget.a > 1 else (beta,)
    probes = [(beta, apart)] * holders + [(alpha, apart)] * lacking
    instance = UncountedCoding((max(gadget.a, 2), gadget.b, len(probes)), (*probes, *[both] * gadget.auxiliary_count))

    def told_apart(value: Mapping[tuple[int, int], Any]) -> tuple[Any, ...]:
        """Which pairs of probes the gadget's own attributes tell apart."""
        pairs = [(s, t) for s, t in combinations(range(len(probes)), 2) if probes[s] == probes[t]]
        return tuple(value[s, probes[s][0]] != value[t, probes[t][0]] for s, t in pairs)

    one_bit = {
        (*(x != y for x, y in combinations(bits, 2)), *[False] * comb(lacking, 2))
        for bits in product((0, 1), repeat=holders)
    }
    return Gadget(instance, told_apart, sorted(one_bit), name=f"the ({gadget.a}, {gadget.b}) gadget")


def _all_gadgets(deep: bool) -> list[Gadget]:
    largest = 17 if deep else 11
    full = [isolated(PrimeGadget(0, a, b)) for a, b in combinations(range(2, largest + 1), 2)]
    return full + [isolated(PrimeGadget(0, 1, b), lacking=0) for b in range(3, largest + 1)]


def _period_bound(deep: bool) -> Outcome:
    from sympy import Limit, Symbol, log, oo

    d = Symbol("d", positive=True)
    return check_algebra(
        "(2d ln 2d)^2d is d^O(d)", (Limit(2 * d * log(2 * d * log(2 * d)) / (d * log(d)), d, oo), "==", 2)
    )


_three_attributes = on_family(binary_coding_to_windows, sorted_codings([(2, 2, 2)], BinaryPartialCoding))

counting = Claim(
    "theorem-16-counting",
    "If symbols with and without the attribute both exist, the auxiliary symbols use a - 1 values of α "
    "and at least b - 2 of β.",
    published=[counting_argument],
    expected="proved",
)
gadget = Claim(
    "theorem-16-gadget",
    "Between symbols with and without the attribute, the (a, b) gadget acts as one binary attribute. So does β alone.",
    depends_on=["theorem-16-counting"],
    published=[
        proof(leaves_one_bit),
        proof(beta_alone_leaves_one_bit),
        leaves_room_for_a_bit,
        Check(_all_gadgets, "The gadget as built, for b ≤ 11 (17 in a deep run), and β alone", corroborates=True),
    ],
    expected="proved",
)
claim = Claim(
    "theorem-16",
    "Binary partial coding with d attributes reduces to windows scheduling with periods of d^O(d).",
    depends_on=["theorem-16-gadget", "lemma-15"],
    published=[
        search(theorem_16_as_printed, 4, "The whole construction"),
        search(
            on_family(theorem_16_as_printed, sorted_codings([(2,), (2, 2)], BinaryPartialCoding, empty=False)),
            4,
            "Without empty symbols",
        ),
        search(one_gadget_as_printed, 4, "One gadget, on the ranges 2 and 5"),
    ],
    repaired=[
        sweep(theorem_16_repaired, 5, deep=6, title="Whole outputs for two attributes"),
        sweep(_three_attributes, 5, deep=6, title="Whole outputs for three attributes"),
        sweep(binary_coding_to_windows, 2, deep=3, title="More attributes and symbols", examples=20),
        _period_bound,
    ],
    finding="error",
    summary="the gadget needs both kinds of symbol",
    note="The construction fails as printed: a no can become a yes. The counting needs some symbol with the "
    "attribute and some symbol without it. The theorem survives: drop unused attributes, and where every symbol has "
    "the attribute, use β alone with b - 2 auxiliary symbols.",
    expected=("refuted", "verified"),
)
