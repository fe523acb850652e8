"""Collects what a package's files define, so that adding a problem or reduction is adding a file."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

_HELPER_PACKAGES = ("structures", "tuned", "building_blocks")


def collect(package: str, belongs: Callable[[Any, str], bool]) -> dict[str, Any]:
    """The public names in a package's modules for which `belongs(value, module name)` holds."""
    found: dict[str, Any] = {}
    for entry in pkgutil.iter_modules(importlib.import_module(package).__path__, prefix=f"{package}."):
        if not entry.ispkg:
            public = (item for item in vars(importlib.import_module(entry.name)).items() if not item[0].startswith("_"))
            found |= {name: value for name, value in public if belongs(value, entry.name)}
        elif entry.name.rpartition(".")[2] not in _HELPER_PACKAGES:
            found |= collect(entry.name, belongs)
    return found
