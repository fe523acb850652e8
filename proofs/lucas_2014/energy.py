"""Hamiltonians as the paper writes them: sums of weighted products of linear forms in bits."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from certify import Model


@dataclass(frozen=True)
class Linear:
    """A constant, plus a multiple of each of some bits."""

    constant: int
    bits: Mapping[str, int]

    def __add__(self, other: "Linear | int") -> "Linear":
        if isinstance(other, int):
            return Linear(self.constant + other, self.bits)
        both = {name: self.bits.get(name, 0) + other.bits.get(name, 0) for name in {**self.bits, **other.bits}}
        return Linear(self.constant + other.constant, both)

    def __rmul__(self, factor: int) -> "Linear":
        return Linear(factor * self.constant, {name: factor * weight for name, weight in self.bits.items()})

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + -1 * other

    def __rsub__(self, other: int) -> "Linear":
        return -1 * self + other

    def at(self, state: "State") -> int:
        return self.constant + sum(weight * state[name] for name, weight in self.bits.items())


State = Mapping[str, int]
#: A weight, and then the linear forms that it multiplies.
Term = tuple[Any, ...]
ZERO = Linear(0, {})


def bit(letter: str, *indices: Any) -> Linear:
    return Linear(0, {f"{letter}[{','.join(map(str, indices))}]": 1})


def x(*indices: Any) -> Linear:
    return bit("x", *indices)


def y(*indices: Any) -> Linear:
    return bit("y", *indices)


def spin(index: Any) -> Linear:
    """Equation 12."""
    return 2 * x(index) - 1


def total(forms: Iterable[Linear]) -> Linear:
    return sum(forms, ZERO)


def square(weight: Any, form: Linear) -> Term:
    return weight, form, form


def counter(most: int, *name: Any, least: int = 1, log: bool = False) -> tuple[Linear, Linear]:
    """The sums of n·yₙ and of yₙ for n from `least` to `most`. With `log`, Equation 20 replaces the first."""
    top = most.bit_length() - 1
    logarithmic = [*(2**n for n in range(top)), most + 1 - 2**top] if most else []
    weights = dict(enumerate(logarithmic)) if log else {n: n for n in range(least, most + 1)}
    return total(w * bit("count", *name, n) for n, w in weights.items()), total(bit("count", *name, n) for n in weights)


def bits_of(terms: Sequence[Term]) -> list[str]:
    """In the order of their first use."""
    return list(dict.fromkeys(name for _, *forms in terms for form in forms for name in form.bits))


def energy_of(terms: Sequence[Term], ones: Iterable[str]) -> Any:
    state = Counter(ones)
    return sum(weight * math.prod(form.at(state) for form in forms) for weight, *forms in terms)


def model_of(terms: Sequence[Term]) -> Model:
    """The terms multiplied out."""
    cost: Counter[frozenset[str]] = Counter()
    for weight, *forms in terms:
        parts = [[*form.bits.items(), *[("", form.constant)] * bool(form.constant)] for form in forms]
        for picked in product(*parts):
            cost[frozenset(name for name, _ in picked if name)] += weight * math.prod(w for _, w in picked)
    return Model(dict.fromkeys(bits_of(terms), "binary"), cost=[(weight, *names) for names, weight in cost.items()])
