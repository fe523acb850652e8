"""Imported before all else, so that Ctrl-C gives no traceback while the command is still loading."""

import os
import signal
import sys


def _stop(*_: object) -> None:
    os.write(2, b"error: interrupted\n")
    os._exit(130)


def _is_the_command() -> bool:
    """While `python -m` imports a package, the first argument is "-m"."""
    started = getattr(sys, "argv", [""])[0]
    if started == "-m":
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m") == "certify"
    return os.path.basename(started) in ("certify", "certify.exe")


def has_loaded() -> None:
    if signal.getsignal(signal.SIGINT) is _stop:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _stop)
