"""Windows scheduling with exact periods.

Unit jobs without migration become partial coding (Jacobs and Longo, Theorems 12 and 25). The other
variants get a density bound and first fit, and with migration a count for every slot.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from certify.core.digits import to_digits
from certify.core.problem import Decision
from certify.problems.tuned import coding
from certify.problems.tuned.coding_kernel import Code
from certify.problems.tuned.period_digits import PeriodDigits
from certify.symbolic import terms
from certify.symbolic.encoding import Encoding
from certify.symbolic.terms import Expr

#: Start times, and machines, in job order.
Schedule = tuple[list[int], list[int]]

_MAX_FIT_STEPS = 2000
MAX_SLOTS = 200_000


class AsCoding:
    """A job is a symbol, and its start time's digits are values. A last attribute is the machine."""

    def __init__(self, periods: Sequence[int], fixed_machines: int) -> None:
        self._periods = periods
        self._digits = PeriodDigits(periods)
        self._positions = {period: self._digits.positions(period) for period in set(periods)}
        self._machine = len(self._digits.ranges)
        extra = (self._machine,) if fixed_machines > 1 else ()
        symbol_of = {period: positions + extra for period, positions in self._positions.items()}
        self.ranges = (*self._digits.ranges, *[fixed_machines] * len(extra))
        self.symbols = [symbol_of[period] for period in periods]

    def schedule(self, codes: Sequence[Code]) -> Schedule:
        starts = []
        for period, code in zip(self._periods, codes, strict=True):
            positions = self._positions[period]
            starts.append(self._digits.time(period, [code.get(i, 0) for i in positions]))
        return starts, [code.get(self._machine, 0) for code in codes]

    def refusal(self, decision: Decision) -> Decision:
        """A no, with its reason restated for jobs: a modulus in place of attributes."""
        if decision.reason is None:
            return decision
        modulus = self._digits.modulus(a for a in decision.reason["attributes"] if a != self._machine)
        reason: dict[str, Any] = {"kind": "density", "members": decision.reason["members"], "modulus": modulus}
        jobs = f"{len(reason['members'])} of the jobs"
        method = (
            f"{jobs} are too dense modulo {to_digits(modulus)}" if modulus > 1 else f"{jobs} cannot share a machine"
        )
        return Decision(decision.answer, reason=reason, method=method)

    def encode(self, starts: Mapping[int, Expr], machines: Mapping[int, Expr], *, shrink: bool) -> Encoding:
        """The formula for the given jobs' start times and machines. Its solution is a `Schedule`."""
        read = {(job, self._machine): machine for job, machine in machines.items()}
        for job, start in starts.items():
            for i in self._positions[self._periods[job]]:
                read[job, i] = terms.mod(terms.div(start, self._digits.places[i]), self.ranges[i])
        encoding = coding.encode(self.ranges, self.symbols, read, shrink=shrink)
        return Encoding(encoding.formula, lambda model: self.schedule(encoding.solution(model)))


def density(periods: Sequence[int], lengths: Sequence[int] | None) -> Fraction:
    jobs = Counter(zip(periods, lengths or [1] * len(periods), strict=True))
    return sum((Fraction(count * length, period) for (period, length), count in jobs.items()), Fraction(0))


def first_fit(periods: Sequence[int], lengths: Sequence[int], machines: int) -> Schedule | None:
    """Jobs with short periods first, each at the earliest time that is free on some machine."""
    starts, machine_of = [0] * len(periods), [0] * len(periods)
    placed: list[list[int]] = [[] for _ in range(min(machines, len(periods)))]

    def earliest(job: int, rivals: list[int]) -> int | None:
        start = 0
        for _ in range(_MAX_FIT_STEPS):
            for rival in rivals:
                common = gcd(periods[job], periods[rival])
                if lengths[job] + lengths[rival] > common:
                    return None
                if not lengths[rival] <= (start - starts[rival]) % common <= common - lengths[job]:
                    start += (starts[rival] + lengths[rival] - start) % common
                    break
            else:
                return start if start < periods[job] else None
        return None

    for job in sorted(range(len(periods)), key=lambda job: (periods[job], -lengths[job])):
        for machine, rivals in enumerate(placed):
            if (start := earliest(job, rivals)) is not None:
                starts[job], machine_of[job] = start, machine
                rivals.append(job)
                break
        else:
            return None
    return starts, machine_of


def least_loaded(periods: Sequence[int], machines: int) -> list[int] | None:
    """With migration: each job where its busiest slot is least busy."""
    if lcm(*periods) > MAX_SLOTS:
        return None
    load, starts = [0] * lcm(*periods), [0] * len(periods)
    for job in sorted(range(len(periods)), key=periods.__getitem__):
        period = periods[job]
        start = starts[job] = min(range(period), key=lambda start: max(load[start::period]))
        load[start::period] = [jobs + 1 for jobs in load[start::period]]
    return starts if max(load) <= machines else None


def slot_counts(periods: Sequence[int], starts: Sequence[Any], machines: int) -> Expr:
    """With migration: no slot holds more jobs than there are machines."""
    runs = [[terms.as_int(terms.eq(start, t)) for t in range(p)] for start, p in zip(starts, periods, strict=True)]
    return terms.and_(
        terms.le(terms.total(job[slot % len(job)] for job in runs), machines) for slot in range(lcm(*periods))
    )
