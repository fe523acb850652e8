"""The values of certify's variables in what an SMT solver prints for `get-model` or `get-value`."""

import re
from typing import Any

from certify.formats.numbers import read_integer
from certify.formats.text import Text

_TOKEN = re.compile(r'"[^"]*+"|\|[^|]*+\||;.*|[()]|[^\s()";|]++')
_VARIABLE = re.compile(r"v_(x[0-9]{1,9})")
#: A solver leaves out the variables that do not matter, which may be all of them.
_MARK = re.compile(r"\bv_x[0-9]|\Asat\s*+\(\s*+(?:model\s*+)?\)\Z|\A\(\s*+model\s*+\)\Z")


def read_smt_model(text: Text, content: str) -> dict[str, int] | None:
    """None if this is no such model.

    Only whole entries count. Z3 also prints the script's own definitions, and `(= v_x0 1)` inside one is no value.
    """
    if "(" not in content or not _MARK.search(content):
        return None
    model: dict[str, int] = {}
    for form in _forms(text, content):
        is_list = not form or form[0] == "model" or isinstance(form[0], list)
        for entry in form if is_list else [form]:
            match entry:
                case ["define-fun", str(name), [], _, term] | ["define-const", str(name), _, term]:
                    pass
                case ["=", str(name), term] | [str(name), term]:
                    pass
                case _:
                    continue
            if variable := _VARIABLE.fullmatch(name.strip("|")):
                value = _value(text, name, term)
                if model.setdefault(variable[1], value) != value:
                    raise text.error(None, f"this holds more than one model, or gives {name} two values")
    if not model and re.search(r"\((?:assert|declare-\w+)\b", content):
        raise text.error(None, "this is the script; give what a solver prints for it")
    return model


def _forms(text: Text, content: str) -> list[list[Any]]:
    """The outermost S-expressions, without words between them such as `sat`."""
    stack: list[list[Any]] = [[]]
    for token in _TOKEN.findall(content):
        if token == "(":
            stack[-1].append(inner := list[Any]())
            stack.append(inner)
        elif token == ")":
            stack.pop()
            if not stack:
                raise text.error(None, "the model closes a bracket that it did not open")
        elif token[0] != ";":
            stack[-1].append(token)
    if len(stack) > 1:
        raise text.error(text.last_line, "the model stops short")
    return [form for form in stack[0] if isinstance(form, list)]


def _value(text: Text, name: str, term: Any) -> int:
    match term:
        case "true" | "false":
            return int(term == "true")
        case str():
            return read_integer(text, None, term, f"the value of {name}")
        case ["-", str(digits)]:
            return -read_integer(text, None, digits, f"the value of {name}")
    raise text.error(None, f"the value of {name} is no plain number or truth value")
