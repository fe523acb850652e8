"""Reading a declared problem from JSON. The kinds say what the fields are, whatever their annotations."""

from collections.abc import Mapping
from typing import Any

from certify.core import jsonform
from certify.core.errors import InvalidInstance
from certify.core.fields.declaration import declared_kinds, is_declared_by_user
from certify.core.fields.graphs import Graph
from certify.core.fields.kind import REQUIRED, Kind


def read_fields(problem: type, data: Mapping[str, Any]) -> Any:
    kinds = declared_kinds(problem) if is_declared_by_user(problem) else None
    if kinds is None or not {n for n, kind in kinds.items() if kind.default is REQUIRED} <= data.keys() <= kinds.keys():
        return jsonform.decode_fields(problem, data)
    try:
        return problem(**{name: jsonform.decode(item, _hint(kinds[name]), repr(name)) for name, item in data.items()})
    except InvalidInstance:
        raise
    except (TypeError, ValueError, AssertionError) as error:
        raise InvalidInstance(f"not an instance of {problem.__name__}: {error}") from error


def _hint(kind: Kind) -> Any:
    if not isinstance(kind, Graph):
        return Any
    import networkx

    return networkx.DiGraph if kind.directed else networkx.Graph
