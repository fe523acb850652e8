"""What a report says of optima, and of the claim that no solution is lost."""

from certify.checking.tally import Tally
from certify.core.reduction import Reduction


def _number(count: int, noun: str = "instance") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def on_optima(scope: str, tally: Tally, answers_only: bool) -> str:
    """The statement for a pass of a reduction from an `Optimization`."""
    counts, marks = tally.counts, tally.translators
    sentences = [f"Feasibility agrees on {scope} ({counts.yes:,} feasible, {counts.no:,} infeasible)."]
    for name, start, end in (("backward", "target", "source"), ("forward", "source", "target")):
        if marks.get(f"{name} checked"):
            which = "Each optimal solution that was tried" if tally.sampled_solutions else "Every optimal solution"
            gap = f"; {name} was left out on {left:,}" if (left := marks.get(f"{name} missing")) else ""
            sentences.append(f"{which} of the {start} maps to an optimal one of the {end}{gap}.")
    if tally.sampled_solutions:
        sentences.append(f"Solutions were only sampled on {tally.sampled_solutions:,} of them.")
    if carried := tally.claims.get("value checked"):
        where = f" on the {carried:,} that declare it" if carried < counts.yes else " as declared"
        sentences.append(f"The optimum's value carries over{where}.")
    if not marks.get("backward checked"):
        sentences.append("No solution was mapped back" + (", as only answers were compared." if answers_only else "."))
    return " ".join(sentences)


def on_losses(reduction: Reduction, tally: Tally) -> str:
    solution = "optimal solution" if reduction.optimizes else "solution"
    if unsettled := tally.claims.get("onto open"):
        return f" That no {solution} is lost is claimed, but was not established on {_number(unsettled)}."
    return f" No {solution} of the source is lost." if tally.claims.get("onto checked") else ""


def outside_notes(tally: Tally) -> list[str]:
    if not tally.outside:
        return []
    return [f"{tally.outside:,} more are infeasible, and outside the claim because their targets have no constraint."]
