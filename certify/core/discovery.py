"""Collects what a package's files define, so that adding a problem or reduction is adding a file."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any


def collect(package: str, belongs: Callable[[Any, str], bool]) -> dict[str, Any]:
    """The public names in a package's own modules for which `belongs(value, module name)` holds."""
    found: dict[str, Any] = {}
    for entry in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if not entry.ispkg:
            module = importlib.import_module(f"{package}.{entry.name}")
            for name, value in vars(module).items():
                if not name.startswith("_") and belongs(value, module.__name__):
                    found[name] = value
    return found
