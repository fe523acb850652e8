"""One small adapter for each library. Each gives the fields of a `Model`, and imports its library only when used."""

import sys
from importlib import import_module
from typing import Any

from certify.core.errors import DefinitionError, at, describe_line, nearest_definition_line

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


def unsupported(what: str) -> Unsupported:
    place = nearest_definition_line(sys._getframe(1))
    return Unsupported(f"certify.Model cannot take {what}" + at(describe_line(*place) if place[1] else ""))


def not_a_model(model: Any, wanted: str) -> Unsupported:
    return unsupported(f"a {type(model).__module__.partition('.')[0]}.{type(model).__name__}; give it {wanted}")


def package_of(model: Any) -> str:
    packages = (base.__module__.partition(".")[0] for base in type(model).__mro__)
    return next((package for package in packages if package in BY_PACKAGE), "")


def fields_from(model: Any) -> dict[str, Any]:
    if package := package_of(model):
        return import_module(f"{__name__}.{BY_PACKAGE[package]}").read(model)  # type: ignore[no-any-return]
    raise not_a_model(model, "a model of dimod, PuLP, Pyomo, CP-SAT, PySAT, CNFgen or HiGHS")
