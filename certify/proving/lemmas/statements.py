"""Declaring lemmas."""

import inspect
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from certify.core.annotations import signature_of
from certify.core.errors import DefinitionError, UsageError, at, defined_at
from certify.core.problem import Problem
from certify.proving.lemmas.domains import Domain
from certify.symbolic.helpers import all_of
from certify.symbolic.traced import Traced, pinned

_EXAMPLE = "@certify.lemma(x=Whole(), m=Whole(1))"
_STARRED = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


@dataclass(frozen=True)
class HasAnswer:
    """What a lemma's function may return, alone or in a list: that an instance has this answer."""

    instance: Problem
    answer: str

    def __post_init__(self) -> None:
        if self.answer not in ("yes", "no"):
            raise UsageError(f"HasAnswer takes the answer 'yes' or 'no', not {self.answer!r}")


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
        return getattr(_written(self.function), "__name__", "lemma")

    @property
    def title(self) -> str:
        """The first paragraph of the docstring, or else the name."""
        return " ".join((_written(self.function).__doc__ or self.name).strip().split("\n\n")[0].split())

    def proof(self, steps: Callable[..., None]) -> Callable[..., None]:
        """Decorates the proof: a function of a `Proof` and the variables, which takes the steps."""
        self.steps = steps
        return steps

    def applies(self, values: Mapping[str, Any]) -> Any:
        """Whether the values are in their domains and meet the hypothesis."""
        inside = all_of(domain.holds(values[name]) for name, domain in self.variables.items())
        return inside if inside is False or self.given is None else all_of((inside, self._checked(self.given, values)))

    def witnesses(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        if self.witness is None:
            return {}
        found = call_with(self.witness, values)
        if not isinstance(found, Mapping):
            problem = f"the witness of {self.name} gave {found!r}, not a dict of integers by name"
        elif not self.variables.keys().isdisjoint(found):
            problem = f"a witness of {self.name} has a variable's name"
        else:
            return {name: as_integer(value, f"the witness {name!r}", self.witness) for name, value in found.items()}
        raise DefinitionError(problem + at(defined_at(self.witness)))

    @property
    def witness_names(self) -> list[str]:
        return [name for name in _open_parameters(self.function) if name not in self.variables]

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


def as_integer(value: Any, giver: str, function: Callable[..., Any]) -> Any:
    """A Python integer, from any library's. Proofs take it for one, so even 2.0 is refused."""
    if type(value) in (int, bool, Traced):
        return value
    try:
        return operator.index(pinned(value))
    except TypeError:
        raise DefinitionError(f"{giver} gave {value!r}, not an integer" + at(defined_at(function))) from None


def _written(function: Callable[..., Any]) -> Callable[..., Any]:
    return _written(function.func) if isinstance(function, partial) else function


@lru_cache(maxsize=1024)
def parameters_of(function: Callable[..., Any]) -> tuple[inspect.Parameter, ...]:
    """A wrapper's own parameters, unless it only passes on what it gets."""
    names_its_own = inspect.isfunction(function) and not function.__code__.co_flags & (
        inspect.CO_VARARGS | inspect.CO_VARKEYWORDS
    )
    return tuple(signature_of(function, follow_wrapped=not names_its_own).parameters.values())


def _open_parameters(function: Callable[..., Any]) -> list[str]:
    bound = function.keywords if isinstance(function, partial) else {}
    return [parameter.name for parameter in parameters_of(function) if parameter.name not in bound]


def call_with(function: Callable[..., Any], values: Mapping[str, Any], *first: Any) -> Any:
    """Call a function with those of the values that it names, whatever the kind of parameter."""
    positional, named = list(first), {}
    for parameter in parameters_of(function)[len(first) :]:
        if parameter.kind in _STARRED:
            continue
        value = values.get(parameter.name, parameter.default)
        if value is parameter.empty:
            place = at(defined_at(_written(function)))
            raise DefinitionError(f"{parameter.name!r} is neither a variable nor a witness{place}")
        if parameter.kind == parameter.KEYWORD_ONLY:
            named[parameter.name] = value
        else:
            positional.append(value)
    return function(*positional, **named)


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
        for part in filter(None, (given, witness, function)):
            if any(parameter.kind in _STARRED for parameter in parameters_of(part)):
                raise UsageError("name each variable, in place of * or **" + at(defined_at(_written(part))))
            unknown = [name for name in _open_parameters(part) if name not in variables]
            if unknown and not (witness and part is function):
                place = at(defined_at(_written(part)))
                raise UsageError(f"{unknown[0]!r} has no domain; declare it as in {_EXAMPLE}{place}")
        return Lemma(function, variables, given, witness, assumed)

    return declare
