"""Holding the logical forms to the running code. It also shows that the hypotheses can all be true."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Any

from certify.core.acceptance import accepts
from certify.core.fields.labels import Labels
from certify.core.jsonform import fields_of
from certify.core.preconditions import is_met
from certify.core.reduction import Reduction
from certify.proving.every_size.evaluation import TooLong, World
from certify.proving.every_size.samples import relabelled, swept, with_loops
from certify.proving.kernel.reader import kinds_to_read
from certify.proving.kernel.terms import Symbol
from certify.proving.kernel.theorem import Case, Direction, Instances

_EACH_SIZE, _CANDIDATES, _KEPT = 3, 40, 2
#: Evaluation steps after which no further instance is started, once some solutions have been compared.
_ENOUGH = 500_000


class Mismatch(Exception):
    """A logical form and its code differ. That is a fault in the prover, or the code has hidden state."""


def _numbers(value: Any) -> Iterator[int]:
    if isinstance(value, int):
        yield abs(value)
    elif isinstance(value, tuple | list | Mapping):
        yield len(value)
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from _numbers(item)


def _world(instance: Any, reach: int) -> World:
    def given(symbol: Symbol, arguments: tuple[int, ...]) -> Any:
        with suppress(LookupError, ValueError):
            if min(arguments, default=0) >= 0:
                return symbol.meaning(instance, *arguments)
        return symbol.least or 0

    return World(given, lambda field, place: getattr(instance, field)[place], reach)


class Comparison:
    def __init__(self, steps: Sequence[Reduction], instances: Instances, cases: Sequence[Case]) -> None:
        """`steps` have the preconditions to meet, and the last of them has the construction."""
        self._steps, self._instances, self._cases = steps, instances, cases
        self._random, self._spent = Random(0), 0
        self.counts = Counter[str]()

    def run(self, more: Sequence[Any] = ()) -> None:
        kinds = kinds_to_read(self._instances.problem)
        names = [name for name, kind in kinds.items() if type(kind) is Labels]
        for i, listed in enumerate([*more, *swept(self._steps[-1], self._instances.problem, _EACH_SIZE)]):
            if self._spent > _ENOUGH and self.counts["solutions"]:
                break
            for instance in [listed, *islice(with_loops(listed), i % 2)]:
                if names and not self._instances.numbered:
                    self._compare(relabelled(instance, kinds) if i % 2 else instance)
                elif all(getattr(instance, name) == tuple(range(len(getattr(instance, name)))) for name in names):
                    self._compare(instance)

    def _compare(self, instance: Any) -> None:
        is_inside = all(step.precondition is None or is_met(step.precondition, instance) for step in self._steps)
        built = self._steps[-1](instance) if is_inside else None
        sides = [instance, built.target] if built else [instance]
        world = _world(instance, 2 + max(_numbers([fields_of(side) for side in sides])))
        before = world.steps_left
        with suppress(TooLong):
            taken = [case for case in self._cases if all(world.term(fact, {}) for fact in case.hypotheses)]
            self._agree(world, "the precondition", instance, len(taken), int(is_inside))
            if built and len(taken) == 1:
                self._compare_case(world, taken[0], instance, built)
        self._spent += before - world.steps_left

    def _compare_case(self, world: World, case: Case, instance: Any, built: Any) -> None:
        self._agree(world, "the source", instance, world.value(tuple(case.source.fields.values()), {}), _row(instance))
        self._agree(world, "the target's class", instance, case.target.of, type(built.target))
        target = world.value(tuple(case.target.fields.values()), {})
        if not self._agree(world, "the construction", instance, target, _row(built.target)):
            return
        self.counts["instances"] += 1
        images: list[Any] = []
        for direction, (start, end) in zip(
            case.directions, ((instance, built.target), (built.target, instance)), strict=True
        ):
            space, translate = start.candidates(), getattr(built, direction.name)
            self._agree(world, direction.name, instance, direction.image is None, translate is None)
            tried = [
                space.solution(space.random_coordinates(self._random)) for _ in range(_CANDIDATES * all(space.ranges))
            ]
            judged = [(candidate, accepts(start, space.canonical(candidate))) for candidate in [*images, *tried]]
            rejected, solutions = ([c for c, is_one in judged if is_one == wanted][:_KEPT] for wanted in (False, True))
            for candidate in rejected:
                world.with_solution(candidate)
                self._agree(world, "`accepts`", (start, candidate), world.term(direction.accepted, {}), False)
            if solutions and translate is None:
                raise Mismatch(f"{start!r} has a solution, where the proof says that it has none")
            images = [end.candidates().canonical(translate(space.canonical(solution))) for solution in solutions]
            for solution, image in zip(solutions, images, strict=True):
                self._compare_solution(world, direction, start, solution, (image, accepts(end, image)))

    def _compare_solution(self, world: World, direction: Direction, start: Any, solution: Any, real: Any) -> None:
        world.with_solution(solution)
        point = (start, solution)
        self._agree(world, "the candidates", point, world.value(direction.candidate, {}), solution)
        self._agree(world, "`accepts`", point, all(world.term(fact, {}) for fact in direction.hypotheses), True)
        image = (world.value(direction.image, {}), world.term(direction.image_accepted, {}))
        self.counts["solutions"] += self._agree(world, direction.name, point, image, real)

    def _agree(self, world: World, what: str, point: Any, logical: Any, real: Any) -> bool:
        if logical != real and not world.has_guessed:
            raise Mismatch(f"on {point!r}, the logical form of {what} gives {logical!r}, and the code {real!r}")
        return bool(logical == real)


def _row(instance: Any) -> tuple[Any, ...]:
    return tuple(fields_of(instance).values())
