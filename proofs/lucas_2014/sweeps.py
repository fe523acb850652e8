"""From a Hamiltonian, a condition on its weights and a family of instances to a check of all ground states."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from certify import Certificate, Check, Model, Optimization, Outcome, Problem, check, reduction
from certify.problems import problem_named
from proofs.lucas_2014 import problems
from proofs.lucas_2014.energy import Linear, State, Term, bits_of, model_of
from proofs.lucas_2014.ground_states import GroundStates, ground_states

_MOST_TABLED_BITS = 16


@dataclass(frozen=True)
class Weighted(Problem):
    """An instance together with the weights of its Hamiltonian."""

    instance: Any
    A: int
    B: int
    C: int = 0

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


@dataclass(frozen=True)
class Condition:
    """A/B must exceed `ratio(instance)`, or only reach it if the condition is not `strict`."""

    text: str
    ratio: Callable[[Any], Any]
    strict: bool = True

    def weights(self, instance: Any, deep: bool) -> list[tuple[int, ...]]:
        def least(b: int) -> int:
            bound = self.ratio(instance) * b
            return max(1, math.floor(bound) + 1 if self.strict else math.ceil(bound))

        return [(least(100), 100), (10 * least(1), 1), *[(least(1), 1)] * deep]

    def covered(self, deep: bool) -> str:
        return (
            f"Weights for {self.text}: B = 100 with the least whole A, and B = 1 with "
            f"{'the least whole A and ' * deep}ten times the least whole A."
        )


@dataclass(frozen=True)
class Listed:
    """Weights (A, B) or (A, B, C) that are given outright."""

    text: str
    of: Callable[[Any], Iterable[tuple[int, ...]]]

    def weights(self, instance: Any, deep: bool) -> list[tuple[int, ...]]:
        return list(self.of(instance))

    def covered(self, deep: bool) -> str:
        return f"Weights: {self.text}."


ANY_A = Listed("A = 3, as the only weight just scales H", lambda instance: [(3, 0)])
ANY_A_AND_B = Listed("(A, B) = (1, 100) and (100, 1)", lambda instance: [(1, 100), (100, 1)])
A_OVER_B = Condition("A > B", lambda instance: 1)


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


def sweep(
    title: str,
    hamiltonian: Callable[..., Ising],
    family: Callable[[int], Iterable[Any]],
    condition: Condition | Listed,
    size: int,
    deep_size: int | None = None,
    **reading: Any,
) -> Check:
    """Checks `hamiltonian(instance, A, B, **reading)` on a family. An optimisation needs a feasible instance."""

    def run(deep: bool) -> Outcome:
        bound = deep_size if deep and deep_size else size
        first = next(one for n in range(bound + 1) for one in family(n))
        optimizes = isinstance(first, Optimization)
        source = Weighted if not optimizes else WeightedMaximum if first.maximize else WeightedMinimum

        def instances(n: int) -> Iterator[Weighted]:
            for instance in family(n):
                if not optimizes or any(map(instance.accepts, instance.candidates())):
                    yield from (source(instance, *weights) for weights in condition.weights(instance, deep))

        def build(given: Weighted) -> Ising:
            return hamiltonian(given.instance, given.A, given.B, *[given.C] * bool(given.C), **reading)

        is_large = optimizes and any(len(bits_of(build(one).terms)) > _MOST_TABLED_BITS for one in instances(bound))
        certificate = _as_ground_states if is_large else _as_model if optimizes else _zero_states
        instances.__doc__ = family.__doc__
        name = hamiltonian.__name__.replace("_", "-")
        declare = reduction(source, GroundStates if is_large else Model, name=name, instances=instances)
        subject = declare(lambda given: certificate(build(given)))
        outcome = Outcome.of(title, check(subject, max_size=bound, examples=0, fail_fast=True, step_timeout=300))
        method = ["The ground states were listed by the audit's own branch and bound."] * is_large
        return replace(outcome, notes=[*outcome.notes, condition.covered(deep), *method])

    return Check(run, title)
