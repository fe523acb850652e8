"""Deciding pinwheel scheduling exactly, for periods of any size."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain, cycle
from math import gcd, lcm

from certify.core.limits import require_buildable
from certify.core.problem import Decision
from certify.core.verdict import Answer
from certify.problems.tuned.pinwheel_states import MAX_JOBS, Kinds, Move, StateGraph

_FIRST_CAP = 64
_MAX_BASES = 64
_MAX_RANKED_STATES = 100_000


def kinds_of(periods: Sequence[int], counts: Sequence[int] | None) -> Kinds:
    tally: Counter[int] = Counter()
    for period, count in zip(periods, counts or [1] * len(periods), strict=True):
        tally[period] += count
    return sorted((+tally).items())


def decide(periods: Sequence[int], counts: Sequence[int], machines: int) -> Decision:
    """A yes holds the cycle, with `machines` job indices to a slot."""
    kinds = kinds_of(periods, counts)
    if not kinds:
        return Decision(Answer.YES, (), method="no jobs")
    if sum(Fraction(count, period) for period, count in kinds) > machines:
        return Decision(Answer.NO, reason={"kind": "density"}, method=f"the density is above {machines}")
    if sum(counts) > MAX_JOBS and (refusal := _crowded_out(kinds, _FIRST_CAP, machines)) is not None:
        return refusal
    require_buildable(max(sum(counts), machines), "entries in a schedule")
    firsts = accumulate(counts, initial=0)
    spans = sorted(zip(periods, firsts, counts, strict=False))
    jobs = [job for _, first, count in spans for job in range(first, first + count)]  # by rising period
    found = _by_halving(kinds, machines)
    if found is not None:
        return Decision(Answer.YES, tuple(jobs[rank] for rank in found), method="rounding periods down")
    # Shortening periods can only find a yes, and dropping jobs only a no. The two meet as the cap grows.
    cap = max(_FIRST_CAP, 2 * len(jobs))
    while True:
        short = [(period, count) for period, count in kinds if period < cap]
        capped = short + ([(cap, len(jobs) - sum(c for _, c in short))] if len(short) < len(kinds) else [])
        if (refusal := _crowded_out(kinds, cap, machines)) is not None:
            return refusal
        if sum(Fraction(count, period) for period, count in capped) <= machines:
            moves = StateGraph(capped, machines).find_cycle()
            if moves is not None:
                ranks = _taking_turns(capped, moves, machines)
                return Decision(Answer.YES, tuple(jobs[rank] for rank in ranks), method="a cycle of states")
        if capped == kinds:
            return _refusal(kinds[-1][0])
        cap = min(4 * cap, kinds[-1][0] + 1)


def _crowded_out(kinds: Kinds, cap: int, machines: int) -> Decision | None:
    """A no, if the jobs with periods below the cap leave no slot for the others."""
    short = [(period, count) for period, count in kinds if period < cap]
    if not 0 < len(short) < len(kinds) or not machines <= sum(count for _, count in short) <= MAX_JOBS:
        return None
    ranks = StateGraph(short, machines).ranks(needs_spare=True, limit=_MAX_RANKED_STATES)
    return None if ranks is None else _refusal(short[-1][0])


def _refusal(longest_period: int) -> Decision:
    """The states are listed only when a certificate asks for them."""
    reason = {"kind": "pinwheel-states", "max_period": longest_period}
    return Decision(Answer.NO, reason=reason, method="a search of all states")


def _by_halving(kinds: Kinds, machines: int) -> list[int] | None:
    """Round each period down to base·2^k. Such jobs fit whenever their density does."""
    shortest = kinds[0][0]
    best: tuple[int, int, list[int]] | None = None
    enough = -(-sum(count for _, count in kinds) // machines)  # slots for a plain round robin
    for base in range(min(shortest, enough), max(0, min(shortest, enough) - _MAX_BASES), -1):
        doublings = [(period // base).bit_length() - 1 for period, _ in kinds]
        for top in range(min(doublings[-1], 24) + 1):
            levels = [min(level, top) for level in doublings]
            if sum(count << (top - level) for (_, count), level in zip(kinds, levels, strict=True)) <= (
                machines * base << top
            ):
                if best is None or base << top < best[0] << best[1]:
                    best = base, top, levels
                break
    if best is None:
        return None
    base, top, levels = best
    lanes = machines * base
    require_buildable(lanes << top, "entries in a schedule")
    entries = [0] * (lanes << top)  # a free entry repeats job 0, which does no harm
    free, level_reached, rank = list(range(lanes)), 0, 0
    for (_, count), level in zip(kinds, levels, strict=True):
        for split in range(level_reached, level):
            free += [place + (lanes << split) for place in free]
        level_reached = level
        for place in free[:count]:
            entries[place :: lanes << level] = [rank] * (1 << (top - level))
            rank += 1
        free = free[count:]
    return entries


def _taking_turns(kinds: Kinds, moves: list[Move], machines: int) -> list[int]:
    """Repeat a cycle of kinds until the jobs of each are back in their first order."""
    uses = Counter(chain.from_iterable(moves))
    repeats = lcm(*(count // gcd(count, uses[kind]) for kind, (_, count) in enumerate(kinds)))
    require_buildable(repeats * len(moves) * machines, "entries in a schedule")
    firsts = accumulate((count for _, count in kinds), initial=0)
    turns: list[Iterator[int]] = [cycle(range(f, f + count)) for f, (_, count) in zip(firsts, kinds, strict=False)]
    return [next(turns[kind]) for _ in range(repeats) for move in moves for kind in move]
