"""Theorem 12 of Jacobs and Longo."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.partial_coding import PartialCoding
from certify.problems.structures.arithmetic import ResidueVectors, relative_prime_factorization
from certify.problems.windows_scheduling import WindowsScheduling


def coding_over(source: WindowsScheduling, factors: Sequence[int]) -> Certificate:
    """The reduction for any relative prime factorization of the periods."""
    vectors = ResidueVectors(factors)
    positions = [vectors.positions(period) for period in source.periods]
    machine = (len(factors),) if source.assigns_machines else ()
    target = PartialCoding(
        ranges=(*factors, *[source.machines for _ in machine]),
        symbols=tuple(own + machine for own in positions),
        arity=source.machines if source.migration else 1,
    )

    def forward(schedule: Any) -> dict[tuple[int, int], Any]:
        starts, machines = source.starts_and_machines(schedule)
        digits = {(job, i): vectors.digit(starts[job], i) for job, own in enumerate(positions) for i in own}
        return digits | {(job, i): machines[job] for job in range(len(positions)) for i in machine}

    def backward(value: Mapping[tuple[int, int], Any]) -> Any:
        starts = [vectors.number(own, [value[job, i] for i in own]) for job, own in enumerate(positions)]
        return source.schedule(starts, [value[job, i] for job in range(len(positions)) for i in machine])

    return Certificate(target, forward, backward)


@reduction(
    WindowsScheduling,
    PartialCoding,
    precondition=lambda source: source.has_unit_jobs,
    bijection=True,
    size={
        "symbols": "jobs",
        "attributes": "jobs * log(max_period, 2) + 1",
        "max_range": "max(max_period, machines, 2)",
    },
)
def windows_to_partial_coding(source: WindowsScheduling) -> Certificate:
    """A factor of the periods is an attribute, a job is a symbol, and a start time's digits are values.

    The factors are a relative prime factorization (Lemma 13, repaired). Without migration, several
    machines are one more attribute (Theorem 25); with it, they are the arity (Theorem 27).
    Source: Jacobs and Longo 2014, Theorem 12.
    """
    return coding_over(source, relative_prime_factorization(source.periods))
