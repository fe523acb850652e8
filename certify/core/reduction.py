"""Reductions, the certificates they emit, and how both compose."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, reduce
from random import Random
from typing import Any, NamedTuple

from certify.core.annotations import signature_of
from certify.core.bounds import Bound
from certify.core.errors import DefinitionError, InvalidInstance, OutsidePrecondition, UsageError, at, defined_at
from certify.core.naming import expression_for
from certify.core.optimization import Optimization, require_objective
from certify.core.preconditions import Skipped, inner_precondition, is_met, is_numbered
from certify.core.problem import Problem, overrides, require_problem_class

Translator = Callable[[Any], Any]


@dataclass(frozen=True)
class Certificate:
    """A target instance, with translators from the source's solutions (`forward`) and back.

    A translator that is left out is not checked, and the report says so. Under an `Optimization`,
    `value` turns the target's optimum into the source's.
    """

    target: Any
    forward: Translator | None = None
    backward: Translator | None = None
    value: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        if self.value is not None and not callable(self.value):
            raise TypeError(f"value must be a function of the target's optimum, not {self.value!r}")
        for name, translator in (("forward", self.forward), ("backward", self.backward)):
            if translator is not None and not callable(translator):
                raise TypeError(f"{name} must be a function of one solution, not {translator!r}")


class MalformedTarget(InvalidInstance):
    """A construction returned something other than an instance of its target problem."""

    def __init__(self, message: str, output: Any = None) -> None:
        super().__init__(message)
        self.output = output


class _Link(NamedTuple):
    """How a chain was made. Unlike its steps, the two halves keep what `named` gave them."""

    first: "Reduction"
    second: "Reduction"
    construct: Callable[..., Any]


@dataclass(frozen=True, eq=False, repr=False)
class Reduction:
    """A construction with its claims. Make one with `reduction`; call it to get a `Certificate`."""

    construct: Callable[..., Any]
    source: type[Problem]
    target: type[Problem]
    _: KW_ONLY
    name: str
    description: str = ""
    precondition: Callable[[Any], Any] | None = None
    size: Mapping[str, Bound] = field(default_factory=dict)
    bijection: bool = False
    randomized: bool = False
    flips: bool = False
    instances: Callable[[int], Iterable[Any]] | None = None
    strategy: Callable[[int], Any] | None = None
    max_size: int | None = None
    parts: tuple["Reduction", ...] = ()
    parsimonious: bool = False
    link: _Link | None = None
    onto: bool = False
    numbered: bool = False

    def __post_init__(self) -> None:
        size: Any = {} if self.size is None else self.size
        if not isinstance(size, Mapping):
            raise UsageError(f"size maps a target measure to its bound, as in {{'edges': 'n**2'}}, not {size!r}")
        object.__setattr__(self, "size", {str(measure): Bound(bound) for measure, bound in size.items()})
        for option in ("precondition", "instances", "strategy"):
            if (value := getattr(self, option)) is not None and not callable(value):
                raise UsageError(f"{option} must be a function, not {value!r}")
        if self.flips and self.optimizes:
            raise UsageError("an Optimization has no answer to flip" + at(defined_at(self.construct)))

    @cached_property
    def optimizes(self) -> bool:
        """Whether its claims speak of optimal solutions."""
        return issubclass(self.source, Optimization)

    @property
    def _halves(self) -> tuple["Reduction", "Reduction"] | None:
        """None also for a chain that was given another construction."""
        return self.link[:2] if self.link and self.link.construct is self.construct else None

    @cached_property
    def keeps_counts(self) -> bool:
        """Whether it claims as many solutions on both sides. In a flipping one, an obstruction stands for one side."""
        halves = self._halves
        if halves and self.bijection and not self.parsimonious and all(half.bijection for half in halves):
            return _counts_compose(*halves)
        return self.bijection or self.parsimonious

    @property
    def steps(self) -> tuple["Reduction", ...]:
        """The reductions that this one is composed of, or itself alone."""
        return self.parts or (self,)

    @property
    def default_max_size(self) -> int:
        return self.source.default_max_size if self.max_size is None else self.max_size

    @property
    def python_name(self) -> str:
        """An expression for this reduction, where its steps are in scope."""
        if "," in self.name:
            names = self.name.replace("-", "_").split(",")
            if [step.name for step in self.parts] == self.name.split(","):
                names = [step.python_name for step in self.parts]
            return f"({' >> '.join(names)})"
        own = getattr(self.construct, "__name__", "")
        return expression_for(self, own if not self.parts and own.isidentifier() else self.name.replace("-", "_"))

    @cached_property
    def bounds(self) -> Mapping[str, Bound]:
        """The size bounds by target measure; for a chain, also those that follow from its steps'."""
        if self._halves is None:
            return self.size
        first, second = self._halves
        composed = {name: bound.after(first.bounds, first.target) for name, bound in second.bounds.items()}
        return {name: bound for name, bound in composed.items() if bound is not None} | dict(self.size)

    @property
    def lost_bounds(self) -> list[str]:
        """The size bounds of a chain's steps that give none for the chain, in words."""
        if self._halves is None:
            return []
        first, second = self._halves
        lost = [
            (second, name) for name, bound in second.bounds.items() if bound.after(first.bounds, first.target) is None
        ]
        if len(lost) == len(second.bounds):
            lost = [(first, name) for name in first.bounds] + lost
        own = [f"{name} of {half.name}" for half, name in lost]
        return first.lost_bounds + second.lost_bounds + own

    def __call__(self, source: Any, random: Random | int = 0, /) -> Certificate:
        """Run the construction. A randomized one draws from `random`, a generator or a seed."""
        if not isinstance(source, self.source):
            raise UsageError(f"{self.name} takes a {self.source.__name__}, not {source!r}")
        if self.numbered and not is_numbered(source):
            message = f"{self.name} takes only the labels 0 to n - 1, in that order" + at(defined_at(self.construct))
            raise Skipped(message, self.name)
        if self.precondition is not None and not is_met(self.precondition, source):
            message = f"the instance is outside the precondition of {self.name}" + at(defined_at(self.precondition))
            raise Skipped(message, self.name)
        try:
            if self.randomized:
                output = self.construct(source, random if isinstance(random, Random) else Random(random))
            else:
                output = self.construct(source)
        except OutsidePrecondition as error:
            if self._halves:  # a chain is about the instances that pass all of its steps
                raise
            raise inner_precondition(error, self.construct) from error
        certificate = output if isinstance(output, Certificate) else Certificate(output)
        if not isinstance(certificate.target, self.target):
            got = "None (is a `return` missing?)" if output is None else repr(certificate.target)
            if self.target.problem_name == "model" and output is not None:
                got += "; Model.of takes another library's model"
            raise MalformedTarget(
                f"expected a {self.target.__name__}, got {got}" + at(defined_at(self.construct)), certificate.target
            )
        if certificate.value is not None and not self.optimizes:
            complaint = f"`value` needs an Optimization as the source, and {self.source.__name__} is none"
            raise DefinitionError(complaint + at(defined_at(self.construct)))
        return certificate

    def then(self, following: "Reduction", /) -> "Reduction":
        """This reduction followed by another; also written `first >> second`."""
        require_reduction(following)
        if not issubclass(self.target, following.source):
            raise UsageError(
                f"cannot compose: {self.name} gives {self.target.__name__}, "
                f"but {following.name} takes {following.source.__name__}"
            )
        if following.optimizes and not self.optimizes:
            raise UsageError(
                f"cannot compose: {self.name} speaks of all solutions of its target, "
                f"but {following.name} keeps only the optimal ones"
            )
        if self.optimizes and (following.flips or (issubclass(self.target, Optimization) and not following.optimizes)):
            raise UsageError(
                f"cannot compose: {self.name} needs optimal solutions, which {following.name} does not keep"
            )

        def construct(source: Any, random: Random | int = 0) -> Certificate:
            first = self(source, random)
            try:
                second = following(first.target, random)
            except Skipped as skip:
                message = f"what {self.name} built is outside the precondition of {skip.name}"
                place = "".join(str(skip).partition("\n")[1:])
                raise Skipped(message + place, skip.name, skip.step + len(self.steps)) from None
            if self.flips or (following.flips and not overrides(following.target, "obstruction")):
                # A witness of "no" would have to pass through a step that translates only solutions.
                return Certificate(second.target)
            return Certificate(
                second.target,
                forward=_in_turn(first.forward, second.forward),
                backward=_in_turn(second.backward, first.backward),
                value=_in_turn(second.value, first.value),
            )

        bijection = self.bijection and following.bijection
        return Reduction(
            construct,
            self.source,
            following.target,
            name=f"{self.name},{following.name}",
            description=", then ".join(step.name for step in self.steps + following.steps),
            bijection=bijection,
            parsimonious=not bijection and _counts_compose(self, following),
            onto=_onto_composes(self, following),
            randomized=self.randomized or following.randomized,
            flips=self.flips != following.flips,
            instances=self.instances,
            strategy=self.strategy,
            max_size=self.max_size,
            parts=self.steps + following.steps,
            link=_Link(self, following, construct),
        )

    __rshift__ = then

    def named(self, name: str, description: str = "", **changes: Any) -> "Reduction":
        """A copy under another name, with any other field changed."""
        return replace(self, name=name, description=description or self.description, **changes)

    def __repr__(self) -> str:
        return f"<reduction {self.name}: {self.source.__name__} to {self.target.__name__}>"


def _counts_compose(first: Reduction, second: Reduction) -> bool:
    """Whether both keep a count, and the one that `first` arrives at is the one that `second` starts from."""

    def obstructions(flips: bool, target: type[Problem]) -> tuple[bool, bool]:
        """For the source and the target, whether it is the obstruction's solutions that are counted."""
        in_target = overrides(target, "obstruction")
        return flips and not in_target, flips and in_target

    start, arrival = obstructions(first.flips, first.target)
    departure, end = obstructions(second.flips, second.target)
    whole = obstructions(first.flips != second.flips, second.target)
    return first.keeps_counts and second.keeps_counts and arrival == departure and (start, end) == whole


def _onto_composes(*halves: Reduction) -> bool:
    """A bijection loses nothing either. A flip leaves no backward translator to check."""
    return any(half.onto for half in halves) and all(
        (half.onto or half.bijection) and not half.flips for half in halves
    )


def _in_turn(first: Translator | None, second: Translator | None) -> Translator | None:
    if first is None or second is None:
        return None
    return lambda solution: second(first(solution))


def require_reduction(reduction: Any) -> None:
    if not isinstance(reduction, Reduction):
        hint = "; decorate it with @certify.reduction(Source, Target)" if callable(reduction) else ""
        name = getattr(reduction, "__name__", repr(reduction))
        raise UsageError(f"{name} is not a reduction{hint}" + at(defined_at(reduction)))


def compose(first: Reduction, /, *rest: Reduction) -> Reduction:
    """The reductions one after another. Translators and size bounds compose with them."""
    require_reduction(first)
    return reduce(Reduction.then, rest, first)


def reduction(
    source: type[Problem],
    target: type[Problem] | None = None,
    /,
    *,
    name: str | None = None,
    precondition: Callable[[Any], Any] | None = None,
    size: Mapping[str, Any] | None = None,
    bijection: bool = False,
    parsimonious: bool = False,
    onto: bool = False,
    randomized: bool = False,
    flips: bool = False,
    numbered: bool = False,
    instances: Callable[[int], Iterable[Any]] | None = None,
    strategy: Callable[[int], Any] | None = None,
    max_size: int | None = None,
) -> Callable[[Callable[..., Any]], Reduction]:
    """Declare a function to be a reduction. It returns a `Certificate`, or the target alone.

    Args:
        name: Defaults to the function's name in kebab case.
        precondition: Says which source instances the claim is about.
        size: Upper bounds on the target's measures, as expressions in the source's.
        bijection: The translators are each other's inverse on solutions. Where one is left out, solutions are counted.
        parsimonious: Both sides have as many solutions.
        onto: Every solution of the source is the backward image of some solution of the target.
        randomized: The function takes a `random.Random` after the source.
        flips: Yes becomes no and no becomes yes; see `Problem.obstruction`.
        numbered: The claim is only for the labels 0 to n - 1, in that order.
        instances: The source instances of each size, in place of `source.instances`.
        strategy: A Hypothesis strategy for each size, in place of `source.strategy`.
        max_size: The bound that `check` uses when it is given none.
    """
    if target is None:
        raise UsageError("write @certify.reduction(Source, Target), with both problems" + at(defined_at(source)))
    require_problem_class(source, "source")
    require_problem_class(target, "target")
    require_objective(source)
    require_objective(target)

    def declare(construct: Callable[..., Any]) -> Reduction:
        try:
            signature_of(construct).bind(*[None] * (2 if randomized else 1))
        except TypeError:
            wanted = "the source and a random generator" if randomized else "one argument, the source"
            raise UsageError(f"the construction must take {wanted}" + at(defined_at(construct))) from None
        return Reduction(
            construct,
            source,
            target,
            name=name or getattr(construct, "__name__", "reduction").replace("_", "-"),
            description=inspect.getdoc(construct) or "",
            precondition=precondition,
            size={} if size is None else size,
            bijection=bijection,
            parsimonious=parsimonious,
            onto=onto,
            randomized=randomized,
            flips=flips,
            numbered=numbered,
            instances=instances,
            strategy=strategy,
            max_size=max_size,
        )

    return declare
