"""`certify path`."""

from typing import Annotated

import typer

from certify import reductions
from certify.cli import common
from certify.cli.descriptions import bounds_text, describe_reduction, proof_text
from certify.proving.every_size.record import is_proved


def command(
    source: Annotated[str, typer.Argument(metavar="A", help="The problem to start from.")],
    target: Annotated[str, typer.Argument(metavar="B", help="The problem to reach.")],
    as_json: common.Json = False,
) -> int:
    """Find a chain of built-in reductions, whose name `check` and `reduce` accept."""
    chain = reductions.path(common.find_problem(source), common.find_problem(target))
    stops = [chain.source, *(step.target for step in chain.steps)]
    lines = [chain.name, " -> ".join(problem.problem_name for problem in stops), *bounds_text(chain)]
    data = describe_reduction(chain) | {"chain": chain.name}
    data["proved_steps"] = [step.name for step in chain.steps if is_proved(step)]
    lines += proof_text(data)
    if data["proved_steps"] and not data["proved"]:
        lines.append(f"proved steps: {', '.join(data['proved_steps'])}")
    common.finish(as_json, data, "\n".join(lines))
    return common.HOLDS
