"""Reductions that are wrong only past 1,000 items, each through a corner of Python that a careless reading misses."""

from collections import defaultdict
from dataclasses import dataclass

import certify
from certify import Certificate, fields
from certify.problems import Knapsack, Partition, SubsetSum, VertexCover

ALL = []


def trap(change):
    """`change(sizes)` gives the same sizes, or their sum, as long as there are few and they are small."""

    def construct(source):
        result = change(source.sizes)
        sizes, total = (source.sizes, result) if isinstance(result, int) else (result, sum(source.sizes))
        return Certificate(SubsetSum([2 * size for size in sizes], total), lambda s: s, lambda s: s)

    ALL.append(certify.reduction(Partition, SubsetSum, name=change.__name__)(construct))
    return change


@trap
def slice_with_a_cap(sizes):
    return sizes[:1000]


@trap
def slice_from_the_end(sizes):
    return sizes[-1000:]


@trap
def true_division(sizes):
    return int(sum(sizes) / 1)


@trap
def shadowed_sum(sizes, sum=lambda items: min(sum(items), 10**6)):
    return sum(sizes)


@trap
def alias(sizes):
    kept = list(sizes)
    other = kept
    if len(sizes) > 1000:
        other.append(1)
    return kept


@trap
def alias_in_place(sizes):
    kept = list(sizes)
    other = kept
    other += [size for size in sizes if size > 1000]
    return kept


@trap
def stored_then_changed(sizes):
    kept = list(sizes)
    box = [kept]
    kept.extend(size for size in sizes if size > 1000)
    return box[0]


@trap
def shared_entries(sizes):
    lists = dict.fromkeys((0, 1), list(sizes))  # noqa: RUF024
    lists[0].extend(size for size in sizes if size > 1000)
    return lists[1]


@trap
def entry_read_before_it_changes(sizes):
    lists = {key: list(sizes) for key in (0, 1)}
    first = lists[0]
    lists[0].extend(size for size in sizes if size > 1000)
    return first


@trap
def generator_used_twice(sizes):
    large = (size for size in sizes if size > 1000)
    return sum(sizes) + sum(large) - sum(large)


@trap
def generator_sees_a_later_value(sizes):
    limit = sum(sizes)
    kept = (size for size in sizes if size <= limit)
    limit = 1000
    return list(kept)


@trap
def closure_sees_a_later_value(sizes):
    limit = sum(sizes)

    def kept():
        return [size for size in sizes if size <= limit]

    limit = 1000
    return kept()


@trap
def view_sees_a_later_key(sizes):
    table = dict(enumerate(sizes))
    values = table.values()
    if len(sizes) > 1000:
        table[-1] = 1
    return sum(values)


@trap
def value_carried_between_turns(sizes):
    kept, previous = [], 0
    for size in sizes:
        kept.append(size + (previous > 1000))
        previous = size
    return kept


@trap
def loop_reads_what_it_builds(sizes):
    kept = []
    for size in sizes:
        if len(kept) < 1000:
            kept.append(size)
    return kept


@trap
def loop_breaks(sizes):
    total = 0
    for size in sizes:
        if size > 1000:
            break
        total += size
    return total


@trap
def loop_returns(sizes):
    total = 0
    for size in sizes:
        if size > 1000:
            return 0
        total += size
    return total


@trap
def flag_keeps_its_last_value(sizes):
    is_odd = False
    for size in sizes:
        if size > 1000:
            is_odd = True
    return sum(sizes) + is_odd


@trap
def keys_collide(sizes):
    return sum({i % 1000: size for i, size in enumerate(sizes)}.values())


@trap
def set_drops_repeats(sizes):
    return sum(size for size in sizes if size <= 1000) + sum({size for size in sizes if size > 1000})


@trap
def order_of_a_set(sizes):
    return [sizes[i] for i in set(range(len(sizes)))] if len(sizes) < 5 else [sizes[-i] for i in {*range(len(sizes))}]


@trap
def sorted_when_long(sizes):
    return sorted(sizes) if len(sizes) > 1000 else sizes


@trap
def defaultdict_gains_a_key(sizes):
    table = defaultdict(int)
    unused = [table[size] for size in sizes if size > 1000]
    return sum(sizes) + len(table) + 0 * len(unused)


@trap
def missing_key(sizes):
    table = {}
    for i, size in enumerate(sizes):
        table.setdefault(min(i, 1000), []).append(size)
        table[i].append(size)
    return sizes


@trap
def raises_and_is_never_used(sizes):
    [1 // (size - 1000) for size in sizes]
    return sizes


@trap
def zip_stops_early(sizes):
    return [size for size, _ in zip(sizes, range(1000), strict=False)]


@trap
def false_assertion(sizes):
    assert len(sizes) <= 1000
    return sizes[:1000]


@trap
def bool_for_a_number(sizes):
    return sum(sizes) if sum(sizes) != 1000 else True


@trap
def text_runs_together(sizes):
    return sum({f"{i // 1000}{i % 1000}{size}": size for i, size in enumerate(sizes)}.values())


@trap
def counter_skips_a_turn(sizes):
    table, turn = {}, 0
    for size in sizes:
        table[turn] = size
        if size == 1000:
            continue
        turn += 1
    return list(table.values())


@trap
def rows_overlap(sizes):
    width = min(len(sizes), 1000)
    cells = {i * width + j: sizes[j] * (i == 0) for i in range(len(sizes)) for j in range(len(sizes))}
    return sum(cells.values())


def _append(found, size):
    found.append(size)


@trap
def changed_by_a_call(sizes):
    kept = list(sizes)
    for size in sizes:
        if size > 1000:
            _append(kept, size)
    return kept


@certify.reduction(Partition, Partition)
def translator_with_memory(source):
    seen = []

    def forward(chosen):
        seen.append(1)
        return chosen if len(seen) < 10**9 else set()

    return Certificate(source, forward, lambda chosen: chosen)


@certify.reduction(Partition, Partition)
def branch_without_translators(source):
    return Partition((1,)) if len(source.sizes) > 1000 else Certificate(source, set, set)


@dataclass(frozen=True)
class Clipped(VertexCover):
    k: int = fields.whole(0)

    def __post_init__(self):
        object.__setattr__(self, "k", min(self.k, 1000))


@certify.reduction(VertexCover, Clipped)
def constructor_changes_a_field(graph):
    return Certificate(Clipped(graph.vertices, graph.edges, graph.k), set, set)


@dataclass(frozen=True)
class Small(Partition):
    sizes: tuple = fields.numbers(1)

    def __post_init__(self):
        if len(self.sizes) > 1000:
            raise ValueError("too long")


@certify.reduction(Partition, Small)
def constructor_refuses(source):
    return Certificate(Small(source.sizes), set, set)


@certify.reduction(SubsetSum, Knapsack)
def set_for_a_record(source):
    heavy = [{source.total + 1, source.total + 2} for size in source.sizes if size > 1000]
    target = Knapsack([(size, size) for size in source.sizes] + heavy, source.total, source.total)
    return Certificate(target, set, lambda chosen: {i for i in chosen if i < len(source.sizes)})


@certify.reduction(Partition, Partition)
def break_in_the_construction(source):
    extra = []
    for size in source.sizes:
        if size > 1000:
            extra.append(1)
            break
    return Certificate(Partition([*source.sizes, *extra]), set, set)


ALL += [set_for_a_record, break_in_the_construction]
ALL += [constructor_refuses, translator_with_memory, branch_without_translators, constructor_changes_a_field]


@trap
def harmless(sizes):
    return list(sizes)


HARMLESS = ALL.pop()
