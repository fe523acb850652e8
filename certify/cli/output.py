"""Keeping a command's result apart from what a user's code prints, or does to `sys.stdout`."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

from certify.cli import supervisor

#: A copy of standard output, in a process that is certify's own.
_copy: TextIO | None = None
_streams: list[TextIO] = []


def take_over() -> None:
    global _copy
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if (standard := sys.__stdout__) is not None and standard is sys.stdout:
        _copy = open(os.dup(1), "w", encoding=standard.encoding, errors="backslashreplace")  # noqa: SIM115


@contextmanager
def guarding(options: dict[str, Any]) -> Iterator[None]:
    """With `--json`, all else goes to standard error: also what C, a worker or an exit handler prints."""
    printed = sys.stdout
    if options.get("as_json") and _copy and isinstance(printed, io.TextIOWrapper):
        for name, value in options.items():
            if isinstance(value, Path) and str(value) in ("/dev/stdout", "/dev/fd/1"):
                options[name] = Path(f"/dev/fd/{_copy.fileno()}")
        printed.reconfigure(line_buffering=True)
        os.dup2(2, 1)
    elif options.get("as_json"):
        printed = sys.stderr
    _streams.append(_copy or sys.stdout)
    try:
        with redirect_stdout(printed):
            yield
    finally:
        _streams.pop()


@contextmanager
def result() -> Iterator[None]:
    """What is printed inside is the command's result."""
    with suppress(AttributeError, ValueError):  # replaced, or closed
        sys.stdout.flush()
    supervisor.tell(owes=None)
    with redirect_stdout(_streams[-1] if _streams else sys.stdout):
        yield
        sys.stdout.flush()


def discard() -> None:
    """For a closed pipe, of which the last flush would complain."""
    for number in (1, _copy.fileno()) if _copy else (sys.stdout.fileno(),):
        os.dup2(os.open(os.devnull, os.O_WRONLY), number)
