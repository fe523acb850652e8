"""Declaring lemmas."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from certify.core.errors import DefinitionError, UsageError, at, defined_at
from certify.core.problem import Problem
from certify.proving.lemmas.domains import Domain
from certify.symbolic.helpers import all_of

_EXAMPLE = "@certify.lemma(x=Whole(), m=Whole(1))"


@dataclass(frozen=True)
class HasAnswer:
    """What a lemma's function may return, alone or in a list: that an instance has this answer."""

    instance: Problem
    answer: str


@dataclass(eq=False)
class Lemma:
    """A statement for all values of its variables. Make one with `lemma`."""

    function: Callable[..., Any]
    variables: Mapping[str, Domain]
    given: Callable[..., Any] | None
    witness: Callable[..., Mapping[str, Any]] | None
    assumed: str | None
    steps: Callable[..., None] | None = None

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def title(self) -> str:
        """The first paragraph of the docstring, or else the name."""
        return " ".join((self.function.__doc__ or self.name).strip().split("\n\n")[0].split())

    def proof(self, steps: Callable[..., None]) -> Callable[..., None]:
        """Decorates the proof: a function of a `Proof` and the variables, which takes the steps."""
        self.steps = steps
        return steps

    def applies(self, values: Mapping[str, Any]) -> Any:
        """Whether the values are in their domains and meet the hypothesis."""
        inside = all_of(domain.holds(values[name]) for name, domain in self.variables.items())
        return inside if inside is False or self.given is None else all_of((inside, self._checked(self.given, values)))

    def witnesses(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        found = {} if self.witness is None else call_with(self.witness, values)
        if not self.variables.keys().isdisjoint(found):
            raise DefinitionError(f"a witness of {self.name} has a variable's name" + at(defined_at(self.function)))
        return found

    def concludes(self, values: Mapping[str, Any]) -> Any:
        return self._checked(self.function, {**values, **self.witnesses(values)})

    def _checked(self, function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
        result = call_with(function, values)
        claims = result if type(result) is list else [result]
        # Anything else, such as a tuple or a generator, would be true whatever it held.
        if not isinstance(result, int) and not (
            function is self.function and all(type(c) is HasAnswer for c in claims)
        ):
            raise DefinitionError(f"{self.name} gave {result!r}, not True or False" + at(defined_at(function)))
        return result

    def __repr__(self) -> str:
        return f"<lemma {self.name}>"


def call_with(function: Callable[..., Any], values: Mapping[str, Any], *first: Any) -> Any:
    """Call a function with those of the values that it names."""
    code = function.__code__
    return function(*first, *[values[name] for name in code.co_varnames[len(first) : code.co_argcount]])


def lemma(
    *,
    given: Callable[..., Any] | None = None,
    witness: Callable[..., Mapping[str, Any]] | None = None,
    assumed: str | None = None,
    **variables: Domain,
) -> Callable[[Callable[..., Any]], Lemma]:
    """Declare that a function is true for all values of its variables.

    Args:
        given: The hypothesis, as a function of any of the variables.
        witness: For "there are integers such that": gives the function's remaining arguments by name.
        assumed: The name of a textbook fact. Proofs may use it unproved, and their reports name it.
        variables: Each variable's domain.
    """
    for name, domain in variables.items():
        if not isinstance(domain, Domain):
            raise UsageError(f"{name} needs a domain, as in {_EXAMPLE}, not {domain!r}")

    def declare(function: Callable[..., Any]) -> Lemma:
        for part in (given, witness, None if witness else function):
            unknown = [] if part is None else [p for p in inspect.signature(part).parameters if p not in variables]
            if unknown:
                raise UsageError(f"{unknown[0]!r} has no domain; declare it as in {_EXAMPLE}" + at(defined_at(part)))
        return Lemma(function, variables, given, witness, assumed)

    return declare
