"""Terms as SMT-LIB 2 text. Only variable names and numbers are written, never a user's labels."""

import re
from collections.abc import Sequence

from certify.core.digits import to_digits
from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term

# Longer terms get a name, so that text grows with the number of terms however they are shared.
_MAX_INLINE = 60
_SAFE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def numeral(number: int) -> str:
    return f"(- {to_digits(-number)})" if number < 0 else to_digits(number)


def symbol(variable: Term) -> str:
    """A variable's name in SMT-LIB. The prefix keeps it clear of reserved words."""
    name: str = variable.args[0]
    if not _SAFE_NAME.fullmatch(name):
        raise ValueError(f"{name!r} is not a plain variable name")
    return f"v_{name}"


class Script:
    """Writes formulas one after another, declaring each variable and shared term once."""

    def __init__(self) -> None:
        self.variables: dict[str, Term] = {}
        self.functions: set[str] = set()
        self.is_linear = True
        self._written: dict[Term, str] = {}

    def assertion(self, formula: Expr) -> str:
        """The commands that assert a formula, and the bounds of its new variables."""
        lines: list[str] = []
        texts = self.texts(terms.conjuncts(formula), lines)
        return "\n".join(lines + [f"(assert {text})" for text in texts]) + "\n"

    def texts(self, parts: Sequence[Expr], lines: list[str]) -> list[str]:
        """The declarations and definitions that they need are added to `lines`."""
        written = self._written
        for term in terms.subterms(parts, lambda term: term not in written):
            if term in written:
                continue
            if term.op == "var":
                written[term] = self._declare(term, lines)
                continue
            if term.op in ("div", "mod") or (term.op == "*" and isinstance(term.args[0], Term)):
                self.is_linear = False  # QF_LIA has no div or mod, even by a constant
            text = self._call(term, lines) if term.op == "call" else self._application(term)
            if len(text) > _MAX_INLINE:
                name = f"t{len(written)}"
                lines.append(f"(define-fun {name} () {self._sort(term)} {text})")
                text = name
            written[term] = text
        return list(map(self._text, parts))

    def _application(self, term: Term) -> str:
        return f"({term.op} {' '.join([self._text(part) for part in term.args])})"

    def _sort(self, term: Term) -> str:
        return "Bool" if term.is_bool else "Int"

    def _call(self, term: Term, lines: list[str]) -> str:
        name, arguments = f"f{symbol(term)}", term.args[1:]
        if name not in self.functions:
            self.functions.add(name)
            lines.append(f"(declare-fun {name} ({' '.join(['Int'] * len(arguments))}) {self._sort(term)})")
        return f"({name} {' '.join(map(self._text, arguments))})"

    def _text(self, part: Expr) -> str:
        if isinstance(part, Term):
            return self._written[part]
        return numeral(part) if type(part) is int else "true" if part else "false"

    def _declare(self, variable: Term, lines: list[str]) -> str:
        name = symbol(variable)
        twin = self.variables.setdefault(name, variable)
        if twin is not variable:
            if (twin.is_bool, twin.low, twin.high) != (variable.is_bool, variable.low, variable.high):
                raise ValueError(f"two different variables are called {variable!r}")
            return name
        lines.append(f"(declare-const {name} {self._sort(variable)})")
        if variable.low is not None:
            lines.append(f"(assert (<= {numeral(variable.low)} {name}))")
        if variable.high is not None:
            lines.append(f"(assert (<= {name} {numeral(variable.high)}))")
        return name


def standalone(formula: Expr) -> str:
    """A complete file that asks any solver whether the formula has a model."""
    script = Script()
    body = script.assertion(formula)
    logic = f"QF_{'UF' if script.functions else ''}{'L' if script.is_linear else 'N'}IA"
    return f"(set-info :smt-lib-version 2.6)\n(set-logic {logic})\n{body}(check-sat)\n"
