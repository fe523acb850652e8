"""Which loops give the same result in any order of their turns, and so may go over a set."""

import ast
from collections import Counter
from collections.abc import Sequence

from certify.reading.rewriting.variables import GROWING, own_nodes, parameters, stored
from certify.symbolic.vetting.source import FunctionNode

_COMMUTING = (ast.Add, ast.Sub, ast.Mult, ast.BitOr, ast.BitAnd, ast.BitXor)
_NEW = (ast.Constant, ast.List, ast.Set, ast.Dict, ast.BinOp, ast.ListComp, ast.SetComp, ast.DictComp)
_MAKERS = ("list", "set", "dict")
_VIEWS = ("keys", "values", "items")
#: Built-in functions that keep nothing of a view.
_READERS = (*_MAKERS, "all", "any", "frozenset", "len", "max", "min", "sorted", "sum", "tuple")
#: The methods whose result does not refer to the collection.
_DETACHED = frozenset(name for kind in (list, set, dict) for name in dir(kind) if name[0] != "_") - {*_VIEWS}


def built_ins_needed(loop: ast.For, lasting: set[str], function: FunctionNode) -> set[str] | None:
    """The turns of a loop can be swapped if these names are Python's own. None if they cannot be.

    `lasting` are the variables whose values outlive a turn. Each turn may add to sums and collections that the loop
    does not read, or else end it with one constant. The runtime still checks the types, and that no key is written
    twice.
    """
    changes = _changes(loop, lasting)
    if changes is None or stored(loop.target) & lasting:
        return None
    uses = Counter(node.id for statement in loop.body for node in ast.walk(statement) if isinstance(node, ast.Name))
    assigned = stored(ast.Module(loop.body, []))
    for name in {*changes, *assigned} - (assigned - lasting):
        if len(set(changes.get(name, ()))) != 1 or uses[name] != len(changes[name]):
            return None
    needed = set[str]()
    return needed if all(_is_private(name, loop, function, needed) for name in changes) else None


def _changes(loop: ast.For, lasting: set[str]) -> dict[str, list[str]] | None:
    """For each variable, the kind of each change to it. None if the loop does anything else that lasts."""
    changes: dict[str, list[str]] = {}
    results, augmented = set(), set()
    for node in own_nodes([loop.target, *loop.body]):
        owner: ast.expr
        match node:
            case ast.Break() | ast.While() | ast.Delete() | ast.Attribute(ctx=ast.Store()):
                return None
            case ast.Return(value):
                results.add(ast.dump(value) if isinstance(value, ast.Constant) else None)
                continue
            case ast.AugAssign(ast.Subscript(owner) | owner, operator):
                if not isinstance(operator, _COMMUTING):
                    return None
                augmented.add(node.target)
                kind = type(operator).__name__
            case ast.Assign([ast.Name(name) as owner], ast.Constant() as value) if name in lasting:
                kind = ast.dump(value)
            case ast.Subscript(owner, ctx=ast.Store()) if node not in augmented:
                kind = "a key"
            case ast.Call(ast.Attribute(owner, method)) if method in GROWING:
                kind = method
            case _:
                continue
        if not isinstance(owner, ast.Name):
            return None
        changes.setdefault(owner.id, []).append(kind)
    return None if None in results or len(results) > 1 else changes


def _is_private(name: str, loop: ast.For, function: FunctionNode, needed: set[str]) -> bool:
    """Whether a variable holds what the function made itself, and nothing else can refer to that during the loop."""
    parents = {child: node for node in ast.walk(function) for child in ast.iter_child_nodes(node)}

    def around(node: ast.AST) -> Sequence[ast.AST]:
        return [] if parents[node] is function else [parents[node], *around(parents[node])]

    # What comes after the outermost loop runs too late to matter.
    end = max(node.end_lineno or 0 for node in (loop, *around(loop)) if isinstance(node, ast.For | ast.While))
    if name in parameters(function) or any(isinstance(node, ast.Nonlocal) and name in node.names for node in parents):
        return False
    is_assigned = False
    for node, parent in parents.items():
        if not (isinstance(node, ast.Name) and node.id == name and node.lineno <= end):
            continue
        if any(isinstance(outer, FunctionNode | ast.GeneratorExp) for outer in around(node)):
            return False
        if isinstance(parent, ast.Assign | ast.AnnAssign) and isinstance(node.ctx, ast.Store):
            if len(getattr(parent, "targets", "1")) > 1 or not _is_new(parent.value, needed):
                return False
            is_assigned = True
        elif isinstance(parent, ast.Attribute):
            call = parents[parent]
            if not (isinstance(call, ast.Call) and call.func is parent):
                return False
            if not (parent.attr in _DETACHED or (parent.attr in _VIEWS and _uses_up(parents[call], needed))):
                return False
        elif not isinstance(parent, ast.Subscript | ast.AugAssign | ast.Compare | ast.Return):
            return False
    return is_assigned


def _uses_up(user: ast.AST, needed: set[str]) -> bool:
    """Whether what is given a view is done with it at once. A `for` that sees a change is refused as it runs."""
    match user:
        case ast.Call(ast.Name(name), [_]) if name in _READERS:
            needed.add(name)
            return True
    return isinstance(user, ast.For | ast.comprehension | ast.Compare)


def _is_new(value: ast.expr | None, needed: set[str]) -> bool:
    match value:
        case ast.Call(ast.Name(name) | ast.Attribute(ast.Name(name), "fromkeys")) if name in _MAKERS:
            needed.add(name)
            return True
    return isinstance(value, _NEW)
