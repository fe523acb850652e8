"""What there is to show of one reduction, case by case."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.core.reduction import Reduction
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import Obligation
from certify.proving.kernel.fields import Arbitrary
from certify.proving.kernel.objects import Instance
from certify.proving.kernel.reader import Reader, kinds_to_read
from certify.proving.kernel.spaces import Space
from certify.proving.kernel.terms import Growth, Term
from certify.proving.kernel.values import Bag, Unsupported

MOST_CASES = 32
NO_TRANSLATOR = "has no solution where it has no translator"


@dataclass(frozen=True)
class Instances:
    """Which values of the declared fields a proof is about."""

    problem: type
    #: Labels are 0 to n - 1, in that order.
    numbered: bool = False


@dataclass
class Direction:
    """An arbitrary candidate of one side, and what becomes of it."""

    name: str
    candidate: Bag
    accepted: Term
    #: All that is assumed, where the candidate is a solution.
    hypotheses: tuple[Term, ...]
    image: Bag | None = None
    image_accepted: Term = t.TRUE


@dataclass
class Case:
    """One way through the construction's outermost conditions."""

    reader: Reader
    source: Instance
    #: That an instance is of the declared fields, meets the precondition, and comes this way.
    hypotheses: tuple[Term, ...]
    certificate: Instance
    steps: dict[str, Growth]
    directions: list[Direction] = field(default_factory=list)
    obligations: list[Obligation] = field(default_factory=list)
    #: The candidates that each translator starts from.
    spaces: dict[str, Space] = field(default_factory=dict)
    #: What `measures` gives for a side, and what it takes for that not to raise.
    measures: dict[Instance, tuple[Any, list[Obligation]]] = field(default_factory=dict)

    @property
    def target(self) -> Instance:
        return self.certificate.fields["target"]  # type: ignore[no-any-return]

    def resumed(self, hypotheses: Sequence[Term]) -> Reader:
        """The reader, with just these hypotheses and no obligations yet."""
        self.reader.hypotheses, self.reader.obligations = list(hypotheses), []
        return self.reader

    def space(self, side: Instance) -> Space:
        with self.reader.given(is_barrier=True):
            space = self.reader.call(self.reader.attribute(side, "candidates"))
        if not isinstance(space, Space):
            raise v.refusal("`candidates` that returns", space)
        return space

    def accepts(self, side: Instance, candidate: Bag) -> Term:
        r = self.reader
        with r.given(is_barrier=True):
            return r.answer(r.call(r.attribute(side, "accepts"), r.made(candidate)), "an `accepts`")

    def translated(self, name: str, solution: Bag, space: Space) -> Bag:
        r = self.reader
        with r.given(is_barrier=True):
            r.steps = Growth()
            image = r.call(self.certificate.fields[name], r.made(solution))
            self.steps.setdefault(name, r.steps)
            return space.canonical(r, image, name)

    def read_directions(self) -> None:
        r = self.resumed(self.hypotheses)
        self.spaces = {"forward": self.space(self.source), "backward": self.space(self.target)}
        self.obligations += r.obligations
        sides = {"forward": self.source, "backward": self.target}
        for name, other in (("forward", "backward"), ("backward", "forward")):
            r = self.resumed(self.hypotheses)
            candidate = self.spaces[name].arbitrary(r)
            accepted = self.accepts(sides[name], candidate)
            r.hypotheses.append(accepted)
            direction = Direction(name, candidate, accepted, tuple(r.hypotheses))
            if self.certificate.fields[name] is None:
                side = "source" if name == "forward" else "target"
                r.require(t.FALSE, f"the {side} {NO_TRANSLATOR}")
            else:
                direction.image = self.translated(name, candidate, self.spaces[other])
                direction.image_accepted = self.accepts(sides[other], direction.image)
                r.require(direction.image_accepted, f"{name} gives a solution")
            self.directions.append(direction)
            self.obligations += r.obligations

    def round_trips(self) -> list[Obligation]:
        """That each translator undoes the other. It may be used only once the obligations are proved."""
        found = []
        for there, back in (self.directions, self.directions[::-1]):
            if there.image is not None and back.image is not None:
                r, space = self.resumed([*there.hypotheses, there.image_accepted]), self.spaces[there.name]
                again = self.translated(back.name, there.image, space)
                r.require(space.same(r, there.candidate, again), f"{back.name} undoes {there.name}")
                found += r.obligations
        return found


def cases_of(link: Sequence[Reduction], instances: Instances, prover: Callable[[Obligation], bool]) -> Iterator[Case]:
    """The cases of the last reduction, under the preconditions of all."""
    kinds, decisions = kinds_to_read(instances.problem), list[tuple[str, bool]]()
    for _ in range(MOST_CASES):
        r = Reader(prover, decisions)
        fields: dict[str, Any] = Arbitrary(r, kinds, instances.numbered).fields
        source = Instance(instances.problem, fields)
        r.assume_own_checks(source)
        for step in link:
            r.hypotheses.append(r.admits(step, source))
        r.may_fork, r.steps = True, Growth()
        certificate = r.constructed(link[-1], source)
        r.may_fork = False
        if r.decisions_made < len(r.decisions):
            raise Unsupported("a construction that it reads in two ways")
        case = Case(r, source, tuple(r.hypotheses), certificate, {"construction": r.steps})
        case.obligations += r.obligations
        case.read_directions()
        yield case
        decisions = list(r.decisions)
        while decisions and not decisions[-1][1]:
            decisions.pop()
        if not decisions:
            return
        decisions[-1] = (decisions[-1][0], False)
    raise Unsupported(f"a construction with more than {MOST_CASES} ways through its conditions")
