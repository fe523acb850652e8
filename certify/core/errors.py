"""The errors that certify raises on purpose, and how they point at a user's line."""

import linecache
import os
import sysconfig
from functools import cache
from types import CodeType, FrameType
from typing import Any


class CertifyError(Exception):
    """Bad input. The message names the cause; the command prints it and exits with 2."""


class UsageError(CertifyError, ValueError):
    """An argument, option or name is wrong."""


class InvalidInstance(CertifyError, ValueError):
    """The given fields are not an instance of the problem."""


class DefinitionError(CertifyError):
    """A problem's own methods are missing, raise, or contradict each other."""


class ShapeError(CertifyError, ValueError):
    """A value does not lie in a solution space."""


class LimitExceeded(CertifyError):
    """The work asked for is past a stated size limit."""


class OutsidePrecondition(CertifyError):
    """A reduction was applied to an instance that it makes no claim about."""


class SolverError(RuntimeError):
    """A solver gave an answer that cannot be right. No verdict is safe after this."""


_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep


def is_certify_file(filename: str) -> bool:
    return filename.startswith(_PACKAGE)


def is_installed_file(filename: str) -> bool:
    return "site-packages" in filename or "dist-packages" in filename


def is_standard_file(filename: str) -> bool:
    """Whether code comes with Python, counting the methods that `dataclass` generates."""
    if filename.startswith("<frozen "):
        return True
    return filename.startswith(_STANDARD_LIBRARY) and not is_installed_file(filename)


def is_generated(code: CodeType) -> bool:
    """Whether `dataclass` or `namedtuple` wrote it."""
    return code.co_filename == "<string>" and (code.co_name.startswith("__") or "_tuple_new" in code.co_names)


@cache
def _distance_from_user(filename: str) -> int:
    """0 for a user's file, more for libraries, and 4 for code that is never to blame."""
    if is_certify_file(filename):
        return 2 if filename[len(_PACKAGE) :].startswith(("problems", "reductions")) else 4
    if is_standard_file(filename) or filename == "<string>":
        return 4
    return 1 if is_installed_file(filename) else 0


def is_users_file(filename: str) -> bool:
    return _distance_from_user(filename) == 0


def describe_line(filename: str, number: int) -> str:
    """`file.py:12: the source line`."""
    shown = filename
    if is_installed_file(filename):
        shown = filename.split("-packages" + os.sep)[-1]
    elif filename.startswith(os.getcwd() + os.sep):
        shown = os.path.relpath(filename)
    text = linecache.getline(filename, number).strip()
    return f"{shown}:{number}: {text}" if text else f"{shown}:{number}"


def _blame(innermost_first: list[tuple[str, int]]) -> str:
    suspects = [place for place in innermost_first if _distance_from_user(place[0]) < 4]
    if not suspects:
        return ""
    return describe_line(*min(suspects, key=lambda place: _distance_from_user(place[0])))


def _line_at(code: CodeType, offset: int) -> int:
    """Some instructions, such as the jump back in a loop, have no line. They get the last one before them."""
    lines = [line for start, _, line in code.co_lines() if line and start <= offset]
    return lines[-1] if lines else code.co_firstlineno


def running_at(frame: FrameType | None, boundary: CodeType) -> str:
    """The user's innermost line on the stack since the last call of `boundary`, or "" if there is none."""
    places = []
    while frame is not None and frame.f_code is not boundary:
        places.append((frame.f_code.co_filename, _line_at(frame.f_code, frame.f_lasti)))
        frame = frame.f_back
    return _blame(places)


def raised_at(error: BaseException) -> str:
    """The user's innermost line in an error's traceback, or "" if there is none."""
    places = []
    step = error.__traceback__
    while step is not None:
        places.append((step.tb_frame.f_code.co_filename, _line_at(step.tb_frame.f_code, step.tb_lasti)))
        step = step.tb_next
    return _blame(places[::-1])


def blames_user(error: BaseException) -> bool:
    """Whether an error passed through a user's own file."""
    from traceback import walk_tb

    return any(is_users_file(frame.f_code.co_filename) for frame, _ in walk_tb(error.__traceback__))


def nearest_definition_line(frame: FrameType | None) -> tuple[str, int]:
    """The innermost line on the stack that is not part of the engine."""
    while frame is not None:
        if _distance_from_user(frame.f_code.co_filename) < 4:
            return frame.f_code.co_filename, frame.f_lineno or _line_at(frame.f_code, frame.f_lasti)
        frame = frame.f_back
    return "<unknown>", 0


def defined_at(thing: Any) -> str:
    """Where a function or class is written, or "" if that is not known."""
    import inspect

    code = getattr(thing, "__code__", None)
    if code is not None:
        filename, number = code.co_filename, code.co_firstlineno
    else:
        try:
            filename, number = inspect.getfile(thing), inspect.getsourcelines(thing)[1]
        except (TypeError, OSError):
            return ""
    while linecache.getline(filename, number).lstrip().startswith("@"):
        number += 1
    return describe_line(filename, number)


def at(place: str) -> str:
    """A place as the last line of a message."""
    return f"\n  at {place}" if place else ""


def describe_error(error: BaseException) -> str:
    """An exception's type, text and the user's line."""
    text = str(error) if isinstance(error, CertifyError) else f"{type(error).__name__}: {error}"
    return text if "\n  at " in text else text + at(raised_at(error))


def did_you_mean(name: str, known: Any) -> str:
    from difflib import get_close_matches

    close = get_close_matches(name, list(known), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""
