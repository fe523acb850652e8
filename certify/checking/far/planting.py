"""Making an instance around a solution, so that it is known to be a yes at a size where no solver would say so.

Nothing here knows a problem. It guesses, and `accepts` judges.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

from certify.checking.far.budget import Budget
from certify.checking.far.cases import Case
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.structured_planting import guesses
from certify.checking.far.symbolic_numbers import numbers_that_accept
from certify.checking.far.trials import Trials
from certify.core.fields.checks import labels_in
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.labels import Member
from certify.core.fields.lists import ListOf
from certify.core.fields.varying import Row, numbers_in
from certify.core.spaces import Ordering, Space, Subset
from certify.core.verdict import Answer
from certify.solving.definition import Definition

_WORK = 400_000
_MAX_TESTS = 24
_MAX_CLIQUE = 24
_MAX_SOLVED_ENTRIES, _MAX_TIGHTENED = 300, 100


def with_solution(budget: Budget, case: Case, solution: Any) -> Case | None:
    """None unless `accepts` confirms it."""

    def confirmed() -> Case | None:
        definition = Definition(case.instance)
        if not definition.accepts(definition.space.canonical(solution)):
            return None
        return replace(case, planted=(definition.space.canonical(solution),))

    budget.charge(50)
    return budget.attempt(confirmed, _WORK, "comparing")


class Planting:
    def __init__(self, drawing: Drawing, trials: Trials) -> None:
        self._drawing, self._trials = drawing, trials
        self._domain, self._random = drawing.domain, drawing.random

    def planted(self, case: Case) -> Case | None:
        """A yes-instance of about that shape, with its solution."""
        row = self._domain.row_of(case.instance)
        for suggested in guesses(self._domain.kinds, row, self._domain.thresholds, self._random):
            if found := self.holding(*suggested):
                return found
        for _ in range(2):
            guess = self._domain.budget.attempt(lambda: self._candidate(case.instance.candidates()), _WORK)
            if guess and (found := self._around(case, row, guess[0])):
                return self._tightened(found)
        if self._domain.entries(row) > _MAX_SOLVED_ENTRIES:
            return None
        decision = self._trials.decide(case.instance)
        return replace(case, planted=(decision.solution,)) if decision.answer == Answer.YES else None

    def holding(self, row: Row, solution: Any) -> Case | None:
        """The row as a case with that solution, if it is one."""
        case = self._domain.case(row)
        return case and with_solution(self._domain.budget, case, solution)

    def _tightened(self, case: Case) -> Case:
        """With each threshold moved as far as the solution allows, so that a slightly wrong translation of it fails."""
        assert case.planted is not None
        domain, solution = self._domain, case.planted[0]
        for name in domain.thresholds if domain.entries(domain.row_of(case.instance)) <= _MAX_TIGHTENED else ():
            row = domain.row_of(case.instance)
            ends = (end for end in domain.span(row, name) if not self.holding(row | {name: end}, solution))
            good, bad = row[name], next(ends, row[name])
            for _ in range(_MAX_TESTS):
                if abs(good - bad) <= 1:
                    break
                middle = (good + bad) // 2
                if tighter := self.holding(row | {name: middle}, solution):
                    case, good = tighter, middle
                else:
                    bad = middle
        return case

    def _candidate(self, space: Space) -> tuple[Any] | None:
        if space.scope or not all(space.ranges):
            return None
        if isinstance(space, Subset):
            n = len(space.labels)
            return (frozenset(self._random.sample(space.labels, min(n, self._random.randint(n // 4, n // 2) + 1))),)
        return (space.solution(space.random_coordinates(self._random)),)

    def _around(self, case: Case, row: Row, solution: Any) -> Case | None:
        domain, rows = self._domain, [row]
        if type(solution) is frozenset and domain.thresholds:
            rows.insert(0, row | dict.fromkeys(domain.thresholds[-1:], len(solution)))
        has_entries_with_numbers = domain.numeric != domain.thresholds
        for start in rows[has_entries_with_numbers and len(rows) > 1 :]:
            if found := self.holding(start, solution):
                return found
        if has_entries_with_numbers and (found := self._by_numbers(row, solution)):
            return found
        for name in domain.lists[::-1]:
            for base, chosen, noise in self._bases(case, row, name, solution):
                counted = dict.fromkeys(domain.thresholds[-1:], len(chosen)) if type(chosen) is frozenset else {}
                if found := self.holding(row | counted | {name: base}, chosen):
                    return self._with_noise(found, name, noise, chosen)
        return None if has_entries_with_numbers or not domain.numeric else self._by_numbers(row, solution)

    def _by_numbers(self, row: Row, solution: Any) -> Case | None:
        """Let Z3 choose the thresholds, or else as few other numbers as will do."""
        numbers = numbers_in(self._domain.kinds, row)
        thresholds = [i for i, number in enumerate(numbers) if number.field in self._domain.thresholds]
        others = [i for i in range(len(numbers)) if i not in thresholds]
        self._random.shuffle(others)
        for free in filter(None, (thresholds, others[:1], others[1:2], thresholds + others[:6])):
            fitted = numbers_that_accept(self._domain, row, solution, free)
            if fitted is not None and (found := self.holding(fitted, solution)):
                return found
        return None

    def _bases(self, case: Case, row: Row, name: str, solution: Any) -> Iterator[tuple[Any, Any, Any]]:
        """Values of a list that may fit a solution, each with that solution and with entries to add."""
        kind, noise, random = self._domain.kinds[name], row[name], self._random
        if name in self._domain.named and isinstance(kind, ListOf):
            return
        yield (), solution, noise
        if isinstance(kind, Pairs | WeightedPairs):
            place = {label: i for i, label in enumerate(labels_in(row[kind.of]))}

            def pairs(ends: Any) -> tuple[Any, ...]:
                ordered = dict.fromkeys(pair if kind.directed else tuple(sorted(pair)) for pair in ends)
                return tuple([self._drawing.pair(name, row, Style(0, 0), *pair) for pair in ordered])

            if isinstance(case.instance.candidates(), Ordering) and solution and set(solution) <= place.keys():
                order = [place[label] for label in solution]
                yield pairs(zip(order, order[1:] + order[:1], strict=True)), solution, noise
            elif type(solution) is frozenset and solution and solution <= place.keys():
                inside = sorted(place[label] for label in solution)
                few = random.sample(inside, min(len(inside), _MAX_CLIQUE))
                labels = list(place)
                yield pairs(combinations(few, 2)), frozenset(labels[i] for i in few), noise
                yield pairs((random.choice(inside), i) for i in place.values() if i not in inside), solution, noise
        elif isinstance(kind, ListOf) and isinstance(kind.entry, ListOf) and isinstance(kind.entry.entry, Member):
            if type(solution) is not frozenset or not solution or not solution <= set(range(len(noise))):
                return
            chosen = sorted(solution)
            parts: dict[int, list[Any]] = {i: [] for i in chosen}
            for label in labels_in(row[kind.entry.entry.of]):
                parts[random.choice(chosen)].append(label)
            yield tuple(tuple(parts.get(i, entry)) for i, entry in enumerate(noise)), solution, ()

    def _with_noise(self, case: Case, name: str, noise: Any, solution: Any) -> Case:
        """Add as many entries as leave the solution one, by halving what does not."""
        row, chunks = self._domain.row_of(case.instance), [tuple(noise)]
        for _ in range(_MAX_TESTS):
            if not chunks:
                break
            chunk = chunks.pop()
            if longer := self.holding(row | {name: row[name] + chunk}, solution):
                case, row = longer, row | {name: row[name] + chunk}
            elif len(chunk) > 1:
                chunks += [chunk[len(chunk) // 2 :], chunk[: len(chunk) // 2]]
        return case
