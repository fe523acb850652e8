"""Scripts with quantifiers, on which Z3 may give up."""

import re
from collections.abc import Sequence

from certify.core.errors import SolverError
from certify.solving.engine import Engine, current_engine, restart_engine
from certify.solving.observers import current_observers

_VALUE = re.compile(r"(true|false|\(- \d+\)|\d+)\)\)\s*$")
#: Z3 does not count all of its work as effort, so a clock that is far more generous stands behind the limit.
_LEAST_MILLISECONDS = 5000
#: Ways to search, by name. An answer does not depend on them, but whether one comes does.
TACTICS = {
    "matching": "(then simplify (using-params smt :mbqi false :auto_config false))",
    "models": "(then simplify (using-params smt :ematching false :auto_config false))",
    "both": "(then simplify smt)",
}


def standalone(assertions: str) -> str:
    return f"(set-logic ALL)\n{assertions}(check-sat)\n"


class QuantifiedSolver:
    """A context of its own, so that answers do not depend on what was asked before it was made."""

    def __init__(self) -> None:
        restart_engine()
        self._engine: Engine = current_engine()
        restart_engine()
        self._engine.run("(push)")

    def decide(self, assertions: str, effort: int, tactic: str = "both") -> str:
        """Gives "sat", "unsat" or "unknown", within an effort that does not depend on the machine."""
        self._engine.run(f"(pop)(push){assertions}")
        limit = "(set-option :reproducible-resource-limit {})"
        search = f"(check-sat-using (try-for {TACTICS[tactic]} {_LEAST_MILLISECONDS + effort // 100}))"
        printed = self._engine.run(limit.format(effort) + search + limit.format(0)).strip()
        if printed not in ("sat", "unsat", "unknown"):
            raise SolverError(f"Z3 failed: {printed[:400]}")
        if printed == "unsat":
            for observer in current_observers():
                observer(standalone(assertions), printed)
        return printed

    def values(self, terms: Sequence[str]) -> list[int]:
        """The values of integers and Booleans in the model of the last script. Those that it lacks are 0."""
        found = []
        for term in terms:
            match = _VALUE.search(self._engine.run(f"(get-value ({term}))"))
            text = match[1] if match else "false"
            found.append(int(text == "true") if text.isalpha() else int(text.strip("()").replace(" ", "")))
        return found
