"""One small adapter for each library. Each gives the fields of a `Model`, and imports its library only when used."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

from certify.core.errors import DefinitionError, InvalidInstance, at, describe_line, nearest_definition_line
from certify.models.origin import Origin

BY_PACKAGE = {
    "cnfgen": "from_cnfgen",
    "dimod": "from_dimod",
    "highspy": "from_highs",
    "ortools": "from_cp_sat",
    "pulp": "from_pulp",
    "pyomo": "from_pyomo",
    "pysat": "from_pysat",
}


class Unsupported(DefinitionError):
    """A construct that an adapter does not know. That says nothing against the model, so it is no failure."""


class Rejected(InvalidInstance):
    """The library's own solver would not take the model. That is a failure of the construction."""


def labels_for(names: Sequence[str]) -> list[Any]:
    """A variable is labelled by its name, or by its index if it has no name of its own."""
    uses = Counter(names)
    return [name if name and uses[name] == 1 else i for i, name in enumerate(names)]


def unsupported(what: str) -> Unsupported:
    place = nearest_definition_line(sys._getframe(1))
    return Unsupported(f"certify.Model cannot take {what}" + at(describe_line(*place) if place[1] else ""))


def not_a_model(model: Any, wanted: str) -> Unsupported:
    return unsupported(f"a {type(model).__module__.partition('.')[0]}.{type(model).__name__}; give it {wanted}")


def package_of(model: Any) -> str:
    packages = (base.__module__.partition(".")[0] for base in type(model).__mro__)
    return next((package for package in packages if package in BY_PACKAGE), "")


def fields_from(model: Any) -> dict[str, Any]:
    """The fields of a `Model`, and its `origin`."""
    if package := package_of(model):
        fields: dict[str, Any] = import_module(f"{__name__}.{BY_PACKAGE[package]}").read(model)
        return fields | {"origin": replace(fields.get("origin", Origin()), library=package)}
    raise not_a_model(model, "a model of dimod, PuLP, Pyomo, CP-SAT, PySAT, CNFgen or HiGHS")
