"""The `certify` command. Each subcommand is a file here."""

import io
import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from certify.cli import audit, check, export, listing, path, penalty, prove, reduce, show, solve, translate, verify
from certify.cli.common import BAD_INPUT, UNKNOWN
from certify.core.digits import long_integers
from certify.core.errors import CertifyError, SolverError, blames_user, describe_error
from certify.core.timelimit import TimeLimit, ctrl_c_was_pressed, heed_ctrl_c, poll_by_alarm
from certify.report.terminal import harmless

_INTERNAL_ERROR = 70
_INTERRUPTED = 130
_CLOSED_PIPE = 141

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


def _guarded(command: Callable[..., int]) -> Callable[..., None]:
    """Turns a command's result, or what stopped it, into an exit status. Only a refutation gives 1."""

    @wraps(command)
    def run(**options: Any) -> None:
        try:
            with long_integers():
                status = _interruptible(command, options)
            sys.stdout.flush()
        except CertifyError as error:
            status = _complain(str(error), BAD_INPUT)
        except MemoryError:
            status = _complain("out of memory", UNKNOWN)
        except SolverError as error:
            status = _complain(str(error), UNKNOWN)
        except TimeLimit:
            status = _complain("the time limit was reached", UNKNOWN)
        except KeyboardInterrupt:
            status = _complain("interrupted", _INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush would complain
            status = _CLOSED_PIPE
        except Exception as error:
            if blames_user(error):
                status = _complain(describe_error(error), BAD_INPUT)
            else:
                traceback.print_exc()
                status = _complain("this is a fault in certify", _INTERNAL_ERROR)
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
    app.command(_name)(_guarded(_module.command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    poll_by_alarm()
    heed_ctrl_c()
    app(prog_name="certify")
