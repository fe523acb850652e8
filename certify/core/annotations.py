"""A class's own annotations, on every Python."""

import inspect
import sys
from typing import Any


def annotations_of(cls: type) -> dict[str, Any]:
    """From Python 3.14 on they are evaluated when asked for, and may name what is not defined yet."""
    if sys.version_info >= (3, 14):
        import annotationlib

        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)
    return inspect.get_annotations(cls)
