"""NetworkX graphs and NumPy arrays, and their JSON form. Neither library is ever imported here.

A label or an attribute has no annotation to read it by, so its JSON names its own type.
"""

import dataclasses
import re
import sys
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from certify.core.errors import InvalidInstance, is_certify_file, is_installed_file, is_standard_file

GRAPH, ARRAY = "$networkx", "$numpy"
_GRAPH_CLASSES = ("Graph", "DiGraph", "MultiGraph", "MultiDiGraph")
_AS_TEXT: dict[str, Any] = {"float": float, "complex": complex, "Fraction": Fraction}
_COLLECTIONS: dict[str, Any] = {"list": list, "set": set, "frozenset": frozenset}
_READERS: dict[str, Any] = {**_AS_TEXT, **_COLLECTIONS, "dict": dict, "bytes": bytes.fromhex}


def _library_class(library: str, name: str) -> Any:
    return getattr(sys.modules.get(library), name, ())


def is_graph(value: Any) -> bool:
    return isinstance(value, _library_class("networkx", "Graph"))


def is_array(value: Any) -> bool:
    return isinstance(value, _library_class("numpy", "ndarray"))


def is_numpy_scalar(value: Any) -> bool:
    return isinstance(value, _library_class("numpy", "generic"))


def graph_class(graph: Any) -> str:
    return _GRAPH_CLASSES[2 * graph.is_multigraph() + graph.is_directed()]


def ordered_edges(graph: Any) -> list[tuple[Any, ...]]:
    """The edges with any key, and with attributes if they have some. Added in turn, they keep neighbours in order."""
    pair: Any = tuple if graph.is_directed() else frozenset
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    order: TopologicalSorter[Any] = TopologicalSorter({pair(edge[:2]): () for edge in edges})
    for u in graph:
        around = [[pair((u, v)) for v in graph.adj[u]]]
        around += [[(v, u) for v in graph.pred[u]]] if graph.is_directed() else []
        for earlier, later in (step for row in around for step in pairwise(row)):
            order.add(later, earlier)
    try:
        place = {ends: i for i, ends in enumerate(order.static_order())}
        edges.sort(key=lambda edge: place[pair(edge[:2])])
    except CycleError:  # a view may have an order that no sequence of additions gives
        pass
    return [edge if edge[-1] else edge[:-1] for edge in edges]


def array_items(array: Any) -> Any:
    """Nested lists that give the array back exactly. Fractions and dates are text."""
    kind = array.dtype.kind
    return (array.astype(str) if kind in "fcM" else array.astype("int64") if kind == "m" else array).tolist()


def to_json(value: Any) -> Any:
    if is_graph(value):
        data = {GRAPH: graph_class(value), "nodes": to_json(tuple(value)), "edges": to_json((*ordered_edges(value),))}
        if any(value.nodes.values()):
            data["node_attributes"] = to_json(tuple(value.nodes.values()))
        return data | ({"attributes": to_json(value.graph)} if value.graph else {})
    if is_array(value):
        dtype = to_json(value.dtype.descr) if value.dtype.names else str(value.dtype)
        return {ARRAY: dtype, "shape": list(value.shape), "items": to_json(tuple(array_items(value.ravel())))}
    if is_numpy_scalar(value):
        return to_json(sys.modules["numpy"].asarray(value)) | {"shape": None}
    kind = type(value)
    name = f"{kind.__module__}:{kind.__qualname__}"
    if isinstance(value, Enum):
        return {"class": name, "value": to_json(value.value)}
    if dataclasses.is_dataclass(kind) or (isinstance(value, tuple) and hasattr(kind, "_fields")):
        names = getattr(kind, "_fields", None) or [field.name for field in dataclasses.fields(value) if field.init]
        return {"class": name, "fields": {field: to_json(getattr(value, field)) for field in names}}
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    if isinstance(value, Mapping):
        return {"dict": [to_json(item) for item in value.items()]}
    if kind in _COLLECTIONS.values():
        items = [to_json(item) for item in value]
        return {kind.__name__: items if kind is list else sorted(items, key=repr)}
    if kind in _AS_TEXT.values():
        return {kind.__name__: str(value)}
    return {"bytes": value.hex()} if kind is bytes else {"repr": re.sub(r" at 0x[0-9a-f]+", "", repr(value))}


def is_stored(data: Any, kind: type) -> bool:
    """Whether JSON stands for a graph or an array, by its own word or by its field's class."""
    if isinstance(data, dict) and (GRAPH in data or ARRAY in data):
        return True
    return issubclass(kind, (_library_class("networkx", "Graph"), _library_class("numpy", "ndarray")))


def from_json(data: Any, kind: type, name: str) -> Any:
    """With an annotation, a graph needs only `nodes` and `edges`, and an array may be nested lists."""
    try:
        if issubclass(kind, _library_class("networkx", "Graph")):
            if not isinstance(data, dict):
                raise ValueError('expected an object with "nodes" and "edges"')
            return _graph(data, None if kind.__name__ in _GRAPH_CLASSES and GRAPH in data else kind)
        if isinstance(data, list):
            return _imported("numpy").array(data)
        if not isinstance(data, dict):
            raise ValueError(f"expected an array, not {data!r}")
        return _read(data)
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError) as error:
        cause = f"it needs the key {error}" if isinstance(error, KeyError) else error
        raise InvalidInstance(f"{name} cannot be read: {cause}") from None


def _imported(library: str) -> Any:
    if library not in sys.modules:
        raise ValueError(f"it needs {library}; import that in the file that defines the problem")
    return sys.modules[library]


def _read(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_read, data))
    if not isinstance(data, dict):
        return data
    if GRAPH in data:
        return _graph(data, None)
    if ARRAY in data:
        return _array(data)
    if "class" in data:
        kind = _users_class(data["class"])
        return kind(_read(data["value"])) if "value" in data else kind(**_read_values(data["fields"]))
    tag, content = next(iter(data.items()), (None, None))
    if len(data) == 1 and (make := _READERS.get(str(tag))):
        return make(_read(content))
    if tag == "repr":
        raise ValueError(f"{content} has no JSON form; give the problem to_json and from_json")
    return _read_values(data)


def _read_values(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _read(value) for key, value in data.items()}


def _users_class(name: str) -> Any:
    """A file may name only a record or an enumeration that the user's own code has defined."""
    module, _, path = name.partition(":")
    found: Any = sys.modules.get(module)
    for part in path.split("."):
        found = getattr(found, "__dict__", {}).get(part)
    if isinstance(found, type) and found.__module__ == module:
        file = getattr(sys.modules[module], "__file__", None) or ""
        is_record = issubclass(found, Enum | tuple) or dataclasses.is_dataclass(found)
        if is_record and not (is_standard_file(file) or is_installed_file(file) or is_certify_file(file)):
            return found
    raise ValueError(f"{name} is no dataclass, named tuple or enumeration at the top level of your own code")


def _graph(data: Mapping[str, Any], kind: type | None) -> Any:
    if unknown := data.keys() - {GRAPH, "nodes", "edges", "node_attributes", "attributes"}:
        raise ValueError(f"a graph has no key {min(unknown)!r}")
    if kind is None and data[GRAPH] not in _GRAPH_CLASSES:
        raise ValueError(f"a graph's class is one of {', '.join(_GRAPH_CLASSES)}, not {data[GRAPH]!r}")
    networkx = _imported("networkx")
    graph = (kind or getattr(networkx, data[GRAPH]))()
    graph.graph.update(_read(data.get("attributes", {})))
    nodes = _read(data["nodes"])
    graph.add_nodes_from(zip(nodes, _read(data.get("node_attributes", [{}] * len(nodes))), strict=True))
    try:
        graph.add_edges_from(_read(data["edges"]))
    except networkx.NetworkXError as error:
        raise ValueError(str(error)) from None
    if len(graph) != len(nodes):
        raise ValueError("a node is listed twice, or an edge has an end that is not listed")
    return graph


def _array(data: Mapping[str, Any]) -> Any:
    items = _read(data["items"])
    array = _imported("numpy").empty(len(items), dtype=_read(data[ARRAY]))
    for i, item in enumerate(items):
        array[i] = complex(item) if array.dtype.kind == "c" else item
    return array[0] if data["shape"] is None else array.reshape(data["shape"])
