"""`certify penalty`."""

from fractions import Fraction
from typing import Annotated, Any

import typer

from certify.checking.penalty import DEFAULT_MOST, least_penalty
from certify.cli import common
from certify.core.errors import UsageError
from certify.core.exact import exact


def command(
    reference: common.ReductionName,
    parameter: Annotated[str | None, typer.Option(metavar="NAME", help="Which to vary, if there are several.")] = None,
    least: Annotated[str, typer.Option(metavar="NUMBER", help="The first value to try.")] = "0",
    most: Annotated[str, typer.Option(metavar="NUMBER", help="The last value to try.")] = str(DEFAULT_MOST),
    step: Annotated[str, typer.Option(metavar="NUMBER", help="Such as 1, 1/4 or 0.25.")] = "1",
    max_size: Annotated[int | None, typer.Option(metavar="N", help="Check every instance up to this size.")] = None,
    seed: common.Seed = 0,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Find the least penalty or big-M that is right within the bound, and the instance that forces it."""
    deadline = common.start_clock(timeout)
    reduction = deadline.run(common.find_reduction, reference)
    grid = {name: _number(name, text) for name, text in (("least", least), ("most", most), ("step", step))}
    found = least_penalty(
        reduction, parameter, **grid, max_size=max_size, seed=seed, timeout=common.time_left(deadline)
    )
    common.finish(as_json, found.to_json(), str(found))
    return common.HOLDS if found else common.REFUTED if found.report.failures else common.UNKNOWN


def _number(name: str, text: str) -> Any:
    try:
        return float(text) if "." in text or "e" in text.lower() else exact(Fraction(text))
    except (ValueError, ZeroDivisionError):
        raise UsageError(f"--{name} takes a number such as 2, 1/4 or 0.25, not {text!r}") from None
