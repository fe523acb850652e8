"""Terms as SMT-LIB 2 text."""

from collections.abc import Sequence
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.terms import Term


class Script:
    """The assertions, with their declarations. Names depend on nothing but the order of appearance."""

    def __init__(self, assertions: Sequence[Term]) -> None:
        self.names: dict[Any, str] = {}
        self._texts: dict[Term, str] = {}
        self._declarations: list[str] = []
        lines = [f"(assert {self.written(assertion)})" for assertion in assertions]
        self.text = "\n".join([*self._declarations, *lines, ""])

    def written(self, term: Term) -> str:
        if term not in self._texts:
            self._texts[term] = self._written(term)
        return self._texts[term]

    def _written(self, term: Term) -> str:
        match term.op:
            case "true" | "false":
                return term.op
            case "number":
                return str(term.data) if term.data >= 0 else f"(- {-term.data})"
            case "variable":
                return self.names.setdefault(term, f"x{len(self.names)}")
            case "apply":
                if term.data not in self.names:
                    name = self.names[term.data] = f"{term.data.role}{len(self.names)}"
                    sort = "Bool" if term.is_bool else "Int"
                    self._declarations.append(f"(declare-fun {name} ({' '.join(['Int'] * len(term.args))}) {sort})")
                return self._call(self.names[term.data], term.args) if term.args else self.names[term.data]
            case "+":
                constant, summands = t.linear(term)
                parts = [
                    self.written(x) if factor == 1 else self._call("*", [t.number(factor), x])
                    for x, factor in summands.items()
                ]
                parts += [self.written(t.number(constant))] * bool(constant)
                return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
            case "<=" | "=":
                constant, summands = t.linear(term.args[0])
                left = t.combination((x, factor) for x, factor in summands.items() if factor > 0)
                right = t.minus(left, term.args[0])
                if term.op == "<=" and constant == 1:
                    return self._call("<", [left, t.add(right, t.ONE)])
                return self._call(term.op, [left, right])
            case "exists":
                return f"(exists ({self._bound(term)}) {self.written(term.args[0])})"
            case "not" if term.args[0].op == "exists":
                return f"(forall ({self._bound(term.args[0])}) {self.written(t.negated(term.args[0].args[0]))})"
        return self._call(term.op, term.args)

    def _bound(self, term: Term) -> str:
        return " ".join(f"({self.written(x)} Int)" for x in term.data)

    def _call(self, name: str, arguments: Sequence[Term]) -> str:
        return f"({name} {' '.join(map(self.written, arguments))})"
