"""From a DRAT proof to LRAT: the steps that are needed, each with the clauses that unit propagation takes to it.

A pass forwards finds the literals that are forced without any assumption, and gives each a unit clause. A pass
backwards derives the needed steps, and takes those literals back as it goes. So a step costs only the propagation
that its own assumptions cause, however many units come before it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence


class NoProof(Exception):
    """The message says what is lacking."""


class Annotator:
    def __init__(self, clauses: Sequence[Sequence[int]], drat: Iterable[str]) -> None:
        self._given = len(clauses)
        self._clauses = [[], *(list(dict.fromkeys(clause)) for clause in clauses)]
        self._hints: dict[int, list[int]] = {}
        #: Each false literal in order, with the clause that made it so, or 0 for an assumption.
        self._false: dict[int, int] = {}
        #: For each literal that is false without assumptions, the unit clause that says so.
        self._units: dict[int, int] = {}
        #: For each of the solver's steps, how many literals were false before it.
        self._marks: dict[int, int] = {}
        #: For each deleted clause, the number of the first later clause that may no longer use it.
        self._deleted_at: dict[int, int] = {}
        self._watches: dict[int, list[int]] = defaultdict(list)
        conflict = self._go_forwards(drat)
        self._hints[len(self._clauses)] = [*(self._units[literal] for literal in self._clauses[conflict]), conflict]
        self._clauses.append([])

    def _go_forwards(self, drat: Iterable[str]) -> int:
        """Returns the first clause that is false without assumptions."""
        live: dict[frozenset[int], list[int]] = defaultdict(list)
        for number in range(1, self._given + 1):
            live[frozenset(self._clauses[number])].append(number)
            if conflict := self._add(number):
                return conflict
        for line in drat:
            literals = [int(word) for word in line.removeprefix("d").split()][:-1]
            if not literals:
                break
            if not line.startswith("d"):
                live[frozenset(literals)].append(number := len(self._clauses))
                self._clauses.append(list(dict.fromkeys(literals)))
                self._marks[number] = len(self._false)
                if conflict := self._add(number):
                    return conflict
            elif len(literals) > 2 and live[frozenset(literals)]:  # short clauses are worth keeping
                self._deleted_at[live[frozenset(literals)].pop()] = len(self._clauses)
        raise NoProof("the solver's proof does not end in a contradiction")

    def _add(self, number: int) -> int:
        """Watches a clause, and gives a unit clause to each literal that it forces. Returns a false clause, or 0."""
        clause, false = self._clauses[number], self._false
        clause.sort(key=false.__contains__)
        self._watch(number)
        if clause[0] in false:
            return number
        if -clause[0] in false or (len(clause) > 1 and clause[1] not in false):
            return 0
        false[-clause[0]] = number
        queue = [-clause[0]]
        conflict = self._propagate(queue, len(self._clauses))
        for literal in queue:
            cause = self._units[literal] = false[literal]
            if len(self._clauses[cause]) > 1:
                others = [self._units[other] for other in self._clauses[cause] if other != -literal]
                self._units[literal] = len(self._clauses)
                self._hints[len(self._clauses)] = [*others, cause]
                self._clauses.append([-literal])
        return conflict

    def _watch(self, number: int) -> None:
        for literal in self._clauses[number][:2] if len(self._clauses[number]) > 1 else ():
            self._watches[literal].append(number)

    def steps(self) -> list[str]:
        self._watches.clear()
        revived: dict[int, list[int]] = defaultdict(list)
        for number in range(1, len(self._clauses)):
            revived[self._deleted_at.pop(number, len(self._clauses)) - 1].append(number)
        needed = {len(self._clauses) - 1}
        for number in range(len(self._clauses) - 1, self._given, -1):
            for other in revived[number]:
                self._watch(other)
            if number in self._marks:
                while len(self._false) > self._marks[number]:
                    self._units.pop(self._false.popitem()[0], None)
                if number in needed:
                    self._hints[number] = self._derive(number)
            if number in needed:
                needed.update(self._hints[number])
        kept = sorted(number for number in needed if number > self._given)
        renumbered = {old: new for new, old in enumerate(kept, start=self._given + 1)}
        return [
            " ".join(
                map(str, [new, *sorted(self._clauses[old]), 0, *(renumbered.get(h, h) for h in self._hints[old]), 0])
            )
            for old, new in renumbered.items()
        ]

    def _derive(self, number: int) -> list[int]:
        """The earlier clauses that, in order, lead from this one's negation to a contradiction."""
        clause, false, units = self._clauses[number], self._false, self._units
        if true := next((literal for literal in clause if -literal in units), None):
            return [units[-true]]
        queue = [literal for literal in clause if literal not in false]
        false.update(dict.fromkeys(queue, 0))
        if not (conflict := self._propagate(queue, number)):
            raise NoProof("the solver's proof has a step that unit propagation does not give")
        wanted, chain_back = set(self._clauses[conflict]), [conflict]
        for literal in reversed(queue):
            if (cause := false.pop(literal)) and literal in wanted:
                chain_back.append(cause)
                wanted.update(self._clauses[cause])
        return [*sorted(units[literal] for literal in wanted.difference(clause) if literal in units), *chain_back[::-1]]

    def _propagate(self, queue: list[int], end: int) -> int:
        """Extends `queue` by the literals that the clauses before `end` make false. Returns a false clause, or 0."""
        clauses, watches, false, deleted = self._clauses, self._watches, self._false, self._deleted_at
        for literal in queue:
            watching, kept = watches[literal], list[int]()
            watches[literal] = kept
            for place, other in enumerate(watching):
                if other >= end or other in deleted:
                    continue  # it is gone for the rest of this pass
                clause = clauses[other]
                if clause[0] == literal:
                    clause[0], clause[1] = clause[1], literal
                if -clause[0] not in false:
                    for i in range(2, len(clause)):
                        if clause[i] not in false:
                            clause[1], clause[i] = clause[i], literal
                            watches[clause[1]].append(other)
                            break
                    else:
                        if clause[0] in false:
                            kept += watching[place:]
                            return other
                        false[-clause[0]] = other
                        queue.append(-clause[0])
                if clause[1] == literal:
                    kept.append(other)
        return 0
