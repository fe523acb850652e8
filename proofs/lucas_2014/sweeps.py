"""From a Hamiltonian, a condition on its weights and a family of instances to a check of all ground states."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from certify import (
    Certificate,
    CertifyError,
    Check,
    Model,
    Optimization,
    Outcome,
    Problem,
    Report,
    Verdict,
    check,
    reduction,
)
from certify.problems import problem_named
from proofs.lucas_2014 import problems
from proofs.lucas_2014.energy import Linear, State, Term, bits_of, model_of
from proofs.lucas_2014.families import Family
from proofs.lucas_2014.ground_states import GroundStates, ground_states
from proofs.lucas_2014.weights import Condition, Weights, added, turns, typical

_MOST_TABLED_BITS = 16


@dataclass(frozen=True)
class Weighted(Problem):
    """An instance together with the weights of its Hamiltonian."""

    instance: Any
    A: int
    B: int
    C: int = 0

    @property
    def weights(self) -> Weights:
        return (self.A, self.B, self.C) if self.C else (self.A, self.B)

    def candidates(self) -> Any:
        return self.instance.candidates()

    def accepts(self, solution: Any) -> Any:
        return self.instance.accepts(solution)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"instance": self.instance.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any], /) -> Self:
        name = data["instance"]["problem"]
        own = {kind.problem_name: kind for kind in vars(problems).values() if hasattr(kind, "problem_name")}
        kind = own.get(name) or problem_named(name)
        return cls(kind.from_json(data["instance"]), data["A"], data["B"], data["C"])


@dataclass(frozen=True)
class WeightedMinimum(Weighted, Optimization):
    def objective(self, solution: Any) -> Any:
        return self.instance.objective(solution)


@dataclass(frozen=True)
class WeightedMaximum(WeightedMinimum):
    maximize = True


@dataclass(frozen=True)
class Ising:
    """A Hamiltonian, how to `read` a solution off a state, and the optimum that a ground energy stands for."""

    terms: list[Term]
    read: Callable[[State], Any]
    value: Callable[[Any], Any] | None = None


def chosen(state: State, options: Iterable[tuple[Any, Linear]]) -> frozenset[Any]:
    """The options whose bit is 1."""
    return frozenset(option for option, form in options if form.at(state))


def only(state: State, options: Iterable[tuple[Any, Linear]]) -> Any:
    found = chosen(state, options)
    if len(found) != 1:
        raise ValueError(f"{len(found)} bits are set where the state should have exactly one")
    return next(iter(found))


def _as_model(ising: Ising) -> Certificate:
    return Certificate(model_of(ising.terms), backward=ising.read, value=ising.value)


def _as_ground_states(ising: Ising) -> Certificate:
    ground = ground_states(ising.terms)
    return Certificate(ground, backward=lambda at: ising.read(Counter(ground.states[at[0]])), value=ising.value)


def _zero_states(ising: Ising) -> Certificate:
    """A yes must have ground energy 0 with a solution in each ground state, and a no must have more."""
    model = model_of(ising.terms)

    def read(state: State) -> Any:
        if model.objective(state) < 0:
            raise ValueError("the state has negative energy")
        return ising.read(state)

    return Certificate(Model.of(model, at_most=0), backward=read)


class _Sweep:
    """One Hamiltonian on the feasible instances of a family, up to a bound."""

    def __init__(
        self, name: str, build: Callable[..., Ising], family: Family, condition: Condition, bound: int
    ) -> None:
        self.name, self.build, self.family, self.condition, self.bound = name, build, family, condition, bound
        first = next((one for n in range(bound + 1) for one in family(n)), None)
        if first is None:
            raise CertifyError(f"the family of {name} has no instance up to size {bound}")
        self.optimizes = isinstance(first, Optimization)
        self.source = Weighted if not self.optimizes else WeightedMaximum if first.maximize else WeightedMinimum
        self.listed = [
            [one for one in family(n) if not self.optimizes or any(map(one.accepts, one.candidates()))]
            for n in range(bound + 1)
        ]
        self.is_large = self.optimizes and any(
            len(bits_of(self.usual(one).terms)) > _MOST_TABLED_BITS for one in self.listed[-1]
        )

    def usual(self, instance: Any) -> Ising:
        return self.build(instance, *typical(self.condition.rays(instance)))

    def first_weights(self, instance: Any) -> list[Weights]:
        rays = self.condition.rays(instance)
        boundary = [rays[0]] if self.condition.closed and all(rays[0]) else []
        # A declared value is linear in the energy, so as many points as there are rays fix it.
        for_value = [added(*rays, ray) for ray in rays[1:]] if self.usual(instance).value else []
        return [*boundary, typical(rays), *for_value]

    def turns(self, instance: Any) -> list[Weights]:
        return turns(
            lambda weights: self.build(instance, *weights).terms, self.condition.rays(instance), self.optimizes
        )

    def check(self, weights: Callable[[Any], list[Weights]]) -> Report:
        def instances(n: int) -> Iterator[Weighted]:
            return (self.source(one, *each) for one in self.listed[n] for each in weights(one))

        instances.__doc__ = self.family.__doc__
        certificate = _as_ground_states if self.is_large else _as_model if self.optimizes else _zero_states
        declare = reduction(self.source, GroundStates if self.is_large else Model, name=self.name, instances=instances)
        subject = declare(lambda given: certificate(self.build(given.instance, *given.weights)))
        return check(subject, max_size=self.bound, examples=0, fail_fast=True, step_timeout=300)

    def outcome(self, title: str) -> Outcome:
        outcome, allowed = Outcome.of(title, self.check(self.first_weights)), self.condition.text
        notes = ["The ground states were listed by the audit's own branch and bound."] * self.is_large
        if outcome.verdict == Verdict.VERIFIED:
            others = {one: self.turns(one) for of_size in self.listed for one in of_size}
            if not any(others.values()):
                notes.append(f"On each instance, the weights that were checked stand for all with {allowed}.")
                notes.append("That takes H to be linear in its weights, which was tested at three of them.")
            elif outcome := Outcome.of(title, self.check(lambda one: [*self.first_weights(one), *others[one]])):
                outcome = replace(outcome, verdict=Verdict.TESTED)
                notes.append(f"The ground states change with the weights, and only some with {allowed} were tried.")
        return replace(outcome, notes=[*outcome.notes, *notes])


def sweep(
    title: str,
    hamiltonian: Callable[..., Ising],
    family: Family,
    condition: Condition,
    size: int,
    deep_size: int | None = None,
    **reading: Any,
) -> Check:
    """Checks `hamiltonian(instance, *weights, **reading)` on a family, for all weights that meet the condition."""
    name, build = hamiltonian.__name__.replace("_", "-"), partial(hamiltonian, **reading)
    return Check(
        lambda deep: _Sweep(name, build, family, condition, deep_size if deep and deep_size else size).outcome(title),
        title,
    )
