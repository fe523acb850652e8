"""Slips in the source text of a reduction's file."""

import ast
import copy
import importlib.util
import inspect
from pathlib import Path

_OTHER = {ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_OTHER |= {ast.In: ast.NotIn, ast.NotIn: ast.In, ast.Add: ast.Sub, ast.Sub: ast.Add, ast.And: ast.Or, ast.Or: ast.And}


def _changes(node, target):
    """(sort, text) of what can stand in place of a node."""
    text = ast.unparse(node)
    match node:
        case ast.Constant(value) if type(value) is int:
            yield "constant", str(value + 1)
        case ast.Compare(left, [operator], others) if type(operator) in _OTHER:
            yield "comparison", ast.unparse(ast.Compare(left, [_OTHER[type(operator)]()], others))
        case ast.BinOp(left, operator, right) if type(operator) in _OTHER:
            yield "operator", ast.unparse(ast.BinOp(left, _OTHER[type(operator)](), right))
        case ast.BoolOp(operator, operands):
            yield "operator", ast.unparse(ast.BoolOp(_OTHER[type(operator)](), operands))
        case ast.Call(ast.Name(name), arguments) if name == target.__name__:
            for i, field in enumerate(list(inspect.signature(target).parameters)[: len(arguments)]):
                given = ast.unparse(arguments[i])
                is_number = target.__dataclass_fields__[field].type is int
                slips = {"constant": f"({given}) + 1", "cap": f"min({given}, 1000)"}
                slips = slips if is_number else {"dropped": f"tuple({given})[1:]", "cap": f"tuple({given})[:1000]"}
                for sort, new in slips.items():
                    changed = copy.deepcopy(node)
                    changed.args[i] = ast.parse(new, mode="eval").body
                    if sort != "cap" or any(isinstance(part, ast.Name) for part in ast.walk(arguments[i])):
                        yield sort, ast.unparse(changed)
        case ast.Attribute(ast.Name(), "edges" | "clauses" | "sets"):
            yield "dropped", f"{text}[1:]"


def mutants(reduction, folder):
    """(sort, change, reduction) for each slip in the construction and its translators."""
    tree = ast.parse(Path(inspect.getfile(reduction.construct)).read_text(encoding="utf-8"))
    name = reduction.construct.__name__

    def nodes(module):
        function = next(node for node in module.body if getattr(node, "name", "") == name)
        return [node for statement in function.body for node in ast.walk(statement) if isinstance(node, ast.expr)]

    for i, node in enumerate(nodes(tree)):
        for j, (sort, text) in enumerate(_changes(node, reduction.target)):
            changed, new = copy.deepcopy(tree), ast.parse(text, mode="eval").body
            old = nodes(changed)[i]
            old.__class__, old.__dict__ = type(new), vars(new)
            file = folder / f"{name}_{i}_{j}.py"
            file.write_text(ast.unparse(changed), encoding="utf-8")
            spec = importlib.util.spec_from_file_location(file.stem, file)
            spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
            yield sort, text, getattr(module, name)
