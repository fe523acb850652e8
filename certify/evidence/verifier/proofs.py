"""Deciding the stored obligations of a proof at every size again."""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from certify.core.errors import SolverError, UsageError
from certify.core.reduction import compose
from certify.evidence.verifier.findings import Rejected, Unchecked, Verification, require
from certify.proving.every_size.attempt import Attempt, NotProved
from certify.proving.every_size.results import statement_of
from certify.proving.kernel.deciding import EFFORTS
from certify.reductions import reduction_named
from certify.solving.quantified import TACTICS, QuantifiedSolver

_LINE = re.compile(r"\((assert|declare-fun) [A-Za-z0-9 ()<=+*-]*\)")


def _script(lines: Any) -> str:
    """Z3 would run any other command too, and some of them write files."""
    require(isinstance(lines, list), "a script is a list of lines")
    for line in lines:
        depths = list(accumulate(1 if bracket == "(" else -1 for bracket in re.findall(r"[()]", line)))
        is_one_command = _LINE.fullmatch(line) and depths[-1] == 0 and 0 not in depths[:-1]
        require(is_one_command, "a script holds something other than declarations and assertions")
    return "".join(f"{line}\n" for line in lines)


def verify_proof(data: Mapping[str, Any], found: Verification) -> None:
    solver, scripts = QuantifiedSolver(), []
    for obligation in data["obligations"]:
        scripts.append(script := _script(obligation["script"]))
        tactics = sorted(TACTICS, key=lambda tactic: tactic != obligation["tactic"])
        efforts = (min(2 * obligation["effort"], EFFORTS[-1]), 4 * EFFORTS[-1])
        try:
            answers = (solver.decide(script, max(effort, 1), tactic) for effort in efforts for tactic in tactics)
            answer = next((answer for answer in answers if answer != "unknown"), "unknown")
        except SolverError as error:
            raise Rejected(f"an obligation cannot be read: {error}") from None
        require(answer != "sat", f"an obligation does not hold: that {obligation['claim']}")
        if answer == "unknown":
            raise Unchecked(f"Z3 does not settle the obligation that {obligation['claim']}")
    if not scripts and not data["built_in"]:
        raise Unchecked("the file holds no obligation to decide")
    found.checked.append(f"Z3 decides all {len(scripts):,} stored obligations of {data['reduction']} again")
    found.trust("Z3")
    found.trust("certify's reading of Python as logic (certify.proving.kernel)")
    if data["built_in"]:
        _compare_with_built_in(data, scripts)
        found.checked.append(f"they are those of the built-in reduction, and show: {data['statement']}")
    else:
        found.trust(f"the file's word that these are all the obligations of {data['reduction']}")
        found.trust(f"the file's word that they show: {data['statement']}")


def _compare_with_built_in(data: Mapping[str, Any], scripts: list[str]) -> None:
    try:
        reduction = compose(*map(reduction_named, data["reduction"].split(",")))
        attempt = Attempt(reduction)
        statement = statement_of(reduction, attempt.run())
    except (NotProved, UsageError) as error:
        raise Unchecked(f"this certify does not prove a built-in {data['reduction']}: {error}") from None
    if set(attempt.steps) != set(scripts) or statement != data["statement"]:
        raise Unchecked("this certify derives other obligations, or another statement: the file is older, or changed")
