"""The `certify` command. Each subcommand is a file here."""

import math
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from time import monotonic
from typing import Annotated, Any

import typer

from certify.checking.check import DEFAULT_STEP_TIMEOUT
from certify.cli import (
    audit,
    check,
    export,
    listing,
    output,
    path,
    penalty,
    prove,
    reduce,
    show,
    solve,
    supervisor,
    translate,
    verify,
)
from certify.cli.statuses import BAD_INPUT, CLOSED_PIPE, INTERNAL_ERROR, INTERRUPTED, UNKNOWN
from certify.core import starting
from certify.core.digits import long_integers
from certify.core.errors import CertifyError, SolverError, blames_user, describe_error
from certify.core.timelimit import TimeLimit, ctrl_c_was_pressed, heed_ctrl_c, poll_by_alarm
from certify.report.terminal import harmless

app = typer.Typer(
    help="Check reductions between decision problems. Exit status: 0 holds or decided, 1 refuted or rejected, "
    "2 bad input, 3 unknown.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version

        print(f"certify {version('certify')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """The options that come before any command."""


def _guarded(name: str, command: Callable[..., int]) -> Callable[..., None]:
    """Turns a command's result, or what stopped it, into an exit status. Only a refutation gives 1."""

    @wraps(command)
    def run(**options: Any) -> None:
        supervisor.tell(
            owes=name,
            as_json=options.get("as_json"),
            end=monotonic() + (options.get("timeout") or math.inf),
            patience=options.get("step_timeout") or DEFAULT_STEP_TIMEOUT,
        )
        try:
            with long_integers(), output.guarding(options):
                status = _interruptible(command, options)
        except CertifyError as error:
            status = _complain(str(error), BAD_INPUT)
        except MemoryError:
            status = _complain("out of memory", UNKNOWN)
        except SolverError as error:
            status = _complain(str(error), UNKNOWN)
        except TimeLimit:
            status = _complain("the time limit was reached", UNKNOWN)
        except KeyboardInterrupt:
            status = _complain("interrupted", INTERRUPTED)
        except BrokenPipeError:
            output.discard()
            status = CLOSED_PIPE
        except BaseException as error:  # `sys.exit(0)` in a user's code is no success
            if blames_user(error):
                status = _complain(describe_error(error), BAD_INPUT)
            else:
                traceback.print_exc()
                status = _complain("this is a fault in certify", INTERNAL_ERROR)
        raise typer.Exit(status)

    return run


def _interruptible(command: Callable[..., int], options: dict[str, Any]) -> int:
    """Libraries turn Ctrl-C into errors of their own, or drop it. What comes after it is no result."""
    try:
        status = command(**options)
    except Exception:
        if not ctrl_c_was_pressed():
            raise
    if ctrl_c_was_pressed():
        raise KeyboardInterrupt
    return status


def _complain(message: str, status: int) -> int:
    print(f"error: {harmless(message)}", file=sys.stderr)
    return status


for _name, _module in {
    "audit": audit,
    "check": check,
    "prove": prove,
    "solve": solve,
    "penalty": penalty,
    "reduce": reduce,
    "translate": translate,
    "export": export,
    "verify": verify,
    "path": path,
    "list": listing,
    "show": show,
}.items():
    app.command(_name)(_guarded(_name, _module.command))


def main() -> None:
    output.take_over()
    supervisor.split()
    status = INTERRUPTED
    try:
        starting.has_loaded()
        heed_ctrl_c()
        poll_by_alarm()
        app(prog_name="certify")
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else INTERNAL_ERROR
    except KeyboardInterrupt:
        _complain("interrupted", INTERRUPTED)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    supervisor.tell(status=status)
    sys.exit(status)
