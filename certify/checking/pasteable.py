"""Values as Python that gives them back."""

import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

from certify.core.digits import long_integers
from certify.core.jsonform import fields_of, holds_library_value, is_record
from certify.core.library_values import graph_class, is_array, is_graph, is_numpy_scalar, ordered_edges


class Pasteable:
    """Writes expressions, and gathers in `setup` the statements that must come before them."""

    def __init__(self) -> None:
        self.setup: list[str] = []
        self._graphs = 0

    def text(self, value: Any) -> str:
        """`repr`, with sets in a fixed order, and with graphs and arrays written out."""
        if type(value) in (set, frozenset) and value:
            return self._set(value, self._written_out if holds_library_value(value) else repr)
        if type(value) is tuple and not {set, frozenset}.isdisjoint(map(type, value)):  # as from a Product
            return self._written_out(value)
        return self._written_out(value) if holds_library_value(value) else repr(value)

    def _set(self, items: Any, write: Any) -> str:
        ordered = sorted(items, key=lambda item: (0, item) if type(item) is int else (1, repr(item)))
        return "{" + ", ".join(map(write, ordered)) + "}"

    def _import(self, statement: str) -> None:
        if statement not in self.setup:
            self.setup.insert(0, statement)

    def _written_out(self, value: Any) -> str:
        write, name = self._written_out, type(value).__name__
        if is_graph(value):
            return self._graph(value)
        if is_array(value) or is_numpy_scalar(value):
            return self._array(value)
        if isinstance(value, Enum):
            return f"{name}({write(value.value)})"
        if is_record(value) or (isinstance(value, tuple) and hasattr(value, "_asdict")):
            fields = fields_of(value) if is_record(value) else value._asdict()
            return f"{name}({', '.join(f'{key}={write(item)}' for key, item in fields.items())})"
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{write(key)}: {write(item)}" for key, item in value.items()) + "}"
        if isinstance(value, tuple | list):
            items = ", ".join(map(write, value))
            return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
        if isinstance(value, set | frozenset) and value:
            return f"{name}({self._set(value, write)})"
        return f"float('{value}')" if isinstance(value, float) and not math.isfinite(value) else repr(value)

    def _graph(self, graph: Any) -> str:
        self._import("import networkx as nx")
        self._graphs += 1
        name = f"graph_{self._graphs}"
        nodes = list(graph.nodes(data=True) if any(graph.nodes.values()) else graph)
        parts = {"graph.update": graph.graph, "add_nodes_from": nodes, "add_edges_from": ordered_edges(graph)}
        calls = [f"{name}.{method}({self._written_out(part)})" for method, part in parts.items() if part]
        self.setup += [f"{name} = nx.{graph_class(graph)}()", *calls]
        return name

    def _array(self, array: Any) -> str:
        self._import("import numpy as np")
        dtype = array.dtype.descr if array.dtype.names else str(array.dtype)
        items = array.astype(str) if array.dtype.kind == "M" else array
        text = f"np.array({self._written_out(items.tolist())}, dtype={dtype!r})"
        return f"{text}[()]" if is_numpy_scalar(array) else text if array.size else f"{text}.reshape({array.shape})"


def python_text(value: Any) -> str:
    """The same text for equal values, in any process."""
    code = Pasteable()
    with long_integers():
        text = code.text(value)
    statements = [line for line in code.setup if not line.startswith("import ")]
    return f"{text} with {'; '.join(statements)}" if statements else text
