"""Lemma 17: partial coding to its binary form."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from certify import Check, Claim, Gadget, Proof, Whole, all_of, any_of, lemma, reduction
from certify.problems import BinaryPartialCoding, PartialCoding
from certify.reductions import partial_coding_to_binary
from certify.reductions.building_blocks import LabelledCoding
from certify.reductions.jacobs_longo import BinaryGadget, to_binary
from proofs.windows_scheduling.common import on_family, search, sorted_codings, sweep


class PrintedGadget(BinaryGadget):
    def needs_extra(self, lacking: Sequence[Any]) -> bool:
        return True


@reduction(PartialCoding, BinaryPartialCoding)
def lemma_17_as_printed(source: PartialCoding) -> Any:
    """The extra attribute is always added."""
    return to_binary(source, PrintedGadget).target


def isolated(size: int, holders: int, lacking: int, kind: type[BinaryGadget] = BinaryGadget) -> Gadget:
    """`holders` probes must be told apart by the attribute alone, and the `lacking` ones must not be."""
    coding = LabelledCoding(
        {"attribute": size, "side": 2, "apart": 2},
        [["attribute", "side"][: 1 + bool(lacking)] for _ in range(holders)]
        + [["side", "apart"] for _ in range(lacking)],
    )
    gadget = kind(coding, "attribute")

    def tells_lacking_apart(solution: Any) -> Any:
        values = [code.get(gadget.extra, 0) for code in coding.codes(solution)[holders : holders + lacking]]
        return any_of(a != b for a, b in combinations(values, 2))

    name = f"the gadget for range {size}, with {holders} symbols that have the attribute and {lacking} that lack it"
    return Gadget(PartialCoding(*coding.fields()), tells_lacking_apart, [False] if holders <= size else [], name)


def _all_gadgets(deep: bool) -> list[Gadget]:
    sizes = range(3, 97 if deep else 65)
    return [isolated(size, size + extra, lacking) for size in sizes for extra in (0, 1) for lacking in (0, 2)]


@lemma(f=Whole(3), half=Whole(1), given=lambda f, half: all_of((half < f, f <= 2 * half)))
def few_spare_codes(f: int, half: int) -> Any:
    """With 2^(k-1) < f ≤ 2^k, the spare codes number less than 2^(k-1), so fewer than k symbols take them up"""
    return all_of((2 * half - f >= 0, 2 * half - f < half))


@few_spare_codes.proof
def _few_spare_codes(proof: Proof) -> None:
    """Z3 needs no steps."""


_ONE_OR_TWO = [(f,) for f in range(3, 8)] + [(2, 4), (3, 2), (5, 3)]

claim = Claim(
    "lemma-17",
    "Partial coding reduces to binary partial coding, with O(d log f) more attributes and symbols.",
    published=[
        search(
            on_family(lemma_17_as_printed, sorted_codings([(4,), (8,), (2, 4)])), 6, "Ranges that are powers of two"
        ),
        search(
            on_family(lemma_17_as_printed, sorted_codings([(4,), (8,), (2, 4)], empty=False)),
            6,
            "The same, without empty symbols",
        ),
        search(on_family(lemma_17_as_printed, sorted_codings([(3,), (5,), (6,), (7,)])), 8, "Other ranges"),
    ],
    repaired=[
        sweep(on_family(partial_coding_to_binary, sorted_codings(_ONE_OR_TWO)), 6, deep=8),
        sweep(partial_coding_to_binary, 3, deep=4, title="Symbols in every order", examples=20),
        Check(_all_gadgets, "The gadget for all ranges up to 64 (96 in a deep run)"),
        few_spare_codes,
    ],
    finding="error",
    summary="the extra bit is free, in two ways",
    note="The construction fails as printed, in two ways that each turn a no into a yes. (a) A range that is a power "
    "of two adds no auxiliary symbol, so the extra attribute is free to tell other symbols apart. (b) If every symbol "
    "has the attribute, the extra one tells the auxiliary symbols apart, and their codes can overlap. The lemma "
    "survives: add the extra attribute only if there are auxiliary symbols and some symbol lacks the attribute.",
    expected=("refuted", "verified"),
)
