"""Quick answers for partial coding: a greedy code for a yes, and counting bounds for a no."""

from collections.abc import Iterator
from itertools import islice
from math import lcm, prod
from typing import Any

from certify.problems.tuned.cliques import bits, heavy_clique
from certify.problems.tuned.coding_kernel import Code, Group, Kernel

_STEPS_PER_SYMBOL = 2000


def roomy_mask(kernel: Kernel, holders: dict[int, int]) -> int:
    """The attributes with a value to spare for each holder. They tell all their holders apart."""
    return sum([1 << attribute for attribute, size in kernel.ranges.items() if holders[attribute] <= size])


def roomy_codes(kernel: Kernel, roomy: int) -> dict[int, Code]:
    """A code for every symbol, with the roomy attributes filled in."""
    codes: dict[int, Code] = {}
    used = dict.fromkeys(kernel.ranges, 0)
    for group in kernel.groups:
        attributes = list(bits(group.mask & roomy))
        for member in group.members:
            code = codes[member] = {}
            for attribute in attributes:
                code[attribute] = used[attribute]
                used[attribute] += 1
    return codes


def greedy_code(kernel: Kernel, passes: int) -> dict[int, Code] | None:
    """First fit: the symbols with fewest codes go first, and fill the most shared attributes last.

    A group that finds no room moves to the front, for the next pass.
    """
    holders = kernel.holders()
    roomy = roomy_mask(kernel, holders)
    codes = roomy_codes(kernel, roomy)
    tight = sorted([a for a in kernel.ranges if not roomy >> a & 1], key=lambda a: (-holders[a], kernel.ranges[a]))
    sizes = {a: kernel.ranges[a] for a in tight}
    groups = list(kernel.groups)
    if len(tight) > 1:
        groups.sort(key=lambda group: prod([kernel.ranges[a] for a in bits(group.mask & ~roomy)]))
    for _ in range(passes):
        stuck = (_first_fit_on_one if len(tight) == 1 else _first_fit)(groups, sizes, roomy, codes)
        if stuck is None:
            return codes
        groups.insert(0, groups.pop(stuck))
    return None


def _first_fit(groups: list[Group], sizes: dict[int, int], roomy: int, codes: dict[int, Code]) -> int | None:
    """Fills in the attributes in `sizes`. Returns the place of the first group that does not fit."""
    for place, group in enumerate(groups):
        attributes = [a for a in sizes if group.mask >> a & 1]
        # Each earlier rival forbids its own values on the common attributes, checked at the last of them.
        forbidden: list[dict[tuple[int, ...], set[tuple[int, ...]]]] = [{} for _ in attributes]
        for rival in groups[:place]:
            common = rival.mask & group.mask
            if common & roomy:
                continue
            if not common:
                return place
            places = tuple([i for i, a in enumerate(attributes) if common >> a & 1])
            taken = forbidden[places[-1]].setdefault(places, set())
            taken.update([tuple([codes[m][attributes[i]] for i in places]) for m in rival.members])
        needed = 1 if group.mask & roomy else len(group.members)
        free = _free_codes([sizes[a] for a in attributes], forbidden, _STEPS_PER_SYMBOL * (needed + 10))
        found = list(islice(free, needed))
        if len(found) < needed:
            return place
        for i, member in enumerate(group.members):
            codes[member].update(zip(attributes, found[i % needed], strict=True))
    return None


def _first_fit_on_one(groups: list[Group], sizes: dict[int, int], roomy: int, codes: dict[int, Code]) -> int | None:
    """`_first_fit` for a single attribute, which is common and needs no tuples."""
    ((attribute, size),) = sizes.items()
    placed: list[tuple[int, list[int]]] = []
    for place, group in enumerate(groups):
        rivals = [(mask & group.mask, values) for mask, values in placed if not mask & group.mask & roomy]
        if not all(common for common, _ in rivals):
            return place
        taken = {value for _, values in rivals for value in values}
        needed = 1 if group.mask & roomy else len(group.members)
        room = size if group.mask >> attribute & 1 else 1
        free = [value for value in range(min(room, len(taken) + needed)) if value not in taken][:needed]
        if len(free) < needed:
            return place
        placed.append((group.mask, free))
        for i, member in enumerate(group.members):
            codes[member][attribute] = free[i % needed]
    return None


def _free_codes(sizes: list[int], forbidden: list[Any], steps: int) -> Iterator[tuple[int, ...]]:
    if not sizes:
        yield ()
        return
    values = [-1]
    while values and steps:
        steps -= 1
        depth = len(values) - 1
        values[depth] += 1
        if values[depth] == sizes[depth]:
            values.pop()
            continue
        for places, taken in forbidden[depth].items():
            if tuple([values[i] for i in places]) in taken:
                break
        else:
            if depth + 1 == len(sizes):
                yield tuple(values)
            else:
                values.append(-1)


def overfull(kernel: Kernel, capacity: int = 1) -> tuple[list[int], int] | None:
    """Symbols that cannot all be told apart, and the mask of all attributes that two of them share.

    A symbol takes up one part in (the product of its ranges among those attributes) of all codes,
    and no code can be taken up more than `capacity` times.
    """
    groups, sizes = kernel.groups, kernel.ranges
    symbols = sum([len(group.members) for group in groups])
    # For no attribute and for each single one, the pairs of groups that have just that in common.
    pairs: dict[int, list[int]] = {0: [0] * len(groups)}
    for i, group in enumerate(groups):
        for j in range(i):
            common = group.mask & groups[j].mask
            if common.bit_count() <= 1 and (not common or sizes[common.bit_length() - 1] < symbols):
                adjacent = pairs.get(common) or pairs.setdefault(common, [0] * len(groups))
                adjacent[i] |= 1 << j
                adjacent[j] |= 1 << i
    for common, adjacent in pairs.items():
        if not any(adjacent):
            continue
        room = capacity * (sizes[common.bit_length() - 1] if common else 1)
        weights = [len(g.members) if g.mask == common else 1 for g in groups]
        among = sum([1 << i for i, joined in enumerate(adjacent) if joined])
        clique = heavy_clique(adjacent, among, room + 1, weights if max(weights) > 1 else None)
        members = [member for i in clique for member in groups[i].members[: weights[i]]]
        if len(members) > room:
            return sorted(members)[: room + 1], common
    codes = [prod([sizes[a] for a in bits(group.mask)]) for group in groups]
    whole = lcm(*codes)
    if (
        sum(len(group.members) * (whole // count) for group, count in zip(groups, codes, strict=True))
        > capacity * whole
    ):
        return sorted(member for group in groups for member in group.members), sum(1 << a for a in sizes)
    return None
