"""A correct reduction in the style of Bar-Noy, Ladner and Tamir's faulty one."""

from math import prod
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.structures.arithmetic import first_primes
from certify.problems.three_dimensional_matching import ThreeDimensionalMatching
from certify.problems.windows_scheduling import WindowsScheduling
from certify.symbolic.helpers import subset_where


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
        left_out = [i for i, triple in enumerate(triples) if triple not in matching]
        placed = [(0, i) for i in range(len(triples))]
        placed += [
            (1 + place, next(triples.index(t) for t in its if t in matching)) for (place, _), its in holding.items()
        ]
        placed += [(1, i) for i in left_out]
        return target.schedule([start for start, _ in placed], [machine for _, machine in placed])

    def backward(schedule: Any) -> Any:
        machine = dict(zip(period, target.starts_and_machines(schedule)[1], strict=True))
        return subset_where({t: machine["triple", t] == machine[0, t[0]] for t in triples})

    return Certificate(target, forward, backward)
