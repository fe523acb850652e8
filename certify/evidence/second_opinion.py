"""Observers of Z3's obligations: one writes them to files, and one has cvc5 decide them again."""

import hashlib
from collections import deque
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from certify.checking.sweep.pool import Pool
from certify.core.errors import SolverError, UsageError
from certify.core.files import make_folder, write_atomically

SECONDS_PER_OBLIGATION = 5
_MAX_WAITING = 64


def file_name(number: int) -> str:
    return f"{number:06}.smt2"


class Exporter:
    """Writes each obligation as a numbered SMT-LIB 2 file that records Z3's answer as its status."""

    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        if any(folder.glob("*.smt2")):
            raise UsageError(f"{folder} already holds .smt2 files; choose an empty folder")
        self._folder = folder
        self.written = 0

    def __call__(self, script: str, answer: str) -> None:
        self.written += 1
        text = script.replace("(check-sat)", f"(set-info :status {answer})\n(check-sat)")
        write_atomically(self._folder / file_name(self.written), text)


class SecondSolver:
    """cvc5 runs in a process of its own, beside the check. A disagreement raises `SolverError`."""

    def __init__(self, name: str, decide: Callable[[str], str] | None = None) -> None:
        if name != "cvc5":
            raise UsageError(f"the second solver can only be cvc5, not {name!r}")
        if find_spec("cvc5") is None:
            raise UsageError('a second solver needs the "cvc5" extra: pip install ".[cvc5]" in a clone of certify')
        self._decide = decide or _ask_cvc5
        self._pool = Pool(1)
        self._waiting: deque[tuple[Any, int, str, str]] = deque()
        self._seen: set[bytes] = set()
        self._shown = self.agreed = 0
        #: Counted from 1, as the exporter numbers its files.
        self.unknown: list[int] = []

    def __call__(self, script: str, answer: str) -> None:
        self._shown += 1
        digest = hashlib.sha256((answer + script).encode()).digest()[:16]
        if digest not in self._seen:
            self._seen.add(digest)
            self._waiting.append((self._pool.submit(self._decide, script), self._shown, script, answer))
        self.collect(_MAX_WAITING)

    def collect(self, keep: int = 0) -> None:
        """Compare answers until at most `keep` are outstanding."""
        while len(self._waiting) > keep:
            future, number, script, answer = self._waiting[0]
            second = future.result()
            self._waiting.popleft()
            if second not in (answer, "unknown"):
                raise SolverError(f"THE SOLVERS DISAGREE. Z3 says {answer} and cvc5 says {second} on:\n{script[:4000]}")
            self.agreed += second == answer
            self.unknown += [number] * (second != answer)

    def close(self) -> None:
        self.unknown += [number for _, number, _, _ in self._waiting]
        self._waiting.clear()
        self._pool.close()

    def to_json(self) -> dict[str, Any]:
        return {
            "solver": "cvc5",
            "agreed": self.agreed,
            "unknown": len(self.unknown),
            "unknown_obligations": self.unknown,
        }


def _ask_cvc5(script: str) -> str:
    import cvc5

    manager = cvc5.TermManager()
    solver = cvc5.Solver(manager)
    solver.setOption("tlimit-per", str(1000 * SECONDS_PER_OBLIGATION))
    symbols = cvc5.SymbolManager(manager)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, symbols)
    if "error" in output:
        raise SolverError(f"cvc5 cannot read an obligation: {output[:400]}")
    return output.strip() if output.strip() in ("sat", "unsat") else "unknown"
