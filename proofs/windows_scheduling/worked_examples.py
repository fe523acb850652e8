"""The examples and figures of Section 2, with each number as printed."""

from collections.abc import Sequence
from itertools import combinations, product
from math import gcd, prod
from typing import Any

from certify import Claim, Lemma, Whole, all_of, equal, lemma
from certify.problems import PartialCoding
from certify.reductions.building_blocks import LabelledCoding, relative_prime_factorization, subsets
from certify.reductions.jacobs_longo import BinaryGadget
from proofs.windows_scheduling.lemma_13 import factors_by_splitting

_FIGURE_1 = PartialCoding(ranges=(2, 3, 2), symbols=((0, 2), (2,), (0, 1, 2), (0, 1, 2)))


def _just(number: int) -> Whole:
    return Whole(number, number)


@lemma(second_range=_just(_FIGURE_1.ranges[1]))
def attributes_are_binary(second_range: int) -> bool:
    """The instance's attributes are binary"""
    return second_range == 2


@lemma()
def figure_1_is_solved() -> Any:
    """The code on the right solves the instance on the left"""
    return _FIGURE_1.accepts(_FIGURE_1.solution_from_json([[0, 0], [1], [1, 0, 0], [1, 2, 0]]))


def _is_relative_prime(vector: Sequence[int]) -> bool:
    return list(vector) == sorted(vector) and all(a == b or gcd(a, b) == 1 for a, b in combinations(vector, 2))


@lemma()
def example_4() -> bool:
    """The three vectors are classed correctly"""
    return [_is_relative_prime(v) for v in ((5, 7, 12), (5, 9, 12), (5, 5, 12))] == [True, False, True]


def _example_6(number: int) -> Lemma:
    @lemma(x=_just(number))
    def digits_of_x(x: int) -> Any:
        """x has the digits (0, 1, 2, 0) in base 3, which give x mod 81 = 21"""
        return all_of((equal(tuple(x // 3**i % 3 for i in range(4)), (0, 1, 2, 0)), x % 3**4 == 21))

    return digits_of_x


def _example_8(second_x: int, last_base: int, last_residue: int) -> list[Lemma]:
    @lemma(x=_just(345), y=_just(second_x))
    def residue_vector(x: int, y: int) -> Any:
        """(x mod 5, ⌊y/5⌋ mod 5, x mod 6) is (0, 4, 3), and its first two digits give x mod 25 = 20"""
        return all_of((equal((x % 5, y // 5 % 5, x % 6), (0, 4, 3)), x % 25 == 20))

    @lemma(x=_just(345), base=_just(last_base), residue=_just(last_residue))
    def last_digit(x: int, base: int, residue: int) -> Any:
        """The last digit, 3, stands for x mod base = residue"""
        return all_of((x % base == residue, residue == 3))

    return [residue_vector, last_digit]


@lemma()
def example_11() -> bool:
    """Both vectors are relative prime, and form both periods"""
    return all(
        _is_relative_prime(factors) and period in map(prod, subsets(factors))
        for factors, period in product(((2, 3, 5, 7), (5, 6, 7)), (30, 42))
    )


@lemma()
def example_14() -> bool:
    """Splitting as printed, and the repaired factorization, both give (5, 6, 7)"""
    return factors_by_splitting((30, 42)) == relative_prime_factorization((30, 42)) == [5, 6, 7]


def _figure_2(first: str, second: str) -> Lemma:
    """A column is written from the top, with 1 for an open cell and 0 for a crossed one."""
    coding = LabelledCoding.of(PartialCoding((3, 11), ((1,), ())))
    BinaryGadget(coding, 1)
    ranges, symbols = coding.fields()
    built = sorted(
        (int("".join("01"[a in symbol] for a in range(len(ranges)))) for symbol in symbols[2:]), reverse=True
    )

    @lemma(a1=_just(int(first)), a2=_just(int(second)), built_a1=_just(built[1]), built_a2=_just(built[0]))
    def auxiliary_columns(a1: int, a2: int, built_a1: int, built_a2: int) -> Any:
        """The auxiliary columns, read from the top with 1 for open and 0 for crossed, are those of Lemma 17"""
        return all_of((a1 == built_a1, a2 == built_a2))

    return auxiliary_columns


def _misprint(
    id: str, statement: str, summary: str, printed: Sequence[Any], meant: Sequence[Any], note: str = ""
) -> Claim:
    expected = ("refuted", "verified")
    return Claim(
        id,
        statement,
        published=printed,
        repaired=meant,
        finding="misprint",
        summary=summary,
        note=note,
        expected=expected,
    )


claims = [
    *(
        _misprint(
            id,
            "An instance with four symbols and three binary attributes has the solution shown.",
            "one of the three attributes is ternary",
            [attributes_are_binary],
            [figure_1_is_solved],
        )
        for id in ("example-2", "figure-1")
    ),
    Claim(
        "example-4",
        "(5, 7, 12) and (5, 5, 12) are relative prime vectors; (5, 9, 12) is not.",
        published=[example_4],
        expected="verified",
    ),
    _misprint(
        "example-6",
        "345 mod 81 can be rebuilt from its digits in base 3.",
        "245 for 345",
        [_example_6(245)],
        [_example_6(345)],
    ),
    _misprint(
        "example-8",
        "The residue vector of 345 over (5, 5, 6) is (0, 4, 3).",
        "354 for 345; base 3 for base 6",
        _example_8(354, 3, 2),
        _example_8(345, 6, 3),
    ),
    Claim(
        "example-11",
        "(2, 3, 5, 7) and (5, 6, 7) are relative prime factorizations of (30, 42).",
        published=[example_11],
        expected="verified",
    ),
    Claim("example-14", "One split turns (30, 42) into (5, 6, 7).", published=[example_14], expected="verified"),
    _misprint(
        "figure-2",
        "The right-hand matrix is what Lemma 17 makes of an attribute of range 11.",
        "auxiliary columns drawn inverted",
        [_figure_2("100110", "100000")],
        [_figure_2("011001", "011111")],
        note="Open and crossed cells are swapped in both auxiliary columns. The caption also names s1 as the symbol "
        "that the bottom attribute serves; it is s2, the one that lacks the replaced attribute.",
    ),
]
