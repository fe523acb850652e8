"""The instances that declared fields let us make: each passes the constructor and the precondition."""

from typing import Any

from certify.checking.family import keeps_to_its_declaration
from certify.checking.far.budget import Budget
from certify.checking.far.cases import Case
from certify.checking.far.structured import cells_in
from certify.checking.far.trials import MOST_BUILDING
from certify.core.annotations import signature_of
from certify.core.errors import LimitExceeded, is_certify_file
from certify.core.fields.declaration import has_own_checks, kinds_of
from certify.core.fields.graphs import Edges, Graph, Pairs, WeightedPairs
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Count, Labels
from certify.core.fields.listing import listing_of
from certify.core.fields.lists import ListOf
from certify.core.fields.numbers import Whole
from certify.core.fields.varying import EDGES, Row, clamped, completed, holds_numbers, numbers_in
from certify.core.preconditions import is_met, is_numbered
from certify.core.problem import Problem
from certify.core.reduction import Reduction

_MOST_SHAPES = 40


class Domain:
    """A row holds a NetworkX graph as two fields, its labels and its pairs. Fixed fields are not in it."""

    def __init__(self, reduction: Reduction, budget: Budget, fixed: Row) -> None:
        self.problem, self.budget, self._fixed = reduction.source, budget, fixed
        self.preconditions = [p for p in (reduction.precondition, reduction.steps[0].precondition) if p]
        self._declared = kinds_of(self.problem)
        #: Whether values of the right kinds may still be refused.
        self.is_narrow = bool(self.preconditions) or has_own_checks(self.problem)
        self.is_narrow |= any(isinstance(kind, Edges) and kind.structure for kind in self._declared.values())
        self.kinds: dict[str, Kind] = {}
        for name, kind in self._declared.items():
            if isinstance(kind, Graph):
                edges: Any = Pairs if kind.weight is None else WeightedPairs
                options = {
                    option: getattr(kind, option) for option in ("directed", "loops", "listed_loops", "structure")
                }
                self.kinds[name] = Labels()
                self.kinds[name + EDGES] = edges(name, **options, weight=kind.weight)
            elif name not in fixed:
                self.kinds[name] = kind
        kinds = self.kinds.items()
        #: Whether the claim is only for the labels 0 to n - 1.
        self.is_numbered = reduction.numbered or reduction.steps[0].numbered
        self.sized = [name for name, kind in kinds if kind.is_sized]
        self.named = {name for _, kind in kinds for part in kind.walk() for name in part.refers_to()}
        self.thresholds = [name for name, kind in kinds if isinstance(kind, Whole)]
        self.numeric = [name for name, kind in kinds if holds_numbers(kind)]
        #: The fields that take any number of entries.
        self.lists = [
            name
            for name, kind in kinds
            if (isinstance(kind, Pairs | WeightedPairs) and not kind.structure.is_tree)
            or (isinstance(kind, ListOf) and kind.length is None)
        ]
        #: For a field with numbers, the most bits that the construction can afford.
        self.most_bits: dict[str, int] = {}
        #: How many steps the constructor and the precondition took on the latest row.
        self.latest_steps = 0
        #: Where no field has a length, how far from its simplest value a number may be, if larger ones would hang.
        self.most_distance: int | None = None
        #: Where the claim is narrow: lengths of the sized fields with which an instance was inside it, and its row.
        self.shapes: list[dict[str, int]] = []
        self.examples: list[Row] = []

    @classmethod
    def of(cls, reduction: Reduction, budget: Budget) -> "Domain | None":
        """None unless the claim is known to be about all that the fields allow."""
        unfixed, fixed = getattr(reduction.instances, "fixing", (reduction, {}))
        problem = reduction.source
        if any(step.instances for step in (unfixed, *unfixed.steps[1:])) or listing_of(problem) is None:
            return None
        kinds = kinds_of(problem)
        if not keeps_to_its_declaration(problem) or not kinds.keys() <= signature_of(problem).parameters.keys():
            return None
        if any(not isinstance(kinds.get(name), Whole | None) for name in fixed):
            return None
        return cls(reduction, budget, {name: kind.default for name, kind in kinds.items() if _is_variant(kind)} | fixed)

    def row_of(self, instance: Problem) -> Row:
        row = {name: getattr(instance, name) for name in self._declared if name not in self._fixed}
        for name, kind in self._declared.items():
            if isinstance(kind, Graph):
                row[name + EDGES] = tuple(row[name].edges(data=kind.weight is not None and "weight"))
                row[name] = tuple(row[name])
        return row

    def fields(self, row: Row) -> Row:
        values = row | self._fixed
        for name, kind in self._declared.items():
            if isinstance(kind, Graph):
                values[name] = kind.built(values[name], values.pop(name + EDGES))
        return values

    def make(self, row: Row) -> Problem:
        """Raises if the constructor does."""
        if self.most_distance is not None and any(
            abs(n.value - n.kind.simplest) > self.most_distance for n in numbers_in(self.kinds, row)
        ):
            raise LimitExceeded("its numbers are too costly")
        return self.problem(**self.fields(completed(self.kinds, row)))

    def is_inside(self, instance: Problem) -> bool:
        if self.is_numbered and not is_numbered(instance):
            return False
        return all(is_met(precondition, instance) for precondition in self.preconditions)

    def case(self, row: Row) -> Case | None:
        """None if the row is no instance that the claim covers."""

        def build() -> Case | None:
            instance = self.make(row)
            return Case(instance, self.size_of(row)) if self.is_inside(instance) else None

        self.budget.charge(50 + 2 * self.entries(row))
        # Only the user's own checks can take long. Those must have counts, as `admitting` goes by them.
        case = self.budget.attempt(
            build, MOST_BUILDING, like=None if self.is_narrow else self.entries(row).bit_length()
        )
        if self.is_narrow:
            self.latest_steps = self.budget.meter.steps
            self.budget.weigh_libraries(build, "making")
        if case is not None and self.is_narrow and self.sized and len(self.shapes) < _MOST_SHAPES:
            shape = {name: self.extent(row, name) for name in self.sized}
            if all(shape.values()) and shape not in self.shapes:
                self.shapes.append(shape)
                self.examples.append(self.row_of(case.instance))
        return case

    def case_with(self, row: Row, name: str, value: Any) -> Case | None:
        return self.case(row | {name: value})

    def entries(self, row: Row) -> int:
        return sum(self.extent(row, name) for name in self.kinds) + cells_in(self.kinds, row)

    def extent(self, row: Row, name: str) -> int:
        value = row[name]
        return int(value) if isinstance(self.kinds[name], Count) else len(value) if type(value) is tuple else 0

    def size_of(self, row: Row) -> int:
        """As the listing of the declared fields counts it."""
        sized = [self.extent(row, name) for name in self.sized]
        return sum(sized) if sized else max((abs(n.value) for n in numbers_in(self.kinds, row)), default=0)

    def span(self, row: Row, name: str) -> tuple[int, int]:
        """The values of a threshold between which the answer is likely to change. Other thresholds may be missing."""
        kind = self.kinds[name]
        assert isinstance(kind, Whole)
        others = {other: part for other, part in self.kinds.items() if other in row and other not in self.thresholds}
        values = [number.value for number in numbers_in(others, row)]
        lengths = [self.extent(row, other) for other, part in others.items() if part.is_sized]
        high = max([sum(value for value in values if value > 0), *lengths]) + 1
        low = sum(value for value in values if value < 0) - 1
        return self.affordable(name, kind, low), self.affordable(name, kind, high if others else 64)

    def affordable(self, name: str, kind: Whole, value: int) -> int:
        if name in self.most_bits and value.bit_length() > self.most_bits[name]:
            value = (1 << self.most_bits[name]) - 1 if value > 0 else 1 - (1 << self.most_bits[name])
        if self.most_distance is not None:
            value = max(kind.simplest - self.most_distance, min(value, kind.simplest + self.most_distance))
        return clamped(kind, value)


def _is_variant(kind: Kind) -> bool:
    """A built-in problem's field that turns it into another, such as more machines. Few reductions mean that one."""
    return kind.listed == (kind.default,) and is_certify_file(kind.place[0])
