"""A partial coding kernel as a formula that stays clear of the pigeonhole.

A large group gets one Boolean per code and a count, so its members are never told apart. The other
symbols get variables, with values renamed into order of first use.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from math import prod

from certify.problems.tuned.cliques import bits
from certify.problems.tuned.coding_kernel import Code, Group, Kernel
from certify.problems.tuned.coding_shortcuts import roomy_codes, roomy_mask
from certify.symbolic import terms
from certify.symbolic.terms import Expr, Model

_MAX_CELLS = 3000
_MIN_COUNTED = 4

Cells = dict[tuple[int, ...], Expr]


class KernelFormula:
    """`read_mask` marks attributes whose values the caller looks at, so none is fixed in advance."""

    def __init__(self, kernel: Kernel, read_mask: int, prefix: str) -> None:
        self._kernel = kernel
        holders = kernel.holders()
        self._roomy = roomy_mask(kernel, holders) & ~read_mask
        self._sizes = {a: min(size, holders[a]) for a, size in kernel.ranges.items()}
        self.values: dict[int, dict[int, Expr]] = {}
        self._singles: list[tuple[Group, int]] = []
        self._counted: list[tuple[Group, Cells]] = []
        self._projections: dict[tuple[int, int], Cells] = {}
        self._uses = dict.fromkeys(kernel.ranges, 0)
        for place, group in enumerate(sorted(kernel.groups, key=lambda g: g.mask.bit_count())):
            self._declare(group, f"{prefix}g{place}")
        self.formula = terms.and_(self._constraints())

    def _tight(self, mask: int) -> list[int]:
        return list(bits(mask & ~self._roomy))

    def _declare(self, group: Group, name: str) -> None:
        attributes = self._tight(group.mask)
        sizes = [self._sizes[a] for a in attributes]
        singles = group.members
        if group.mask & self._roomy:
            singles = singles[:1]  # the rest are apart already, and copy this one
        elif len(singles) >= _MIN_COUNTED and prod(sizes) <= _MAX_CELLS:
            singles = singles[:1]  # one keeps its variables, for the renaming of values to bite on
            cells = product(*map(range, sizes))
            self._counted.append((group, {cell: terms.bool_var(f"{name}c{i}") for i, cell in enumerate(cells)}))
        for member in singles:
            self._singles.append((group, member))
            self.values[member] = {}
            for attribute, size in zip(attributes, sizes, strict=True):
                top = min(self._uses[attribute], size - 1)
                self.values[member][attribute] = terms.int_var(f"{name}s{member}a{attribute}", 0, top) if top else 0
                self._uses[attribute] += 1

    def _constraints(self) -> Iterator[Expr]:
        for (group, a), (other, b) in combinations(self._singles, 2):
            if not group.mask & other.mask & self._roomy:
                shared = bits(group.mask & other.mask)
                yield terms.or_(terms.ne(self.values[a][i], self.values[b][i]) for i in shared)
        for (group, a), (other, b) in pairwise(self._singles):
            if group is other:
                yield _before(list(self.values[a].values()), list(self.values[b].values()))
        for place, (group, cells) in enumerate(self._counted):
            yield terms.le(len(group.members) - 1, terms.total(map(terms.as_int, cells.values())))
            for other, member in self._singles:
                common = group.mask & other.mask
                for cell, taken in self._projection(place, common).items():
                    matches = map(terms.eq, [self.values[member][i] for i in bits(common)], cell)
                    yield terms.not_(terms.and_((taken, *matches)))
            for earlier, (other, _) in enumerate(self._counted[:place]):
                theirs = self._projection(earlier, group.mask & other.mask)
                for cell, taken in self._projection(place, group.mask & other.mask).items():
                    yield terms.not_(terms.and_((taken, theirs[cell])))

    def _projection(self, place: int, mask: int) -> Cells:
        """For each choice of values on the mask, whether a counted member of the group has it."""
        if (place, mask) not in self._projections:
            group, cells = self._counted[place]
            kept = [i for i, attribute in enumerate(bits(group.mask)) if mask >> attribute & 1]
            parts: dict[tuple[int, ...], list[Expr]] = {}
            for cell, taken in cells.items():
                parts.setdefault(tuple([cell[i] for i in kept]), []).append(taken)
            self._projections[place, mask] = {cell: terms.or_(ways) for cell, ways in parts.items()}
        return self._projections[place, mask]

    def codes(self, model: Model) -> dict[int, Code]:
        codes = roomy_codes(self._kernel, self._roomy)
        for group, member in self._singles:
            values = self.values[member]
            found = dict(zip(values, terms.evaluate_all(values.values(), model), strict=True))
            for copy in group.members if group.mask & self._roomy else (member,):
                codes[copy].update(found)
        for group, cells in self._counted:
            taken = (cell for cell, on in zip(cells, terms.evaluate_all(cells.values(), model), strict=True) if on)
            for member, cell in zip(group.members[1:], taken, strict=False):
                codes[member].update(zip(bits(group.mask), cell, strict=True))
        return codes


def _before(first: list[Expr], second: list[Expr]) -> Expr:
    """Lexicographic order. It agrees with renaming by first use: the least solution meets both."""
    earlier: Expr = False
    for a, b in zip(reversed(first), reversed(second), strict=True):
        earlier = terms.and_((terms.le(a, b), terms.or_((terms.ne(a, b), earlier))))
    return earlier
