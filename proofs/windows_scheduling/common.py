"""What several statements' checks share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any

from certify import Check, Lemma, Reduction
from certify.problems import PartialCoding
from certify.reductions.building_blocks import subsets


def sweep(subject: Reduction, size: int, deep: int, title: str = "", examples: int = 0) -> Check:
    """`examples` is the effort of the search past the bound. A deep run has 50."""
    return Check(
        subject, title, options={"max_size": size, "examples": examples}, deep={"max_size": deep, "examples": 50}
    )


def search(subject: Reduction, size: int, title: str = "") -> Check:
    """For a construction as printed. The paper gives no translators, and one counterexample settles it."""
    return Check(subject, title, options={"max_size": size, "answers_only": True, "fail_fast": True})


def proof(subject: Lemma) -> Check:
    """For a lemma over several sequences, whose check within bounds grows quickly and adds little to its proof."""
    return Check(subject, options={"bound": 1, "examples": 30}, deep={"examples": 300})


def corroborating(check: Check) -> Check:
    return replace(check, corroborates=True)


def on_family(subject: Reduction, family: Callable[[int], Iterable[Any]]) -> Reduction:
    return replace(subject, instances=family, strategy=None)


def sorted_codings(
    all_ranges: Sequence[tuple[int, ...]], problem: type[PartialCoding] = PartialCoding, *, empty: bool = True
) -> Callable[[int], Iterator[PartialCoding]]:
    def listing(size: int) -> Iterator[PartialCoding]:
        for ranges in all_ranges:
            kinds = [symbol for symbol in subsets(range(len(ranges))) if symbol or empty]
            yield from (problem(ranges, symbols) for symbols in combinations_with_replacement(kinds, size))

    shown = ", ".join(f"({', '.join(map(str, ranges))})" for ranges in all_ranges)
    listing.__doc__ = (
        f"All `size` {'' if empty else 'non-empty '}symbols, in sorted order only, over the ranges {shown}."
    )
    return listing
