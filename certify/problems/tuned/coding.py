"""Partial coding: shortcuts, then kernels, then a formula. Windows scheduling is solved through it too."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, count

from certify.core.problem import Decision
from certify.core.verdict import Answer
from certify.problems.tuned.cliques import bits
from certify.problems.tuned.coding_formula import KernelFormula
from certify.problems.tuned.coding_kernel import Code, Kernel, Merged, kernels
from certify.problems.tuned.coding_shortcuts import greedy_code, overfull, roomy_codes, roomy_mask
from certify.symbolic import terms
from certify.symbolic.encoding import Encoding
from certify.symbolic.terms import Expr, Model

Symbols = Sequence[tuple[int, ...]]

_MAX_GROUPS_TO_SHRINK = 400
_PASSES = 6


def decide(ranges: Sequence[int], symbols: Symbols, *, shrink: bool) -> Decision | None:
    """A yes holds a `Code` for each symbol. A no may hold the reason that `overfull` describes."""
    merged = Merged(ranges, symbols, {})
    whole = merged.kernel
    smaller = _kernels(whole, shrink)

    def guess(passes: int) -> Decision | None:
        for kernel in smaller:
            if (codes := greedy_code(kernel, passes)) is not None:
                return Decision(Answer.YES, _all_codes(merged, kernel, codes), method="a greedy code")
        return None

    decision = guess(passes=1)
    if decision is None:
        decision = _counting_refusal(merged, 1)
    if decision is None and all(kernel is not whole and overfull(kernel) for kernel in smaller):
        decision = Decision(Answer.NO, method="counting the values that identical symbols leave")
    return guess(_PASSES) if decision is None else decision


def bound_or_guess(ranges: Sequence[int], symbols: Symbols, capacity: int) -> Decision | list[Code]:
    """Where up to `capacity` symbols may be alike: a no by counting, or else codes that are worth a try."""
    merged = Merged(ranges, symbols, {})
    refusal = _counting_refusal(merged, capacity)
    if refusal is not None:
        return refusal
    kernel = merged.kernel
    return _all_codes(merged, kernel, roomy_codes(kernel, roomy_mask(kernel, kernel.holders())))


def _counting_refusal(merged: Merged, capacity: int) -> Decision | None:
    found = overfull(merged.kernel, capacity)
    if found is None:
        return None
    attributes = sorted(attribute for leader in bits(found[1]) for attribute in merged.parts[leader])
    reason = {"kind": "density", "members": found[0], "attributes": attributes}
    return Decision(Answer.NO, reason=reason, method="a density bound")


def _kernels(whole: Kernel, shrink: bool) -> list[Kernel]:
    repeats = any(len(group.members) > 1 for group in whole.groups)
    return kernels(whole) if shrink and repeats and len(whole.groups) <= _MAX_GROUPS_TO_SHRINK else [whole]


def _all_codes(merged: Merged, kernel: Kernel, codes: dict[int, Code]) -> list[Code]:
    codes.update(kernel.removed_codes())
    return [merged.unmerged(codes[number]) for number in range(len(codes))]


def encode(ranges: Sequence[int], symbols: Symbols, read: Mapping[tuple[int, int], Expr], *, shrink: bool) -> Encoding:
    """A formula that allows the `read` (symbol, attribute) values exactly where a code has them.

    Renaming an attribute's values keeps a code feasible. So those values occur in some code just if
    a code with renamed values has the same *equalities* among them, and that code is free to break
    every symmetry. The solution is a `Code` for each symbol.
    """
    readers: dict[int, list[int]] = {}
    read_by_symbol: dict[int, set[int]] = {}
    for symbol, attribute in read:
        readers.setdefault(attribute, []).append(symbol)
        read_by_symbol.setdefault(symbol, set()).add(attribute)
    merged = Merged(ranges, symbols, read_by_symbol)
    read_mask = sum(1 << attribute for attribute in readers)
    options = []
    for number, kernel in enumerate(_kernels(merged.kernel, shrink)):
        inner = KernelFormula(kernel, read_mask, f"k{number}")
        links = (
            terms.iff(terms.eq(read[s, a], read[t, a]), terms.eq(inner.values[s].get(a, 0), inner.values[t].get(a, 0)))
            for a, holders in readers.items()
            for s, t in combinations(holders, 2)
        )
        options.append((kernel, inner, terms.and_((inner.formula, *links))))

    def solution(model: Model) -> list[Code]:
        kernel, inner, _ = next(option for option in options if terms.evaluate(option[2], model))
        codes = _all_codes(merged, kernel, inner.codes(model))
        wanted = dict(zip(read, terms.evaluate_all(read.values(), model), strict=True))
        for attribute, holders in readers.items():
            renamed = {codes[s].get(attribute, 0): wanted[s, attribute] for s in holders}
            _rename(codes, symbols, attribute, renamed)
        return codes

    return Encoding(terms.or_(formula for _, _, formula in options), solution)


def _rename(codes: list[Code], symbols: Symbols, attribute: int, renamed: dict[int, int]) -> None:
    """Extend a one-to-one renaming of an attribute's values to all that are used, and apply it."""
    taken = set(renamed.values())
    spare: Iterator[int] = (value for value in count() if value not in taken)
    for code, symbol in zip(codes, symbols, strict=True):
        if attribute in symbol:
            old = code.get(attribute, 0)
            if old not in renamed:
                renamed[old] = next(spare)
            code[attribute] = renamed[old]
