"""Reasons for a no that can be read off the instance. Each returns what it has shown."""

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import chain, combinations, combinations_with_replacement
from math import gcd, prod
from typing import Any

from certify.evidence.verifier.findings import indices, require, whole_numbers
from certify.problems.coloring import Coloring
from certify.problems.partial_coding import BinaryPartialCoding, PartialCoding
from certify.problems.pinwheel import Pinwheel
from certify.problems.windows_scheduling import WindowsScheduling

Reason = Mapping[str, Any]


def loop(graph: Coloring, reason: Reason) -> str:
    (vertex,) = indices([reason["vertex"]], len(graph.vertices))
    require((vertex, vertex) in graph.numbered_edges, "that vertex has no loop")
    return "a vertex is joined to itself"


def clique_members(graph: Coloring, members: Any) -> list[int]:
    vertices, edges = sorted(indices(members, len(graph.vertices))), set(graph.numbered_edges)
    require(all(pair in edges for pair in combinations(vertices, 2)), "those vertices are no clique")
    return vertices


def clique(graph: Coloring, reason: Reason) -> str:
    size = len(clique_members(graph, reason["members"]))
    require(size > graph.colors, "the clique is no larger than the number of colours")
    return f"a clique of {size} vertices needs more than {graph.colors} colours"


def coding_density(coding: PartialCoding, reason: Reason) -> str:
    """If some symbols share only these attributes, each takes up its own part of the codes on them."""
    kinds = Counter(frozenset(coding.symbols[s]) for s in indices(reason["members"], len(coding.symbols)))
    attributes = set(indices(reason["attributes"], len(coding.ranges)))
    holders = Counter(a for kind, copies in kinds.items() for a in kind for _ in range(min(copies, 2)))
    require(all(a in attributes for a, number in holders.items() if number > 1), "the symbols share other attributes")
    share = sum(Fraction(copies, prod(coding.ranges[a] for a in kind & attributes)) for kind, copies in kinds.items())
    require(share > coding.arity, "the symbols' density is not too high")
    return f"{kinds.total()} symbols need more codes than their shared attributes have"


def windows_density(schedule: WindowsScheduling, reason: Reason) -> str:
    """If some jobs' pairwise gcds divide the modulus, jobs that overlap modulo it do collide."""
    (modulus,) = whole_numbers([reason["modulus"]])
    jobs = indices(reason["members"], len(schedule.periods))
    kinds = Counter((schedule.periods[j], schedule.lengths[j] if schedule.lengths else 1) for j in jobs)
    shared = [p for (p, _), copies in kinds.items() if copies > 1]
    outside = [p for p, _ in kinds if modulus < 1 or modulus % p]
    require(modulus >= 1, "the modulus must be positive")
    require(
        all(modulus % common == 0 for common in chain(shared, (gcd(p, q) for p, q in combinations(outside, 2)))),
        "a gcd does not divide the modulus",
    )
    share = sum(copies * min(Fraction(length, gcd(p, modulus)), Fraction(1)) for (p, length), copies in kinds.items())
    require(share > schedule.machines, "the jobs' density is not too high")
    return f"{len(jobs)} jobs have a density above {schedule.machines} on the slots that they share"


def overlong_job(schedule: WindowsScheduling, reason: Reason) -> str:
    require(any(map(operator.gt, schedule.lengths or (), schedule.periods)), "no job is longer than its period")
    return "a job is longer than its period"


def pinwheel_density(wheel: Pinwheel, reason: Reason) -> str:
    share = sum(map(Fraction, wheel.counts or [1] * len(wheel.periods), wheel.periods))
    require(share > wheel.machines, "the density is not too high")
    return f"the density is above {wheel.machines}"


def pinwheel_states(wheel: Pinwheel, reason: Reason) -> str:
    """Ranked states that no schedule can leave, and in which none can go on for ever.

    A state gives each job up to `max_period`, by rising period, the slots that it can still wait; equal
    periods have the most urgent first, and running that one first loses nothing. If longer jobs exist,
    the rank must fall whenever a machine is left to them, and never rise. Otherwise it must always fall.
    """
    (longest,) = whole_numbers([reason["max_period"]])
    tally: Counter[int] = Counter()
    for period, copies in zip(wheel.periods, wheel.counts or [1] * len(wheel.periods), strict=True):
        tally[period] += copies if period <= longest else 0
    rank = {tuple(row[1:]): row[0] for row in map(whole_numbers, reason["states"])}
    require(rank and all(len(state) == tally.total() for state in rank), "the states do not fit the jobs")
    periods = sorted(tally.elements())
    require(tuple(p - 1 for p in periods) in rank, "the first state is missing")
    others_wait = tally.total() < wheel.job_count
    moves = [(busy, falls) for busy, falls in ((wheel.machines, not others_wait), (wheel.machines - 1, True))][
        : 1 + others_wait
    ]
    spans = {p: (periods.index(p), periods.index(p) + tally[p]) for p in dict.fromkeys(periods)}
    for busy, must_fall in moves:
        for running in combinations_with_replacement(spans, min(busy, len(periods))):
            if all(running.count(p) <= tally[p] for p in running):
                for state, own in rank.items():
                    following = list(state)
                    for period in running:
                        start, end = spans[period]
                        following[start:end] = [*following[start + 1 : end], period]
                    if min(following, default=1) > 0:
                        after = rank.get(tuple([slack - 1 for slack in following]))
                        require(after is not None, "the states are not closed under the moves")
                        require(after <= own - must_fall, "a rank does not fall where it must")  # type: ignore[operator]
    return f"a closed set of {len(rank):,} states holds no cycle that serves every job"


#: By exact class, since a subclass may mean another problem.
STRUCTURAL: dict[tuple[type, str], Callable[[Any, Reason], str]] = {
    (Coloring, "loop"): loop,
    (Coloring, "clique"): clique,
    (PartialCoding, "density"): coding_density,
    (BinaryPartialCoding, "density"): coding_density,
    (WindowsScheduling, "density"): windows_density,
    (WindowsScheduling, "overlong-job"): overlong_job,
    (Pinwheel, "density"): pinwheel_density,
    (Pinwheel, "pinwheel-states"): pinwheel_states,
}
