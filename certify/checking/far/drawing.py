"""Random values for declared fields, at any length and magnitude."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, product
from random import Random
from typing import Any

from certify.checking.far import structured
from certify.checking.far.cases import Case
from certify.checking.far.domain import Domain
from certify.core.fields.checks import labels_in
from certify.core.fields.classes import Classes
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Pairs, WeightedPairs, Weights
from certify.core.fields.kind import REQUIRED, Kind, NoValue
from certify.core.fields.labels import Count, Labels, Member, OnePair
from certify.core.fields.lists import Index, ListOf, Optional, Record
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Flag, Whole
from certify.core.fields.rationals import Rational
from certify.core.fields.varying import Row, keeping

_WIDTHS = (1, 2, 2, 3, 3, 3, 4, 5)


@dataclass(frozen=True)
class Style:
    #: How many labels a field brings in, and how many entries a list has.
    labels: int
    entries: int
    #: The pairs for each label.
    degree: float = 1.5
    #: The length of every clause or inner list, whose entries then differ. None for any.
    width: int | None = None
    largest: int = 9
    #: How far along its span a threshold lies. None for anywhere.
    share: float | None = None
    #: Whether fields with a default keep it, and there are no loops.
    is_usual: bool = True
    #: The fields that have a style of their own.
    own: Mapping[str, "Style"] = field(default_factory=dict)

    def of(self, name: str) -> "Style":
        return self.own.get(name, self)

    @classmethod
    def drawn(cls, random: Random, scale: int) -> "Style":
        return cls(
            scale if random.random() < 0.7 else random.randint((scale + 1) // 2, scale),
            scale if random.random() < 0.5 else random.randint((scale + 1) // 2, 2 * scale),
            random.choice((0.5, 1, 1.5, 2, 3)),
            random.choice((None, None, 2, 3, 3)),
            random.choice((3, 9, 30)),
            is_usual=random.random() < 0.7,
        )


class Drawing:
    def __init__(self, domain: Domain, random: Random) -> None:
        self.domain, self.random = domain, random
        #: For a row that the constructor or the precondition refuses: a case like it, if one is found.
        self.admit: Callable[[Row], Case | None] = domain.case

    def row(self, style: Style, given: Row | None = None) -> Row | None:
        row: Row = {}
        try:
            for name in sorted(self.domain.kinds, key=self.domain.thresholds.__contains__):
                row[name] = given[name] if given and name in given else self._field(name, row, style.of(name))
        except NoValue:
            return None
        self.domain.budget.charge(60 + 12 * self.domain.entries(row))
        return row

    def case(self, style: Style, tries: int = 8) -> Case | None:
        """In that style if the claim allows it, and else in one near it."""
        for attempt in range(tries):
            self.domain.budget.require()
            self.domain.budget.charge(20)
            row = self.row(style)
            if row is not None and (case := (self.admit if attempt % 3 < 2 else self.domain.case)(row)):
                return case
            style = self._near(style, attempt)
        return None

    def _near(self, style: Style, attempt: int) -> Style:
        random, near = self.random, Style.drawn(self.random, max(style.labels, 1))
        style = replace(style, width=near.width, degree=near.degree, is_usual=True, own={})
        if attempt > 1:
            style = replace(style, share=random.random() ** 3, largest=near.largest)
        shapes = [shape for shape in self.domain.shapes if max(shape.values()) <= 1.5 * style.labels + 1]
        if attempt % 3 == 0 and shapes:  # lengths that stand in a proportion which the claim allows
            shape = random.choice(shapes)
            factor = max(1, round(style.labels / max(*shape.values(), 1)))
            own = {name: replace(style, labels=n * factor, entries=n * factor) for name, n in shape.items()}
            style = replace(style, own=own)
        return style

    def apart(self, scale: int) -> Style:
        """Small numbers, and a length of its own for each field, so that no dimension is tied to another."""
        random, own = self.random, {}
        self.domain.budget.charge(30 * len(self.domain.kinds))
        common = replace(Style.drawn(random, scale), largest=random.choice((1, 2, 2, 3, 3, 5, 9)))
        for name in self.domain.kinds:
            length = random.choice((scale, scale, scale, scale - 1, min(scale, 3), random.randint(0, scale), 2))
            own[name] = replace(
                common,
                labels=length,
                entries=length + random.choice((0, 0, 0, 0, 1, scale // 2)),
                degree=random.choice((0.3, 0.6, 1, 1.5, 2, 3, scale)),
                largest=common.largest if random.random() < 0.8 else random.choice((1, 3, 12)),
                share=random.choice((None, None, 0.001, random.random() ** 3)),
            )
        return replace(common, labels=scale, own=own)

    def entry(self, name: str, row: Row, style: Style) -> Any:
        """One more for a list. Raises `NoValue` if there is none."""
        kind = self.domain.kinds[name]
        if isinstance(kind, ListOf):
            return self._value(name, kind.entry, row, style)
        assert isinstance(kind, Pairs | WeightedPairs)
        labels = labels_in(row[kind.of])
        if len(labels) < 2:
            raise NoValue
        i, j = self.random.sample(range(len(labels)), 2)
        if kind.listed_loops and not style.is_usual and self.random.random() < 1 / len(labels):
            j = i
        return self.pair(name, row, style, *((i, j) if kind.directed else sorted((i, j))))

    def pair(self, name: str, row: Row, style: Style, i: int, j: int) -> tuple[Any, ...]:
        kind = self.domain.kinds[name]
        assert isinstance(kind, Pairs | WeightedPairs)
        labels = labels_in(row[kind.of])
        return labels[i], labels[j], *[self._value(name, weight, row, style) for weight in kind.inner()]

    def _field(self, name: str, row: Row, style: Style) -> Any:
        kind = self.domain.kinds[name]
        if style.is_usual and kind.default is not REQUIRED and isinstance(kind.listed, tuple):
            return self.random.choice(kind.listed)
        match kind:
            case Labels():
                return tuple(range(structured.extent_of(self.domain.kinds, name, style.labels, self.random)))
            case Count():
                return structured.extent_of(self.domain.kinds, name, style.labels, self.random)
            case Rational() if total := structured.fraction_threshold(kind, self.domain.kinds, row, self.random):
                return total
            case Whole():
                low, high = self.domain.span(row, name)
                if not self.domain.sized:  # the numbers are then the only measure of size
                    high = min(high, low + style.labels)
                if kind.default is not REQUIRED:
                    high = min(high, low + 3)
                return low + (high - low) * int(1000 * (style.share or self.random.random())) // 999
            case ListOf() if kind.length is None and not kind.is_subset:
                length = style.labels if name in self.domain.named else style.entries
                return self._entries(name, kind, row, style, length)
            case ListOf() if kind.is_subset:
                return self._entries(name, kind, row, style, self.random.randint(0, style.labels))
        return self._value(name, kind, row, style)

    def _value(self, name: str, kind: Kind, row: Row, style: Style) -> Any:
        random = self.random
        match kind:
            case Whole():
                low = -style.largest if kind.least is None else max(kind.least, -style.largest)
                high = max(low, 0) + style.largest if kind.most is None else min(kind.most, max(low, 0) + style.largest)
                return self.domain.affordable(name, kind, random.randint(min(low, high - 1), high))
            case Rational():
                return structured.fraction(kind, style.largest, style.is_usual, random)
            case OnePair():
                return structured.one_pair(kind, row, random)
            case Classes():
                return structured.classes(kind, row, random)
            case Matrix():
                height = style.labels if kind is self.domain.kinds[name] else random.choice(_WIDTHS)
                return structured.matrix(kind, row, height, random, lambda part: self._value(name, part, row, style))
            case Pairs() | WeightedPairs() if kind.structure:
                weight = partial(self._value, name, row=row, style=style)
                return structured.edges(kind, row, style.degree, not style.is_usual, random, weight)
            case Flag():
                return random.random() < 0.5
            case Member() | Index():
                if not (labels := labels_in(row[kind.of])):
                    raise NoValue
                place = random.randrange(len(labels))
                return place if isinstance(kind, Index) else labels[place]
            case Clause():
                width = max(kind.shortest, style.width or random.choice(_WIDTHS))
                width, variables = min(width, width if kind.longest is None else kind.longest), row[kind.of]
                if width and not variables:
                    raise NoValue
                differ = width <= variables and (style.width or style.is_usual)
                chosen = random.sample(range(variables), width) if differ else random.choices(range(variables), k=width)
                return tuple([random.choice((1, -1)) * (v + 1) for v in (sorted(chosen) if differ else chosen)])
            case Record():
                return tuple([self._value(name, part, row, style) for part in kind.parts])
            case Optional():
                return self._value(name, kind.present, row, style) if random.random() < 0.7 else None
            case Weights():
                return {key: self._value(name, kind.entry, row, style) for key in labels_in(row[kind.of])}
            case ListOf():
                fixed = len(labels_in(row[kind.length])) if isinstance(kind.length, str) else kind.length
                length = style.width or random.choice(_WIDTHS)
                entries = self._entries(name, kind, row, style, length if fixed is None else fixed)
                is_sorted = style.is_usual and kind.repeats != "keep" and all(type(e) is int for e in entries)
                return tuple(sorted(entries)) if is_sorted else entries
            case Pairs() | WeightedPairs() if kind is self.domain.kinds[name]:
                labels = len(labels_in(row[kind.of]))
                drawn = [self.entry(name, row, style) for _ in range(int(style.degree * labels) * (labels > 1))]
                return tuple({pair[:2]: pair for pair in drawn}.values())
            case Pairs() | WeightedPairs():
                return ()
        raise NoValue

    def _entries(self, name: str, kind: ListOf, row: Row, style: Style, length: int) -> tuple[Any, ...]:
        if kind.repeats == "keep":
            return tuple([self._value(name, kind.entry, row, style) for _ in range(length)])
        style, distinct = replace(style, largest=max(style.largest, 2 * length)), dict[Any, None]()
        for _ in range(3 * length):
            if len(distinct) < length:
                distinct[self._value(name, kind.entry, row, style)] = None
        return tuple(distinct)

    def relabelled(self, row: Row, form: int) -> Row:
        """With awkward labels. They are all of one type, so that they can still be sorted."""
        for name, kind in self.domain.kinds.items():
            if isinstance(kind, Labels) and not self.domain.is_numbered:
                n = len(row[name])
                words = _words()
                forms: list[list[Any]] = [
                    list(range(n)),
                    list(range(1, n + 1)),
                    self.random.sample(range(-n, 3 * n), n),
                    [next(words) for _ in range(n)],
                    [(i // 2, "ab"[i % 2]) for i in range(n)],
                ]
                labels = forms[form % LABEL_FORMS]
                self.random.shuffle(labels)
                row = keeping(self.domain.kinds, row, name, range(n), labels)
        return row


LABEL_FORMS = 5


def _words() -> Iterator[str]:
    """Strings that are each other's beginnings and ends, and that differ only in case."""
    return ("".join(letters) for length in count(1) for letters in product("1aA", repeat=length))
