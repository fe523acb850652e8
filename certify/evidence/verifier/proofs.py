"""Deciding the stored obligations of a proof at every size again."""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from certify.core.errors import SolverError, UsageError
from certify.core.reduction import Reduction, compose
from certify.evidence.verifier.findings import Rejected, Unchecked, Verification, require
from certify.proving.every_size.attempt import Attempt, NotProved
from certify.proving.every_size.record import is_proved
from certify.proving.every_size.results import statement_of
from certify.proving.kernel.deciding import EFFORTS
from certify.reductions import reduction_named
from certify.solving.quantified import TACTICS, QuantifiedSolver

FILES_WORD = "the file's word "
_HINT = "give --reduction FILE:NAME to derive them again"
_LINE = re.compile(r"\((assert|declare-fun) [A-Za-z0-9 ()<=+*-]*\)")


def _script(lines: Any) -> str:
    """Z3 would run any other command too, and some of them write files."""
    require(isinstance(lines, list), "a script is a list of lines")
    for line in lines:
        depths = list(accumulate(1 if bracket == "(" else -1 for bracket in re.findall(r"[()]", line)))
        is_one_command = _LINE.fullmatch(line) and depths[-1] == 0 and 0 not in depths[:-1]
        require(is_one_command, "a script holds something other than declarations and assertions")
    return "".join(f"{line}\n" for line in lines)


def verify_proof(data: Mapping[str, Any], found: Verification, reduction: Reduction | None = None) -> None:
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
    found.checked.append(f"Z3 decides all {len(scripts):,} stored obligations again")
    found.trust("Z3")
    found.trust("certify's reading of Python as logic (certify.proving.kernel)")
    name = data["reduction"]
    if reduction is not None:
        _compare(reduction, reduction.name, data, scripts, found)
    elif data["built_in"]:
        built_in = _built_in(name)
        if built_in is None:
            raise Unchecked(f"this certify has no built-in {name!r}")
        _compare(built_in, f"the built-in {name}", data, scripts, found)
    elif not scripts:
        raise Unchecked(f"the file holds no obligation to decide; {_HINT}")
    elif (namesake := _built_in(name)) is not None and not is_proved(namesake):
        raise Unchecked(f"it would pass for a proof of the built-in {name}, which has none; if it is yours, {_HINT}")
    else:
        found.take_word(f"{FILES_WORD}that these are the obligations of {name!r}")
        found.why = f"but it was not checked that the obligations are those of {name!r}, or of any reduction; {_HINT}"


def _built_in(name: str) -> Reduction | None:
    try:
        return compose(*map(reduction_named, name.split(",")))
    except UsageError:
        return None


def _compare(reduction: Reduction, name: str, data: Mapping[str, Any], scripts: list[str], found: Verification) -> None:
    attempt = Attempt(reduction)
    try:
        statement = statement_of(reduction, attempt.run())
    except NotProved as error:
        raise Unchecked(f"this certify does not prove {name}: {error}") from None
    if set(attempt.steps) != set(scripts) or statement != data["statement"]:
        raise Unchecked(
            f"this certify derives other obligations from {name}, or another statement: the file is older, or changed"
        )
    found.checked.append(f"they are those of {name}, and show: {statement}")
