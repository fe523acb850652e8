"""Conditions on a Hamiltonian's weights, and the few weights that stand for all that meet one.

A condition allows the sums of positive multiples of some rays, and H is linear in its weights. So if some state is
lowest at every ray, the ground states at any such sum are the states that are: the same at every sum.
Likewise, if no state is below 0 at any ray, the states of energy 0 are the same at every sum.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from proofs.lucas_2014.energy import Term, energy_of, model_of
from proofs.lucas_2014.ground_states import ground_states, state_below

#: (A, B) or (A, B, C).
Weights = tuple[int, ...]
Hamiltonian = Callable[[Weights], Sequence[Term]]


@dataclass(frozen=True)
class Condition:
    text: str
    rays: Callable[[Any], list[Weights]]
    #: Whether the first of two rays is itself allowed, as under ≥.
    closed: bool = False


def above(text: str, ratio: Callable[[Any], Any], closed: bool = False) -> Condition:
    """A/B > `ratio(instance)`, or ≥ if it is `closed`."""
    return Condition(text, lambda instance: [Fraction(ratio(instance)).as_integer_ratio(), (1, 0)], closed)


ANY_A = Condition("A > 0", lambda instance: [(3, 0)])
ANY_A_AND_B = above("A > 0 and B > 0", lambda instance: 0)
A_OVER_B = above("A > B", lambda instance: 1)


def added(*weights: Weights) -> Weights:
    return tuple(map(sum, zip(*weights, strict=True)))


def typical(rays: Sequence[Weights]) -> Weights:
    """Allowed weights close to the first ray, where a fault is likeliest to show."""
    return added(*rays, *[rays[0]] * (99 if rays[1:] else 0))


def turns(hamiltonian: Hamiltonian, rays: Sequence[Weights], optimizes: bool) -> list[Weights]:
    """Allowed weights where H behaves otherwise than at the typical ones. If there are none, those stand for all."""
    inside = typical(rays)
    terms = hamiltonian(inside)
    _require_linear(hamiltonian, rays)
    if len(rays) == 1:
        return []
    lowest = ground_states(terms).states[0] if optimizes else None

    def level(terms: Sequence[Term]) -> Any:
        return 0 if lowest is None else energy_of(terms, lowest)

    found = []
    for ray in rays:
        extreme = hamiltonian(ray)
        rival = state_below(extreme, level(extreme))
        if rival is not None:
            lag, gain = energy_of(terms, rival) - level(terms), level(extreme) - energy_of(extreme, rival)
            found.append(added(inside, *[ray] * max(1, lag // gain + 1)))
    return found


def _require_linear(hamiltonian: Hamiltonian, rays: Sequence[Weights]) -> None:
    """A test and no proof: at small, typical and huge weights, H is the same sum of its values at the rays."""
    at_rays, rest = list(map(hamiltonian, rays)), [1] * len(rays[1:])
    for multiples in ([2, *rest], [100, *rest], [10**30 + 7 * i for i in range(len(rays))]):
        weights = added(*(tuple(m * w for w in ray) for m, ray in zip(multiples, rays, strict=True)))
        less = [(-m * w, *forms) for m, terms in zip(multiples, at_rays, strict=True) for w, *forms in terms]
        if any(weight for weight, *_ in model_of([*hamiltonian(weights), *less]).cost):
            raise ValueError("the Hamiltonian is not linear in its weights")
