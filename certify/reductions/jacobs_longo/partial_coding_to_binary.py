"""Lemma 17 of Jacobs and Longo, repaired."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.partial_coding import BinaryPartialCoding, PartialCoding
from certify.reductions.building_blocks.labelled_coding import LabelledCoding, has_plain_arity


class BinaryGadget:
    """Replaces one attribute of a labelled instance by bits. Auxiliary symbols take up the spare codes."""

    def __init__(self, coding: LabelledCoding, attribute: Any) -> None:
        self.attribute = attribute
        size = coding.ranges.pop(attribute)
        width = (size - 1).bit_length()
        self.bits = [(attribute, "bit", place) for place in range(width)]  # the highest first
        self.extra = (attribute, "extra")
        self.holders = [s for s, symbol in enumerate(coding.symbols) if attribute in symbol]
        lacking = [symbol for symbol in coding.symbols if attribute not in symbol]
        for s in self.holders:
            coding.symbols[s] = [a for a in coding.symbols[s] if a != attribute] + self.bits
        # A symbol with the first width - j bits takes up 2^j codes.
        spare = 2**width - size
        self.blocks = dict(enumerate((j for j in reversed(range(width)) if spare >> j & 1), len(coding.symbols)))
        coding.symbols += [self.bits[: width - j] for j in self.blocks.values()]
        coding.ranges |= dict.fromkeys(self.bits, 2)
        if self.needs_extra(lacking):
            coding.ranges[self.extra] = 2
            for symbol in lacking + [coding.symbols[s] for s in self.blocks]:
                symbol.append(self.extra)

    def needs_extra(self, lacking: Sequence[Any]) -> bool:
        """The extra bit parts the two kinds of symbol. With one kind missing, it would be free for other use."""
        return bool(self.blocks and lacking)

    def forward(self, codes: list[dict[Any, Any]]) -> None:
        for s in self.holders:
            codes[s] |= self._as_bits(codes[s].pop(self.attribute))
        start = 2 ** len(self.bits)
        for j in self.blocks.values():
            start -= 2**j
            codes.append(self._as_bits(start) | {self.extra: 1})

    def backward(self, codes: list[dict[Any, Any]]) -> None:
        """A value is its code's rank among those that no auxiliary symbol takes up."""
        starts = [(self._as_number(codes[s]), 2**j) for s, j in self.blocks.items()]
        for s in self.holders:
            number = self._as_number(codes[s])
            codes[s][self.attribute] = number - sum(size * (start < number) for start, size in starts)

    def _as_bits(self, number: Any) -> dict[Any, Any]:
        return {bit: number // 2**place % 2 for place, bit in enumerate(reversed(self.bits))}

    def _as_number(self, code: Mapping[Any, Any]) -> Any:
        return sum(code.get(bit, 0) * 2**place for place, bit in enumerate(reversed(self.bits)))


def to_binary(source: PartialCoding, gadget: type[BinaryGadget]) -> Certificate:
    original, coding = LabelledCoding.of(source), LabelledCoding.of(source)
    gadgets = [gadget(coding, attribute) for attribute, size in enumerate(source.ranges) if size > 2]

    def forward(solution: Any) -> Any:
        codes = original.codes(solution)
        for step in gadgets:
            step.forward(codes)
        return coding.solution(codes)

    def backward(solution: Any) -> Any:
        codes = coding.codes(solution)
        for step in gadgets:
            step.backward(codes)
        return original.solution(codes)

    return Certificate(BinaryPartialCoding(*coding.fields()), forward, backward)


@reduction(
    PartialCoding,
    BinaryPartialCoding,
    precondition=has_plain_arity,
    size={
        "attributes": "attributes * (ceiling(log(max_range, 2)) + 1)",
        "symbols": "symbols + attributes * ceiling(log(max_range, 2))",
    },
)
def partial_coding_to_binary(source: PartialCoding) -> Certificate:
    """Each attribute of range f becomes ⌈log f⌉ bits, and auxiliary symbols leave just f codes free.

    One extra bit tells the auxiliary symbols from those that lack the attribute. Unlike in print, it is
    added only if there are symbols of both kinds. Source: Jacobs and Longo 2014, Lemma 17.
    """
    return to_binary(source, BinaryGadget)
