"""Small random changes to a row. What comes of one need not be an instance."""

from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from certify.checking.far.drawing import Drawing, Style
from certify.core.fields.kind import Kind, NoValue
from certify.core.fields.lists import ListOf, Record
from certify.core.fields.varying import Row, clamped, holds_numbers, numbers_in, side_by_side, with_numbers

_FACTORS = (1, 1, 1, -1, 2, 2, -2, 3)


def changed(drawing: Drawing, row: Row, *, keeps_lengths: bool = False) -> Row:
    """With one or two numbers moved a little, or with an entry drawn anew, copied, moved, added or dropped."""
    domain, random = drawing.domain, drawing.random
    domain.budget.charge(80 + 8 * domain.entries(row))
    lists = [name for name, kind in domain.kinds.items() if name in domain.lists or type(kind) is ListOf]
    if domain.numeric and (not lists or random.random() < 0.5):
        return _with_other_numbers(drawing, row)
    if not lists:
        return row
    name = random.choice(lists)
    entries, is_free = list(row[name]), name in domain.lists and name not in domain.named
    place, other = (random.randrange(len(entries) or 1) for _ in range(2))
    style = replace(Style.drawn(random, 3), largest=2, is_usual=True)
    move = random.choice(("draw", "draw", "copy", "swap", *["add", "drop"] * (is_free and not keeps_lengths)))
    with suppress(NoValue):
        if move == "add" or (is_free and not entries):
            entries.insert(place, drawing.entry(name, row, style))
        elif move == "drop":
            del entries[place]
        elif entries and move == "swap":
            entries[place], entries[other] = entries[other], entries[place]
        elif entries and move == "copy" and isinstance(kind := domain.kinds[name], ListOf):
            entries[place] = _multiple(random, kind.entry, entries[other], entries[place])
        elif entries:
            entries[place] = drawing.entry(name, row, style)
    return row | {name: tuple(entries)}


def _with_other_numbers(drawing: Drawing, row: Row) -> Row:
    kinds, random = drawing.domain.kinds, drawing.random
    if not (numbers := numbers_in(kinds, row)):
        return row
    values, step = [number.value for number in numbers], random.choice((1, -1, 1, -1, 2, -2))
    place, other = random.randrange(len(values)), random.randrange(len(values))
    match random.randrange(5):
        case 0:
            values[place] = 0
        case 1:
            values[place] = values[other]
        case 2:  # a total stays as it is
            values[place], values[other] = values[place] + step, values[other] - step
        case _:
            values[place] += step
    return with_numbers(kinds, row, [clamped(n.kind, value) for n, value in zip(numbers, values, strict=True)])


def copies(drawing: Drawing, row: Row, number: int, adds_thresholds: bool) -> Row:
    """So many side by side, which most structure survives. A list that nothing refers to is then shuffled."""
    domain, whole = drawing.domain, row
    with suppress(LookupError, TypeError):
        for _ in range(number - 1):
            domain.budget.charge(50 + 4 * domain.entries(whole))
            whole = side_by_side(domain.kinds, whole, row, adds_thresholds)
    free = [name for name in domain.lists if name not in domain.named and drawing.random.random() < 0.5]
    return whole | {name: tuple(drawing.random.sample(whole[name], len(whole[name]))) for name in free}


def with_multiples(drawing: Drawing, row: Row) -> Row:
    """With most entries of one list made multiples of its first, as parallel rows of a matrix are."""
    domain, random = drawing.domain, drawing.random
    kinds = {name: kind for name, kind in domain.kinds.items() if type(kind) is ListOf and row[name]}
    if not (names := [name for name, kind in kinds.items() if isinstance(kind.entry, ListOf | Record)]):
        return row
    name = random.choice(names)
    first, *rest = row[name]
    domain.budget.charge(20 * domain.entries(row))
    others = [_multiple(random, kinds[name].entry, first, entry) if random.random() < 0.85 else entry for entry in rest]
    return row | {name: (first, *others)}


def _multiple(random: Random, kind: Kind, model: Any, entry: Any) -> Any:
    """A multiple of `model`. Of a record such as (coefficients, bound), the parts that are no lists mostly stay."""
    factor = random.choice(_FACTORS)

    def times(kind: Kind, value: Any) -> Any:
        kinds, row = {"": kind}, {"": value}
        numbers = numbers_in(kinds, row)
        by = factor if all(clamped(n.kind, factor * n.value) == factor * n.value for n in numbers) else abs(factor)
        return with_numbers(kinds, row, [clamped(n.kind, by * n.value) for n in numbers])[""]

    if isinstance(kind, Record) and random.random() < 0.8:
        are_lists = [isinstance(part, ListOf) and holds_numbers(part) for part in kind.parts]
        if any(are_lists):
            return tuple([times(part, model[i]) if are_lists[i] else entry[i] for i, part in enumerate(kind.parts)])
    return times(kind, model)
