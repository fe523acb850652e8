"""What one function's code mentions, and whether each of its constructs is one that tracing follows.

This is read from the source. Bytecode, which changes with every Python, serves only where there is none.
"""

import ast
import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

from certify.symbolic.vetting.source import FunctionNode, syntax_of, with_inner_code

_ALLOWED_SYNTAX = frozenset(
    """FunctionDef Lambda arguments arg keyword Return Assign AugAssign AnnAssign NamedExpr Delete For While If Break
    Continue Pass Raise Assert Expr Nonlocal Import ImportFrom alias Try ExceptHandler Yield YieldFrom Match match_case
    MatchValue MatchOr MatchAs BoolOp BinOp UnaryOp Compare IfExp Call Attribute Subscript Slice Starred Name Constant
    JoinedStr FormattedValue Tuple List Set Dict ListComp SetComp DictComp GeneratorExp comprehension Load Store Del And
    Or Not UAdd USub Invert Add Sub Mult Div FloorDiv Mod Pow LShift RShift BitOr BitXor BitAnd Eq NotEq Lt LtE Gt GtE
    In NotIn Is IsNot""".split()  # noqa: SIM905
)
_SYNTAX_NAMES = {"With": "`with`", "Global": "`global`", "ClassDef": "`class`", "MatMult": "`@`"}
_ALLOWED_BYTECODE = re.compile(
    r"(LOAD|STORE|DELETE)_(FAST|DEREF|ATTR|SUBSCR|SLICE)\w*"
    r"|LOAD_(CONST|SMALL_INT|COMMON_CONSTANT|GLOBAL|NAME|METHOD|CLOSURE|ASSERTION_ERROR|SUPER_ATTR)"
    r"|(BUILD|BINARY|UNARY|JUMP|POP_JUMP|CALL|LIST|SET|DICT|UNPACK|FORMAT|MAKE|RETURN|COPY|END|GET)(_\w+)?"
    r"|COMPARE_OP|CONTAINS_OP|TO_BOOL|CONVERT_VALUE|FOR_ITER|POP_TOP|POP_ITER|PUSH_NULL|SWAP|MAP_ADD|KW_NAMES|PRECALL"
    r"|YIELD_VALUE|SEND|CLEANUP_THROW|RAISE_VARARGS|RERAISE|RESUME|NOP|NOT_TAKEN|CACHE|EXTENDED_ARG"
)
_BYTECODE_NAMES = {"IS": "`is` (write `==`)", "PUSH": "`try` or `with`", "MATCH": "`match`", "IMPORT": "`import`"}
_GENERATORS = ("Random", "SystemRandom", "RandomState", "default_rng")
_OWN_NAMES = ("__getitem__", "__contains__", "__name__", "__init__", "__post_init__", "__len__", "__setattr__")


@dataclass
class Usage:
    """Each name comes with the line of its first use."""

    globals: dict[str, int] = field(default_factory=dict)
    #: The modules that it imports, with the names taken from each.
    imports: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    #: The global names of the errors that it catches.
    catches: dict[str, int] = field(default_factory=dict)
    has_augmented_assignment: bool = False
    #: Whether it assigns to anything but a variable of its own.
    has_store: bool = False
    #: A line that makes a random generator without a seed.
    unseeded: int | None = None
    #: The first construct that is not on the list, and its line.
    objection: tuple[str, int] | None = None


@lru_cache(maxsize=4096)
def usage_of(code: CodeType, filename: str) -> Usage:
    """`filename` is there because code from two files can compare equal."""
    codes = list(with_inner_code(code))
    usage = Usage()
    node = syntax_of(code)
    if node is None:
        usage.has_store = True  # for all that is known
        objections = [objection for inner in codes for objection in _read_bytecode(inner, usage)]
    else:
        outside = {n for c in codes for n in c.co_names if n not in (*c.co_varnames, *c.co_cellvars, *c.co_freevars)}
        objections = [objection for part in _running_parts(node) for objection in _read_syntax(part, usage, outside)]
    usage.objection = min(objections, key=lambda objection: objection[1], default=None)
    return usage


def _running_parts(function: FunctionNode) -> Iterator[ast.AST]:
    """The nodes of a function's body, less annotations and the wording of errors."""
    waiting: list[ast.AST] = [function.body] if isinstance(function, ast.Lambda) else function.body[::-1]  # type: ignore[assignment]
    while waiting:
        yield (node := waiting.pop())
        for name, value in ast.iter_fields(node):
            if name not in ("annotation", "returns", "exc", "cause", "msg"):
                waiting += [
                    part for part in (value if isinstance(value, list) else [value]) if isinstance(part, ast.AST)
                ]


def _read_syntax(node: ast.AST, usage: Usage, outside: set[str]) -> Iterator[tuple[str, int]]:
    line = getattr(node, "lineno", 0)
    for part in (node, getattr(node, "op", node)):
        if (kind := type(part).__name__) not in _ALLOWED_SYNTAX and line:
            yield "this kind of `match`" if kind.startswith("Match") else _SYNTAX_NAMES.get(kind, kind), line
    is_part = isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load)
    usage.has_store |= is_part or isinstance(node, ast.Nonlocal)
    match node:
        case ast.Name(name) if name in outside:
            usage.globals.setdefault(name, line)
        case ast.Attribute(attr=name) if _is_introspection(name):
            yield f"`{name}`", line
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [] | [ast.Constant(None)], []) if name in _GENERATORS:
            usage.unseeded = line
        case ast.AugAssign():
            usage.has_augmented_assignment = True
        case ast.Compare(left, operators, others):
            for a, operator, b in zip([left, *others], operators, others, strict=False):
                if isinstance(operator, ast.Is | ast.IsNot) and not (_is_none(a) or _is_none(b)):
                    yield _BYTECODE_NAMES["IS"], line
        case ast.Import(names):
            for alias in names:
                usage.imports.setdefault(alias.name, (line, []))
        case ast.ImportFrom(module, names, level):
            usage.imports.setdefault("." * level + (module or ""), (line, []))[1].extend(a.name for a in names)
        case ast.Try(finalbody=[first, *_]):
            yield "`finally`", first.lineno
        case ast.ExceptHandler(caught):
            for error in caught.elts if isinstance(caught, ast.Tuple) else [caught]:
                if isinstance(error, ast.Name) and error.id in outside:
                    usage.catches.setdefault(error.id, line)
                else:
                    yield "an `except` that does not name a built-in error", line


def _is_none(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def _is_introspection(name: str) -> bool:
    return name.startswith(("gi_", "tb_")) or (name[:2] == name[-2:] == "__" and name not in _OWN_NAMES)


def _read_bytecode(code: CodeType, usage: Usage) -> Iterator[tuple[str, int]]:
    previous = None
    for instruction in dis.get_instructions(code):
        name, argument = instruction.opname, instruction.argval
        line = (instruction.positions and instruction.positions.lineno) or code.co_firstlineno
        if name == "IS_OP" and previous and not instruction.is_jump_target:
            # The second is the compiler's own test for a redefined `all`, `any` or `tuple`.
            is_allowed = previous.opname == "LOAD_COMMON_CONSTANT" or (previous.opname, previous.argval) == (
                "LOAD_CONST",
                None,
            )
        else:
            is_allowed = bool(_ALLOWED_BYTECODE.fullmatch(name))
        if not is_allowed:
            yield _BYTECODE_NAMES.get(name.partition("_")[0], f"the instruction {name}"), line
        elif name in ("LOAD_GLOBAL", "LOAD_NAME"):
            usage.globals.setdefault(argument, line)
        elif name.endswith(("_ATTR", "_METHOD")) and _is_introspection(argument):
            yield f"`{argument}`", line
        elif name == "BINARY_OP" and instruction.argrepr.endswith("="):
            usage.has_augmented_assignment = True
        previous = instruction
