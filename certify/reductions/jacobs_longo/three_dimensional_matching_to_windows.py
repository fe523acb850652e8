"""A correct reduction in the style of Bar-Noy, Ladner and Tamir's faulty one."""

from math import prod
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.structures.arithmetic import first_primes
from certify.problems.three_dimensional_matching import ThreeDimensionalMatching
from certify.problems.windows_scheduling import WindowsScheduling


@reduction(
    ThreeDimensionalMatching,
    WindowsScheduling,
    size={"jobs": "3 * elements + 2 * triples + 2", "machines": "triples + 1"},
)
def three_dimensional_matching_to_windows(source: ThreeDimensionalMatching) -> Certificate:
    """Each triple gets a prime, and an element is a job whose period is the product of its triples' primes.

    That much is Bar-Noy et al.'s construction, as Jacobs and Longo 2014 report it in Section 4. Here each
    triple is also a job that needs a machine of its own, so only its own elements can join it. Fillers,
    which can join any triple but nothing else, occupy the machines of those left out of the matching.
    Source: our repair.
    """
    triples, holding = source.triples, source.holding()
    fillers = range(len(triples) - source.elements)
    if len(triples) < source.elements:
        return Certificate(WindowsScheduling((1, 1)))
    # From 5 on, so that a triple and its three elements fit.
    primes = iter(first_primes(2 + len(triples) * (1 + len(fillers)))[2:])
    own = {triple: next(primes) for triple in triples}
    shared = {(triple, filler): next(primes) for triple in triples for filler in fillers}
    period: dict[Any, int] = {("triple", t): own[t] * prod(shared[t, f] for f in fillers) for t in triples}
    period |= {element: prod(own[t] for t in its) for element, its in holding.items()}
    period |= {("filler", f): prod(shared[t, f] for t in triples) for f in fillers}
    target = WindowsScheduling(tuple(period.values()), machines=max(len(triples), 1))

    def forward(matching: Any) -> Any:
        """Each triple has its own machine. The elements join the matched triples, and the fillers the others."""
        machine = {triple: i for i, triple in enumerate(triples)}
        matched = [next(machine[t] for t in its if t in matching) for its in holding.values()]
        unmatched_first = sorted(machine.values(), key=lambda i: triples[i] in matching)
        starts = [0 for _ in triples] + [1 + place for place, _ in holding] + [1 for _ in fillers]
        return target.schedule(starts, [*machine.values(), *matched, *(unmatched_first[f] for f in fillers)])

    def backward(schedule: Any) -> Any:
        machine = dict(zip(period, target.starts_and_machines(schedule)[1], strict=True))
        return frozenset(t for t in triples if machine["triple", t] == machine[0, t[0]])

    return Certificate(target, forward, backward)
