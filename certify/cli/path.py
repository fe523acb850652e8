"""`certify path`."""

from typing import Annotated

import typer

from certify import reductions
from certify.cli import common
from certify.cli.descriptions import bounds_text, describe_reduction


def command(
    source: Annotated[str, typer.Argument(metavar="A", help="The problem to start from.")],
    target: Annotated[str, typer.Argument(metavar="B", help="The problem to reach.")],
    as_json: common.Json = False,
) -> int:
    """Find a chain of built-in reductions, whose name `check` and `reduce` accept."""
    chain = reductions.path(common.find_problem(source), common.find_problem(target))
    stops = [chain.source, *(step.target for step in chain.steps)]
    lines = [chain.name, " -> ".join(problem.problem_name for problem in stops), *bounds_text(chain)]
    common.finish(as_json, describe_reduction(chain) | {"chain": chain.name}, "\n".join(lines))
    return common.HOLDS
