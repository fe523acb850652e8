"""Values that are not data: functions, instances of classes, and whatever a global name stands for."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any, cast

from certify.core.fields.graphs import FrozenDict
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import Frame, Variable
from certify.proving.kernel.values import Unsupported
from certify.symbolic.vetting.source import FunctionNode, syntax_of

_MOST_ENTRIES = 100


@dataclass(frozen=True)
class Unknown:
    """What a variable holds where the prover cannot tell. Reading it is refused."""

    why: str


@dataclass(eq=False)
class Scope:
    #: The running function whose globals and closure lie outside all scopes.
    owner: FunctionType
    outer: "Scope | None" = None
    variables: dict[str, Variable] = field(default_factory=dict)

    def inner(self, names: set[str]) -> "Scope":
        unset = Unknown("it may have no value yet")
        return Scope(self.owner, self, {name: Variable(unset) for name in sorted(names)})

    def find(self, name: str) -> Variable | None:
        return self.variables.get(name) or (self.outer.find(name) if self.outer else None)

    def outside(self, name: str) -> Any:
        owner = self.owner
        cells = dict(zip(owner.__code__.co_freevars, owner.__closure__ or (), strict=True))
        try:
            if name in cells:
                return imported(cells[name].cell_contents)
            built_in = cast(Any, owner).__builtins__  # only newer stubs know this attribute
            return imported((owner.__globals__ if name in owner.__globals__ else built_in)[name])
        except (KeyError, ValueError):
            raise Unsupported(f"the name `{name}`, which has no value") from None


@dataclass(frozen=True, eq=False)
class Function:
    node: FunctionNode
    scope: Scope
    defaults: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Method:
    """A callable with its first arguments given."""

    call: Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Host:
    """An object of the running program, such as a function, a class or a module."""

    value: Any

    @property
    def kind(self) -> str:
        return type(self.value).__name__


@dataclass(eq=False)
class Instance:
    of: type
    fields: dict[str, Any]
    frames: list[Frame] = field(default_factory=list)
    #: Whether its `__init__` is running. Only then may attributes be set.
    is_open: bool = False


def imported(value: Any) -> Any:
    kind = type(value)
    if kind is bool or kind is int:
        return t.number(value) if kind is int else t.TRUE if value else t.FALSE
    if kind is str or value is None:
        return value
    if kind in (tuple, list, set, frozenset, range, dict, FrozenDict) and len(value) <= _MOST_ENTRIES:
        is_dict = isinstance(value, dict)
        items = tuple(map(imported, value.items() if is_dict else value))
        return items if kind is tuple else v.listed("dict" if is_dict else kind.__name__, items)
    return Host(value)


def function_of(running: FunctionType) -> Function:
    node = syntax_of(running.__code__)
    if node is None:
        raise Unsupported(f"`{running.__qualname__}`, whose source cannot be found", "define it in a file")
    names = [argument.arg for argument in (*node.args.posonlyargs, *node.args.args)]
    defaults = dict(zip(names[::-1], (running.__defaults__ or ())[::-1], strict=False)) | (running.__kwdefaults__ or {})
    return Function(node, Scope(running), {name: imported(value) for name, value in defaults.items()})


def own_statements(nodes: Any) -> list[ast.AST]:
    """All nodes under these that belong to the same function, and to no comprehension."""
    found: list[ast.AST] = []
    for node in nodes:
        found.append(node)
        if not isinstance(node, FunctionNode | ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp):
            found += own_statements(ast.iter_child_nodes(node))
    return found


def assigned(nodes: Any) -> list[str]:
    """The names that these statements bind, once for each place that does."""
    names = []
    for node in own_statements(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif isinstance(node, ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.Global | ast.Nonlocal | ast.Import | ast.ImportFrom | ast.ClassDef | ast.Try):
            word = {ast.ImportFrom: "import", ast.ClassDef: "class"}.get(type(node), type(node).__name__.lower())
            raise Unsupported(f"`{word}` inside a function, on line {node.lineno}", "do without it, or move it outside")
    return names
