"""How a function uses its variables: which values must survive a branch."""

import ast
from collections.abc import Iterable, Iterator, Sequence

from certify.symbolic.vetting.source import FunctionNode

#: Calls that have used up their first argument, and their `key`, by the time that they return.
_CONSUMERS = frozenset(
    "all any sum min max next sorted set frozenset list tuple dict Counter all_of any_of count prod distinct "  # noqa: SIM905
    "join extend update union".split()
)
#: Calls whose result uses their arguments just as long as it is itself used.
_LAZY = frozenset({"map", "filter", "zip", "enumerate", "chain", "from_iterable", "pairwise", "islice"})
GROWING = ("append", "extend", "add", "update", "discard", "remove")


def own_nodes(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """All nodes under these, but none inside a nested function."""
    for node in nodes:
        yield node
        if not isinstance(node, FunctionNode):
            yield from own_nodes(ast.iter_child_nodes(node))


def stored(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)}


def loaded(node: ast.AST | None) -> set[str]:
    """The outer names that a node may read, and perhaps some more."""
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Store) else {node.id}
    names = set[str]().union(*map(loaded, ast.iter_child_nodes(node))) if node else set()
    if isinstance(node, ast.AugAssign):
        return names | stored(node.target)
    if isinstance(node, FunctionNode):
        return names - parameters(node) | loaded(node.args)
    if isinstance(node, ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp):
        return names.difference(*(stored(loop.target) for loop in node.generators)) | loaded(node.generators[0].iter)
    return names


def parameters(function: FunctionNode) -> set[str]:
    return {node.arg for node in ast.iter_child_nodes(function.args) if isinstance(node, ast.arg)}


def exposed(block: Sequence[ast.stmt]) -> set[str]:
    """The names whose earlier values a block may read."""
    return _flow(block)[0]


def ends_early(block: Sequence[ast.stmt]) -> bool:
    """Whether a block never runs to its end."""
    return _flow(block)[1] is None


def _flow(block: Sequence[ast.stmt]) -> tuple[set[str], set[str] | None]:
    """What is exposed, and what is certain to be assigned at the end; None if the end is not reached."""
    reads, assigned = set[str](), set[str]()
    for statement in block:
        writes: set[str] | None = set()
        if isinstance(statement, ast.If):
            (first, then), (second, otherwise) = _flow(statement.body), _flow(statement.orelse)
            uses = loaded(statement.test) | first | second
            writes = otherwise if then is None else then if otherwise is None else then & otherwise
        elif isinstance(statement, ast.For):
            uses = loaded(statement.iter) | loaded(statement.target) | exposed(statement.orelse)
            uses |= exposed(statement.body) - stored(statement.target)
        elif isinstance(statement, ast.While):
            uses = loaded(statement.test) | exposed(statement.body) | exposed(statement.orelse)
        else:
            uses = loaded(statement)
            if isinstance(statement, ast.Return | ast.Raise | ast.Break | ast.Continue):
                writes = None
            elif isinstance(statement, ast.Assign):
                writes = set().union(*(_assigned_names(target) for target in statement.targets))
            elif isinstance(statement, ast.AnnAssign) and statement.value:
                writes = _assigned_names(statement.target)
            elif isinstance(statement, ast.FunctionDef):
                writes = {statement.name}
        reads |= uses - assigned
        if writes is None:
            return reads, None
        assigned |= writes
    return reads, assigned


def _assigned_names(target: ast.expr) -> set[str]:
    return set() if isinstance(target, ast.Subscript | ast.Attribute) else stored(target)


def captured(block: Sequence[ast.AST]) -> set[str]:
    """The names that a nested function or a generator may read at some later time."""
    nodes = list(own_nodes(block))
    loops = (node for node in block if isinstance(node, ast.comprehension))
    used_at_once = {id(part) for node in nodes for part in _used_at_once(node)}
    used_at_once |= {id(part) for loop in loops for part in _with_sources(loop.iter)}
    lasting = (n for n in nodes if isinstance(n, FunctionNode | ast.GeneratorExp) and id(n) not in used_at_once)
    return set[str]().union(*map(loaded, lasting))


def _called(node: ast.AST) -> str:
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def _used_at_once(node: ast.AST) -> Iterator[ast.expr]:
    match node:
        case ast.Call(args=arguments, keywords=keywords) if _called(node) in _CONSUMERS:
            if len(arguments) == 1 or (arguments and _called(node) in ("sum", "next")):
                yield from _with_sources(arguments[0])
            if _called(node) in ("min", "max", "sorted"):
                yield from (keyword.value for keyword in keywords if keyword.arg == "key")
        case ast.Starred(items):
            yield from _with_sources(items)
        case ast.ListComp(generators=loops) | ast.SetComp(generators=loops) | ast.DictComp(generators=loops):
            yield from (part for loop in loops for part in _with_sources(loop.iter))


def _with_sources(items: ast.expr) -> Iterator[ast.expr]:
    """An iterable, and the generators and functions that only it uses."""
    yield items
    sources = [loop.iter for loop in items.generators] if isinstance(items, ast.GeneratorExp) else []
    for source in items.args if isinstance(items, ast.Call) and _called(items) in _LAZY else sources:
        yield from _with_sources(source)


def growing(block: Sequence[ast.stmt]) -> tuple[set[str], set[str]]:
    """The names of the lists and sets that are added to, and of the containers that are assigned into."""
    added, keyed = set(), set()
    for node in (part for statement in block for part in ast.walk(statement)):
        match node:
            case ast.Call(ast.Attribute(ast.Name(name), method)) if method in GROWING:
                added.add(name)
            case ast.AugAssign(ast.Name(name)):
                added.add(name)
            case ast.Subscript(ast.Name(name), ctx=ast.Store()):
                keyed.add(name)
    return added, keyed
