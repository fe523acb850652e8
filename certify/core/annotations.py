"""Annotations and signatures, on every Python."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, get_type_hints


def annotations_of(cls: type) -> dict[str, Any]:
    """From Python 3.14 on they are evaluated when asked for, and may name what is not defined yet."""
    if sys.version_info >= (3, 14):
        import annotationlib

        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)
    return inspect.get_annotations(cls)


def signature_of(function: Callable[..., Any], follow_wrapped: bool = True) -> inspect.Signature:
    """`inspect.signature` evaluates annotations too."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, follow_wrapped=follow_wrapped, annotation_format=Format.FORWARDREF)
    return inspect.signature(function, follow_wrapped=follow_wrapped)


@contextmanager
def annotated_in_text(function: Any) -> Iterator[None]:
    """For libraries that evaluate a function's annotations, as cloudpickle does."""
    annotate = getattr(function, "__annotate__", None)
    if sys.version_info >= (3, 14) and annotate is not None:
        import annotationlib

        try:
            annotationlib.get_annotations(function)
        except Exception:
            function.__annotations__ = annotationlib.get_annotations(function, format=annotationlib.Format.STRING)
    try:
        yield
    finally:
        if getattr(function, "__annotate__", None) is not annotate:
            function.__annotate__ = annotate


def hints_of(cls: type) -> dict[str, Any]:
    """The types that a class and its bases annotate. One that is not defined is left out, and spoils no other."""
    try:
        return get_type_hints(cls)
    except NameError:
        hints: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        for name, hint in annotations_of(base).items():
            hints.pop(name, None)
            alone = type(base.__name__, (), {"__annotations__": {name: hint}, "__module__": base.__module__})
            with suppress(NameError):
                hints |= get_type_hints(alone)
    return hints
