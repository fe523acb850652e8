"""Finding clausal proofs: CaDiCaL gives DRAT, which is trimmed and annotated into LRAT.

The hints make the verifier's part a few lines long.
"""

import json
import os
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import takewhile
from tempfile import TemporaryFile

from certify.evidence import cadical

_WAIT_SECONDS = 0.005

Literals = Sequence[int]


class NoProof(Exception):
    """The message says what is lacking."""


def refute(clauses: Sequence[Literals]) -> list[str]:
    """The steps of an LRAT refutation."""
    if (empty := next((i for i, clause in enumerate(clauses, start=1) if not clause), None)) is not None:
        return [f"{len(clauses) + 1} 0 {empty} 0"]
    return _Annotator(clauses, _drat(clauses)).steps()


def _drat(clauses: Sequence[Literals]) -> list[str]:
    """CaDiCaL runs in a process that can be killed. In this one it would take over Ctrl-C, and after an
    interruption leave part of its proof to be written into whichever file is opened next.
    """
    if find_spec("pysat") is None:
        raise NoProof("a clausal proof needs python-sat, which is missing; install certify again")
    with TemporaryFile("w+") as given, TemporaryFile("w+") as proof:
        given.write(json.dumps([list(clause) for clause in clauses]))
        given.seek(0)
        search = subprocess.Popen(
            [sys.executable, "-P", cadical.__file__, str(os.getpid())],
            stdin=given,
            stdout=proof,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )
        try:
            while search.poll() is None:
                time.sleep(_WAIT_SECONDS)
        finally:
            search.kill()
            with suppress(subprocess.TimeoutExpired):  # an interruption can leave the lock of `poll` held
                search.wait(1)
        if search.returncode == cadical.SATISFIABLE:
            raise NoProof("the instance's clauses have a model")
        if search.returncode:
            raise NoProof(f"the SAT solver ended with status {search.returncode}")
        proof.seek(0)
        return proof.read().splitlines()


class _Annotator:
    """Goes through a DRAT proof backwards, and derives each clause that is needed by unit propagation."""

    def __init__(self, clauses: Sequence[Literals], drat: Sequence[str]) -> None:
        self._given = len(clauses)
        self._clauses = [[], *(list(dict.fromkeys(clause)) for clause in clauses)]
        #: For each clause, the number of the first later clause that may no longer use it.
        self._deleted_at: dict[int, int] = {}
        live: dict[frozenset[int], list[int]] = defaultdict(list)
        for number, clause in enumerate(self._clauses):
            live[frozenset(clause)].append(number)
        for line in drat:
            literals = [int(word) for word in line.removeprefix("d").split()][:-1]
            if not literals:
                break
            if not line.startswith("d"):
                live[frozenset(literals)].append(len(self._clauses))
                self._clauses.append(list(dict.fromkeys(literals)))
            elif len(literals) > 2 and live[frozenset(literals)]:  # short clauses are worth keeping
                self._deleted_at[live[frozenset(literals)].pop()] = len(self._clauses)
        self._clauses.append([])
        self._watches: dict[int, list[int]] = defaultdict(list)
        self._units = [number for number, clause in enumerate(self._clauses) if len(clause) == 1]

    def steps(self) -> list[str]:
        revived: dict[int, list[int]] = defaultdict(list)
        for number in range(1, len(self._clauses)):
            revived[self._deleted_at.get(number, len(self._clauses)) - 1].append(number)
        needed, hints = {len(self._clauses) - 1}, {}
        for number in range(len(self._clauses) - 1, self._given, -1):
            for other in revived[number]:
                for literal in self._clauses[other][:2] if len(self._clauses[other]) > 1 else ():
                    self._watches[literal].append(other)
            if number in needed:
                hints[number] = self._derive(number)
                needed.update(hints[number])
        renumbered = {old: new for new, old in enumerate(sorted(hints), start=self._given + 1)}
        return [
            " ".join(map(str, [new, *sorted(self._clauses[old]), 0, *(renumbered.get(h, h) for h in hints[old]), 0]))
            for old, new in renumbered.items()
        ]

    def _derive(self, number: int) -> list[int]:
        """The earlier clauses that, in order, lead from this one's negation to a contradiction."""
        clauses, watches = self._clauses, self._watches
        false = dict.fromkeys(clauses[number], 0)  # each false literal, with the clause that made it so
        for unit in takewhile(lambda unit: unit < number, self._units):
            if clauses[unit][0] in false:
                return self._chain(unit, false)
            false.setdefault(-clauses[unit][0], unit)
        queue = list(false)
        for literal in queue:
            watching, kept = watches[literal], list[int]()
            watches[literal] = kept
            for place, other in enumerate(watching):
                if other >= number:
                    continue  # it comes later in the proof, so it is gone for good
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
                            return self._chain(other, false)
                        false[-clause[0]] = other
                        queue.append(-clause[0])
                if clause[1] == literal:
                    kept.append(other)
        raise NoProof("the solver's proof has a step that unit propagation does not give")

    def _chain(self, conflict: int, false: dict[int, int]) -> list[int]:
        wanted, chain_back = set(self._clauses[conflict]), [conflict]
        for literal, cause in reversed(false.items()):
            if cause and literal in wanted:
                chain_back.append(cause)
                wanted.update(self._clauses[cause])
        return chain_back[::-1]
