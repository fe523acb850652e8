"""Where the code stands: its enclosing loops and conditions, what it must show, and what it may change.

A loop's body is read once, for an arbitrary turn. That is exact as long as no turn sees what another did.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from certify.proving.kernel import terms as t
from certify.proving.kernel.scripts import Script
from certify.proving.kernel.symbols import Symbols
from certify.proving.kernel.terms import FALSE, TRUE, Growth, Term
from certify.proving.kernel.values import Bag, Choice, Part, Unsupported, bag, size_of, substituted

Place = tuple[str, int]
ASSERTION, SIZE = "the assertion holds", "the size bound holds"
UNREACHED = "this `raise` is never reached"
CARRIED = "write what each turn needs as a function of the loop's own variables, as with `enumerate`"


class Obligation(NamedTuple):
    claim: str
    where: tuple[Place, ...]
    hypotheses: tuple[Term, ...]
    goal: Term


@dataclass(eq=False)
class Loop:
    start: int
    reads: set["Cell"] = field(default_factory=set)
    #: How each collection is changed. Changes of one mode can be made in any order.
    writes: dict["Cell", Any] = field(default_factory=dict)


@dataclass(eq=False)
class Frame:
    part: Part
    loop: Loop | None = None
    #: Code under it may run later or again, so it may change nothing from outside.
    is_barrier: bool = False


@dataclass(eq=False)
class Variable:
    value: Any
    version: int = 0


@dataclass(eq=False)
class Cell:
    """A list, set or dict that code can change."""

    content: Bag
    frames: tuple[Frame, ...]
    born: int
    version: int = 0
    #: Set once a copy stands for it somewhere, which a change would miss.
    is_shared: bool = False
    #: Whether nothing else refers to the lists and sets in it, nor is one of them in it twice.
    owns_entries: bool = False
    #: Additions to entries, as (key, addition), that `content` does not show yet.
    pending: list[Part] = field(default_factory=list)
    #: The value of a missing key, if all keys came about by being asked for.
    default: Any = None
    #: For a `defaultdict`: whether it was "probed" for a key, which adds that key, and whether it was "listed".
    uses: set[str] | None = None

    @property
    def kind(self) -> str:
        return self.content.kind


@dataclass(eq=False)
class Lazy:
    """An iterator, or a view of a dict. It is worked out at once, so what it read must stay as it was."""

    content: Bag
    frames: tuple[Frame, ...]
    versions: dict[Cell | Variable, int]
    kind: str = "generator"
    is_used: bool = False


class Context:
    def __init__(self, prover: Callable[[Obligation], bool], decisions: Sequence[tuple[str, bool]]) -> None:
        self.symbols, self.frames, self.clock = Symbols(), list[Frame](), count(1)
        self.hypotheses: list[Term] = []
        self.obligations: list[Obligation] = []
        self.where: list[Place] = []
        #: Collections by their length, so that `range(len(x))` can run over x.
        self.lengths: dict[Term, Bag] = {}
        self.steps = Growth()
        #: The construction is read once for each way through its outermost conditions.
        self.decisions, self.may_fork, self.decisions_made = list(decisions), False, 0
        self._prover, self._watches = prover, list[set[Cell | Variable]]()

    # Logic.

    def here(self, frames: Sequence[Frame] | None = None) -> Part:
        """The turns of these frames, as one part."""
        found = Part((), TRUE, None)
        for frame in self.frames if frames is None else frames:
            found = found.around(frame.part)
        return found

    def obligation(self, condition: Term, claim: str) -> Obligation:
        here = self.here()
        goal = t.for_all(here.variables, t.implies(here.guard, condition))
        return Obligation(claim, tuple(self.where), tuple(self.hypotheses), goal)

    def require(self, condition: Term, claim: str, *, then_use: bool = False) -> None:
        obligation = self.obligation(condition, claim)
        if obligation.goal is not TRUE:
            self.obligations.append(obligation)
            self.hypotheses += [obligation.goal] * then_use

    def knows(self, condition: Term) -> bool:
        """Whether a short search proves it here. If so, it joins the obligations."""
        obligation = self.obligation(condition, "a simplification is valid")
        if obligation.goal is TRUE or not self._prover(obligation):
            return obligation.goal is TRUE
        self.obligations.append(obligation)
        return True

    def decided(self, condition: Term) -> Term:
        """True or false where the proof splits into cases, and else the condition."""
        if condition is TRUE or condition is FALSE or self.frames or not self.may_fork:
            return condition
        for outcome, result in ((condition, TRUE), (t.negated(condition), FALSE)):
            if self.knows(outcome):
                return result
        text = Script([condition]).text
        if self.decisions_made == len(self.decisions):
            self.decisions.append((text, True))
        earlier, taken = self.decisions[self.decisions_made]
        self.decisions_made += 1
        if earlier != text:
            raise Unsupported("a construction that it reads in two ways")
        self.hypotheses.append(condition if taken else t.negated(condition))
        return TRUE if taken else FALSE

    def charge(self, size: Growth) -> None:
        self.steps = t.largest([self.steps, self.here().size.times(size)])

    # Frames.

    @contextmanager
    def inside(self, part: Part, loop: Loop | None = None, *, is_barrier: bool = False) -> Iterator[None]:
        self.frames.append(Frame(part, loop, is_barrier))
        self.charge(Growth())
        try:
            yield
        finally:
            self.frames.pop()

    def given(self, condition: Term = TRUE, *, is_barrier: bool = False) -> Any:
        return self.inside(Part((), condition, None), is_barrier=is_barrier)

    def since(self, frames: Sequence[Frame]) -> list[Frame]:
        """The present frames that are not among these."""
        if any(frame.part.variables and frame not in self.frames for frame in frames):
            raise Unsupported("a value that outlives the turn of the loop that made it")
        return [frame for frame in self.frames if frame not in frames]

    def expanded(self, kind: str, source: Bag, function: Callable[[Any], Bag]) -> Bag:
        """What the function gives for each entry, one after another. It may change nothing."""
        parts = []
        for part in source.opened():
            with self.inside(part, is_barrier=True):
                parts += [part.around(inner) for inner in function(part.value).opened()]
        return bag(kind, parts)

    def mapped(self, kind: str, source: Bag, function: Callable[[Any], Any]) -> Bag:
        return self.expanded(kind, source, lambda value: bag(kind, [Part((), TRUE, self.frozen(function(value)))]))

    # State.

    def cell(self, content: Bag) -> Cell:
        self.charge(size_of(content))
        parts = tuple(part.after(t.ZERO) for part in content.parts)
        return Cell(Bag(content.kind, parts, content.is_distinct), tuple(self.frames), next(self.clock))

    def note_read(self, thing: Cell | Variable) -> None:
        for watch in self._watches:
            watch.add(thing)
        if isinstance(thing, Cell):
            for frame in self.since(thing.frames):
                if frame.loop:
                    frame.loop.reads.add(thing)

    def note_write(self, cell: Cell, mode: Any) -> Part:
        """The turns in which a change is made, in their order."""
        frames = self.since(cell.frames)
        if cell.is_shared:
            raise Unsupported(f"a change to a {cell.kind} that is also kept elsewhere", "finish it before storing it")
        if any(frame.is_barrier for frame in frames):
            raise Unsupported(f"a translator or comprehension that changes an outer {cell.kind}", "change a copy")
        if any(frame.loop and frame.loop.writes.setdefault(cell, mode) != mode for frame in frames):
            raise Unsupported(f"a loop that changes one {cell.kind} in two ways", "use a loop for each")
        cell.version += 1
        return self.here(frames).around(Part((), TRUE, None, (t.number(next(self.clock)),)))

    @contextmanager
    def watching(self) -> Iterator[dict[Cell | Variable, int]]:
        """Gives, once the block is over, the version of everything that it read."""
        versions: dict[Cell | Variable, int] = {}
        self._watches.append(set())
        try:
            yield versions
        finally:
            versions.update({thing: thing.version for thing in self._watches.pop()})

    def lazily(self, make: Callable[[], Bag], kind: str = "generator") -> Lazy:
        with self.watching() as versions:
            content = make()
        return Lazy(content, tuple(self.frames), versions, kind)

    def consumed(self, lazy: Lazy) -> Bag:
        is_repeated = lazy.is_used or any(frame.part.variables or frame.is_barrier for frame in self.since(lazy.frames))
        if lazy.kind == "generator" and is_repeated:
            raise Unsupported("an iterator that may be used more than once", "make a list of it")
        require_unchanged(lazy.versions)
        lazy.is_used = True
        for thing in lazy.versions:
            if not isinstance(thing, Cell) or thing.frames == tuple(self.frames[: len(thing.frames)]):
                self.note_read(thing)
        return lazy.content

    def read(self, cell: Cell) -> Bag:
        raise NotImplementedError

    def frozen(self, value: Any) -> Any:
        """A value that is about to be stored, with a copy in place of each list, set or dict."""
        if isinstance(value, Cell):
            value.is_shared = True
            return self.read(value)
        if type(value) is tuple:
            return tuple(map(self.frozen, value))
        if not isinstance(value, Term | Bag | Choice):
            substituted(value, {t.variable(Growth()): t.ZERO})  # refuses all but data
        return value


def require_unchanged(versions: dict[Cell | Variable, int]) -> None:
    if any(thing.version != version for thing, version in versions.items()):
        raise Unsupported("a change to something that an iterator or a loop is still reading", "iterate over a copy")
