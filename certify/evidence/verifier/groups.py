"""A no by the removal of identical symbols, which no short clausal proof can count.

Take all symbols that have one set of attributes, and let every other symbol share with them just one of some disjoint
parts of that set. In a code, the group avoids every value that the others use on a part, and needs enough codes from
the values that remain. So the others have a code in which each part has only as many values as the group can spare.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product
from math import gcd, prod
from typing import Any

from certify.evidence.verifier.findings import Unchecked, require, whole_numbers
from certify.problems.partial_coding import BinaryPartialCoding, PartialCoding
from certify.problems.windows_scheduling import WindowsScheduling

KIND = "identical-groups"
_MAX_SHARES = 100_000

Attributes = frozenset[int]


@dataclass(frozen=True)
class Grouped:
    """Partial coding, with the number of symbols for each set of attributes. No range is 1."""

    ranges: Mapping[int, int]
    groups: Counter[Attributes]

    def written_out(self) -> PartialCoding:
        number = {attribute: i for i, attribute in enumerate(sorted(self.ranges))}
        symbols = sorted(tuple(sorted(map(number.__getitem__, group))) for group in self.groups.elements())
        return PartialCoding(tuple(map(self.ranges.__getitem__, number)), tuple(symbols))

    def parts_met(self, group: Attributes) -> Counter[Attributes] | None:
        """How many other symbols share each part of the group's attributes; None if two parts overlap."""
        parts = Counter[Attributes]()
        for other, copies in self.groups.items():
            if other != group:
                parts[other & group] += copies
        return parts if sum(map(len, parts)) == len(frozenset().union(*parts)) else None

    def without(self, group: Attributes) -> list["Grouped"]:
        """Smaller instances, of which one has a code if this one has."""
        parts = self.parts_met(group)
        require(group in self.groups and parts is not None, "those symbols cannot be removed as a group")
        assert parts is not None
        order = sorted(parts, key=lambda part: (parts[part], sorted(part)))
        sizes = [prod(map(self.ranges.__getitem__, part)) for part in order]
        unshared = prod(map(self.ranges.__getitem__, group.difference(*order)))
        most = [min(parts[part], size - 1) for part, size in zip(order, sizes, strict=True)]
        cases = []
        for shares in _widest_shares(sizes, most, needed=-(-self.groups[group] // unshared)):
            ranges = {attribute: size for attribute, size in self.ranges.items() if attribute not in group}
            ranges |= {min(part): share for part, share in zip(order, shares, strict=True) if share > 1}
            groups = Counter[Attributes]()
            for other, copies in self.groups.items():
                if other != group:
                    groups[frozenset(other & ranges.keys())] += copies
            cases.append(Grouped(ranges, groups))
        return cases


def _widest_shares(sizes: list[int], most: list[int], needed: int) -> Iterator[tuple[int, ...]]:
    """Numbers of values from 1 to `most` that leave `needed` codes. All others that do are within one of these."""
    if 0 in most:
        return
    if prod(size - share for size, share in zip(sizes, most, strict=True)) >= needed:
        yield tuple(most)
    elif sizes:
        if prod(most[:-1]) > _MAX_SHARES:
            raise Unchecked("a group can share its values in too many ways")
        last = {}
        for shares in product(*(range(1, limit + 1) for limit in most[:-1])):
            free = prod(size - share for size, share in zip(sizes, shares, strict=False))
            last[shares] = min(most[-1], sizes[-1] + -needed // free)
        for shares, share in last.items():
            wider = ((*shares[:i], own + 1, *shares[i + 1 :]) for i, own in enumerate(shares))
            if share >= 1 and all(last.get(other, 0) < share for other in wider):
                yield (*shares, share)


def can_be_grouped(instance: Any) -> bool:
    if type(instance) is WindowsScheduling:
        return instance.has_unit_jobs and not instance.jobs_migrate
    return type(instance) in (PartialCoding, BinaryPartialCoding) and instance.arity == 1


def grouped(instance: Any, reason: Mapping[str, Any]) -> Grouped:
    require(can_be_grouped(instance), "this problem has no groups to remove")
    if isinstance(instance, PartialCoding):
        return Grouped(dict(enumerate(instance.ranges)), Counter(map(frozenset, instance.symbols)))
    return _digits_of_starts(instance, list(map(whole_numbers, reason["digits"])))


def _digits_of_starts(schedule: WindowsScheduling, systems: list[list[int]]) -> Grouped:
    """Each system lists the radices of some digits of a start time, and each period is made of the first few of each.

    As the systems are coprime, jobs on one machine that agree in all shared digits are congruent modulo their gcd.
    """
    require(all(radix >= 2 for system in systems for radix in system), "a radix is below 2")
    require(all(gcd(a, b) == 1 for a, b in combinations(map(prod, systems), 2)), "the digits are not coprime")
    machine = [schedule.machines] * (schedule.machines > 1)
    ranges = [*machine, *(radix for system in systems for radix in system)]
    groups = Counter[Attributes]()
    for period, copies in Counter(schedule.periods).items():
        digits, first, rest = [0] * len(machine), len(machine), period
        for system in systems:
            for place, radix in enumerate(system, start=first):
                if rest % radix:
                    break
                digits.append(place)
                rest //= radix
            first += len(system)
        require(rest == 1, "a period is not made of the digits")
        groups[frozenset(digits)] += copies
    return Grouped(dict(enumerate(ranges)), groups)


def check_removals(instance: Any, reason: Mapping[str, Any], refusal: Callable[[PartialCoding, Any], str]) -> str:
    """Each step takes the latest open case, and either splits it by a removal or gives a reason for its no."""
    cases, removed = [grouped(instance, reason)], 0
    for step in reason["steps"]:
        require(cases, "there are more steps than cases")
        case = cases.pop()
        if "remove" in step:
            cases += case.without(frozenset(whole_numbers(step["remove"])))
            removed += 1
        else:
            refusal(case.written_out(), step)
    require(not cases, "a case is left open")
    return f"removing identical symbols, in {removed:,} step{'s' * (removed != 1)}, leaves no case that has a code"
