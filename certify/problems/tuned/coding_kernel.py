"""Shrinks a partial coding instance by what its structure alone settles.

Three facts are used. Symbols with the same attributes are interchangeable. The values of an
attribute are interchangeable. Attributes held by the same symbols act as one larger attribute.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import islice, product
from math import prod

from certify.problems.tuned.cliques import bits

#: A value for each attribute of one symbol. An attribute that is left out has the value 0.
Code = dict[int, int]

_MAX_KERNELS = 16
_MAX_SHARES = 5000


@dataclass(frozen=True, slots=True)
class Group:
    """Symbols that have the same attributes, which are the bits of `mask`."""

    mask: int
    members: Sequence[int]
    #: Set where the caller reads the symbol's values; such a symbol has a group to itself.
    is_read: bool = False


@dataclass
class Kernel:
    """What is left to solve, and the groups whose codes are already settled around it."""

    ranges: dict[int, int]
    groups: list[Group]
    #: Each removed group, with the values that it may take for each of its attributes.
    removed: list[tuple[Group, dict[int, range]]] = field(default_factory=list)

    def holders(self) -> dict[int, int]:
        """How many symbols have each attribute."""
        counts = dict.fromkeys(self.ranges, 0)
        for group in self.groups:
            for attribute in bits(group.mask):
                counts[attribute] += len(group.members)
        return counts

    def removed_codes(self) -> Iterator[tuple[int, Code]]:
        for group, values in self.removed:
            needed = len(group.members)
            codes = product(*[list(islice(span, needed)) for span in values.values()])
            for member, code in zip(group.members, codes, strict=False):
                yield member, dict(zip(values, code, strict=True))


class Merged:
    """An instance with its twin attributes merged. `parts[a]` are the attributes that `a` stands for."""

    def __init__(self, ranges: Sequence[int], symbols: Sequence[tuple[int, ...]], read: Mapping[int, Set[int]]) -> None:
        members: dict[tuple[tuple[int, ...], int], list[int]] = {}
        for number, symbol in enumerate(symbols):
            members.setdefault((symbol, number if number in read else -1), []).append(number)
        held_by: dict[int, int] = {}
        for place, (symbol, _) in enumerate(members):
            for attribute in symbol:
                held_by[attribute] = held_by.get(attribute, 0) | 1 << place
        kept_apart = set().union(*read.values())
        first: dict[int, int] = {}
        self.sizes = ranges
        self.parts: dict[int, list[int]] = {}
        merged_ranges: dict[int, int] = {}
        for attribute, holders in held_by.items():
            leader = attribute if attribute in kept_apart else first.setdefault(holders, attribute)
            self.parts.setdefault(leader, []).append(attribute)
            merged_ranges[leader] = merged_ranges.get(leader, 1) * ranges[attribute]
        groups = [
            Group(sum([1 << a for a in symbol if a in merged_ranges]), numbers, alone >= 0)
            for (symbol, alone), numbers in members.items()
        ]
        self.kernel = Kernel(merged_ranges, groups)

    def unmerged(self, code: Code) -> Code:
        if len(self.parts) == len(self.sizes):
            return code
        values = {}
        for leader, value in code.items():
            for attribute in self.parts[leader]:
                value, values[attribute] = divmod(value, self.sizes[attribute])
        return values


def kernels(whole: Kernel) -> list[Kernel]:
    """Smaller instances that between them have the same solutions, up to renaming values.

    Take a group that every other symbol meets in just one attribute. Its members must avoid every
    value that the others use there, and need nothing more than enough codes. So the group can be
    removed, leaving the others as many values as it can spare.
    """
    done, waiting = list[Kernel](), [whole]
    while waiting:
        kernel = waiting.pop()
        room = _MAX_KERNELS - len(done) - len(waiting)
        choices = [
            (group, options)
            for group in kernel.groups
            if not group.is_read and (options := _shares(kernel, group)) is not None and len(options) <= room
        ]
        if choices:
            group, options = min(choices, key=lambda choice: len(choice[1]))
            waiting += [_without(kernel, group, share) for share in options]
        else:
            done.append(kernel)
    return done


def _shares(kernel: Kernel, group: Group) -> list[dict[int, int]] | None:
    """The most generous ways to leave values to the other symbols; None if the rule does not apply."""
    wanted: dict[int, int] = {}
    for other in kernel.groups:
        if other is not group:
            common = other.mask & group.mask
            if common & (common - 1):
                return None
            if not common:
                return []
            wanted[common.bit_length() - 1] = wanted.get(common.bit_length() - 1, 0) + len(other.members)
    most = {attribute: min(count, kernel.ranges[attribute] - 1) for attribute, count in wanted.items()}
    own = prod(kernel.ranges[a] for a in bits(group.mask) if a not in wanted)
    needed = -(-len(group.members) // own)
    if prod(kernel.ranges[a] - share for a, share in most.items()) >= needed:
        return [most]
    if not most:
        return []
    *others, last = sorted(most, key=most.__getitem__)
    if prod(most[a] for a in others) > _MAX_SHARES:
        return None
    best: dict[tuple[int, ...], int] = {}
    for shares in product(*[range(1, most[a] + 1) for a in others]):
        free = prod(kernel.ranges[a] - share for a, share in zip(others, shares, strict=True))
        best[shares] = min(most[last], kernel.ranges[last] + -needed // free)
    return [
        dict(zip(others, shares, strict=True)) | {last: share}
        for shares, share in best.items()
        if share >= 1 and all(best.get((*shares[:i], s + 1, *shares[i + 1 :]), 0) < share for i, s in enumerate(shares))
    ]


def _without(kernel: Kernel, group: Group, share: dict[int, int]) -> Kernel:
    values = {a: range(share.get(a, 0), kernel.ranges[a]) for a in bits(group.mask)}
    ranges = {a: size for a, size in (kernel.ranges | {a: share.get(a, 0) for a in values}).items() if size > 1}
    useful = sum(1 << attribute for attribute in ranges)
    groups: dict[tuple[int, int], Group] = {}
    for place, other in enumerate(kernel.groups):
        if other is not group:
            key = (other.mask & useful, place if other.is_read else -1)
            members = [*groups[key].members, *other.members] if key in groups else other.members
            groups[key] = replace(other, mask=key[0], members=members)
    return Kernel(ranges, list(groups.values()), [*kernel.removed, (group, values)])
