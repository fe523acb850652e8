"""Spaces as logic: an arbitrary candidate, and what it takes for a translator's result to be one."""

from dataclasses import dataclass, replace
from typing import Any

from certify.core.spaces import Assignment, Integers, Subset
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.containers import has_repeat
from certify.proving.kernel.operators import Operators, kind_of
from certify.proving.kernel.terms import ZERO, Symbol
from certify.proving.kernel.values import SETS, Bag, bag


@dataclass(frozen=True, eq=False)
class Space:
    #: What a solution is: a "frozenset", a "dict" or a "tuple".
    kind: str
    #: The labels of a subset, or else pairs of a key and the size of its range.
    slots: Bag

    def arbitrary(self, r: Operators) -> Bag:
        parts = []
        for part in self.slots.opened():
            if self.kind == "frozenset":
                parts.append(part.where(Symbol("chosen", True, meaning=(part, part.value))(*part.variables)))
                continue
            key, size = part.value
            value = Symbol("chosen", growth=t.growth_of(size), meaning=(part, key))(*part.variables)
            r.hypotheses.append(t.law(part.variables, t.implies(part.guard, t.within(ZERO, value, size))))
            parts.append(part.holding((key, value) if self.kind == "dict" else value))
        return bag(self.kind, parts, self.kind != "tuple")

    def canonical(self, r: Operators, image: Any, name: str) -> Bag:
        """The form in which `accepts` gets it."""
        claim = f"{name} gives a candidate"
        allowed = {"frozenset": SETS, "dict": ("dict",), "tuple": ("tuple", "list")}[self.kind]
        options = [plain for _, plain in v.cases(image)] if isinstance(image, v.Choice) else [image]
        if any(kind_of(option) not in allowed for option in options):
            raise v.refusal(f"a {name} translator that gives", image, rewrite=f"return a {allowed[0]}")
        if isinstance(image, v.Choice):
            return r.by_cases(image, lambda side: self.canonical(r, side, name))  # type: ignore[no-any-return]
        whole = r.held(image)
        if self.kind == "frozenset":
            r.require(v.is_subset(whole, self.slots), claim)
            return bag(self.kind, (part.where(v.contains(whole, part.value)) for part in self.slots.opened()), True)
        if self.kind == "dict":
            r.require(v.is_subset(r.members(whole), replace(self.slots, kind="dict")), claim)
        else:
            r.require(t.same(r.length(whole), r.length(self.slots)), claim)

        def entry(slot: Any) -> Any:
            found, value = r.lookup(whole, slot[0]) if self.kind == "dict" else r.at(whole, slot[0])
            value = v.as_number(value)
            r.require(t.both(found, t.within(ZERO, value, slot[1])), claim)
            return (slot[0], value) if self.kind == "dict" else value

        return replace(r.mapped(self.kind, self.slots, entry), is_distinct=self.kind == "dict")

    def same(self, r: Operators, a: Bag, b: Bag) -> t.Term:
        """Whether two candidates are equal."""
        if self.kind == "tuple":
            a, b = (bag("", (part.holding((i, part.value)) for part, i in r.numbered(side))) for side in (a, b))
        return v.equal(replace(a, kind="set"), replace(b, kind="set"))


def _subset(r: Operators, labels: Any) -> Space:
    whole = r.items(labels)
    for part in whole.parts:
        v.require_hashable(part.value)
    if not whole.is_distinct:
        r.require(t.negated(has_repeat(whole.parts)), "the labels of the Subset are distinct")
    return Space("frozenset", whole)


def _ranged(r: Operators, kind: str, pairs: Any) -> Space:
    slots = bag("tuple", (part.holding((key, v.as_number(size))) for part, key, size in pairs), True)
    r.require(t.negated(v.some(p.where(t.below(p.value[1], ZERO)) for p in slots.parts)), "no range is negative")
    return Space(kind, slots)


def _assignment(r: Operators, ranges: Any) -> Space:
    if kind_of(ranges) != "dict":
        raise v.refusal("an Assignment of", ranges)
    return _ranged(r, "dict", [(part, *part.value) for part in r.entries(r.held(ranges)).parts])


def _integers(r: Operators, ranges: Any) -> Space:
    return _ranged(r, "tuple", [(part, i, part.value) for part, i in r.numbered(r.items(ranges))])


SPACES = {Subset: _subset, Assignment: _assignment, Integers: _integers}
