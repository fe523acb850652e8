"""Size bounds: SymPy expressions over a source's measures that cap a target's."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from certify.core.annotations import annotations_of
from certify.core.errors import UsageError, did_you_mean
from certify.core.fields.declaration import kinds_of
from certify.core.fields.numbers import Whole

_FUNCTIONS = ("log", "ceiling", "floor", "sqrt", "Max", "Min", "binomial", "factorial", "Rational", "exp")
_MAX_CACHED = 4096
#: The only measures of built-in problems that may be negative.
_SIGNED = ("budget", "threshold")
_COLLECTION = re.compile(
    r"(<class ')?([\w.]+\.)?(tuple|list|set|frozenset|dict|str|bytes|sequence|mapping)('>|\[.*\])?", re.IGNORECASE
)


class Bound:
    """An upper bound, given as text, a number or a SymPy expression. SymPy loads on first use."""

    def __init__(self, written: Any) -> None:
        self._written: Any = written._written if isinstance(written, Bound) else written
        self._values: dict[tuple[int, ...], int | None] = {}

    @cached_property
    def expression(self) -> Any:
        """The bound over symbols that are integers of either sign."""
        import sympy

        written = self._written
        if not isinstance(written, str):
            if not isinstance(written, int | sympy.Expr):
                raise UsageError(f"a size bound is text, an integer or a SymPy expression, not {written!r}")
            given = sympy.sympify(written)
            return given.xreplace({symbol: _measure(symbol.name) for symbol in given.free_symbols})
        # Every other name is a measure, even those that SymPy would take for its own (E, N, S).
        names = {name: _measure(name) for name in re.findall(r"\b[A-Za-z_]\w*", written)}
        names |= {name: getattr(sympy, name) for name in _FUNCTIONS}
        names |= {"max": sympy.Max, "min": sympy.Min, "ceil": sympy.ceiling}
        try:
            return sympy.sympify(written, locals=names, rational=True)
        except (sympy.SympifyError, TypeError, AttributeError) as error:
            known = ", ".join(_FUNCTIONS)
            raise UsageError(f"cannot read the size bound {written!r} (known functions: {known})") from error

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(sorted(symbol.name for symbol in self.expression.free_symbols))

    def at(self, measures: Mapping[str, int]) -> int | None:
        """The largest integer within the bound, or None where it has no value, as with log(0)."""
        try:
            point = tuple([measures[name] for name in self.names])
        except KeyError as error:
            name = error.args[0]
            hint = did_you_mean(name, measures) or f"; it has {', '.join(measures)}"
            raise UsageError(f"the size bound {self} uses {name!r}, no measure of the source{hint}") from None
        if point not in self._values:
            if len(self._values) >= _MAX_CACHED:
                self._values.clear()
            self._values[point] = self._evaluate(point)
        return self._values[point]

    def _evaluate(self, point: tuple[int, ...]) -> int | None:
        import sympy

        numbers = {_measure(name): sympy.Integer(n) for name, n in zip(self.names, point, strict=True)}
        try:
            value = sympy.floor(self.expression.xreplace(numbers))
            if not value.is_Integer:
                value = sympy.simplify(value)
        except (ValueError, TypeError, ZeroDivisionError):
            return None
        return int(value) if value.is_Integer else None

    def after(self, earlier: Mapping[str, "Bound"], between: type | None = None) -> "Bound | None":
        """This bound in terms of an earlier step's source, or None if that step's bounds give none.

        Putting an upper bound in place of a measure is valid only where the expression grows with
        it, so the terms that do not are dropped first. That depends on which measures of the problem
        `between` the steps can be negative. Without that problem, they are taken to be counts.
        """
        counts = [name for name in self.names if between is None or is_never_negative(between, name)]
        growing = _growing_cap(self.expression.xreplace({_measure(n): _measure(n, nonnegative=True) for n in counts}))
        if growing is None or any(symbol.name not in earlier for symbol in growing.free_symbols):
            return None
        return Bound(growing.xreplace({s: earlier[s.name].expression for s in growing.free_symbols}))

    def __str__(self) -> str:
        return str(self._written)

    def __repr__(self) -> str:
        return f"Bound({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (self._written,)


def is_never_negative(problem: type, measure: str) -> bool:
    """Whether the measure is a count in a built-in problem, the length of a field, or declared not to be negative."""

    def is_built_in(owner: type) -> bool:
        return owner.__module__.startswith("certify.")

    if not is_built_in(next(owner for owner in problem.__mro__ if "measures" in vars(owner))):
        return False
    if isinstance(kind := kinds_of(problem).get(measure), Whole) and kind.least is not None and kind.least >= 0:
        return True
    for owner in problem.__mro__:
        if measure in (annotations := annotations_of(owner)):
            written = str(annotations[measure])
            return (is_built_in(owner) and measure not in _SIGNED) or bool(
                _COLLECTION.fullmatch(written) and "] |" not in written
            )
    return measure not in _SIGNED and any(owner.__module__.startswith("certify.problems.") for owner in problem.__mro__)


def _measure(name: str, **assumptions: bool) -> Any:
    import sympy

    return sympy.Symbol(name, integer=True, **assumptions)


def _growing_cap(expression: Any) -> Any:
    """An expression that is at least this one and never falls as a measure rises, or None."""
    import sympy

    if _grows(expression):
        return expression
    if isinstance(expression, sympy.Max | sympy.Min | sympy.ceiling | sympy.floor):
        caps = [_growing_cap(part) for part in expression.args]
        return None if None in caps else expression.func(*caps)
    parts = sympy.Add.make_args(sympy.expand(expression))
    kept = [_without_sign(part) for part in parts if part.is_number or not part.is_nonpositive]
    return sympy.Add(*kept) if all(map(_grows, kept)) else None


def _without_sign(term: Any) -> Any:
    """In a product of counts and one measure that may be negative, Max(measure, 0) is a cap that grows."""
    import sympy

    signed = [factor for factor in sympy.Mul.make_args(term) if not factor.is_nonnegative]
    if _grows(term) or len(signed) != 1 or not signed[0].is_Symbol:
        return term
    return term.xreplace({signed[0]: sympy.Max(signed[0], 0)}) if term.count(signed[0]) == 1 else term


def _grows(expression: Any) -> bool:
    import sympy

    if expression.is_number or expression.is_Symbol:
        return True
    if not all(map(_grows, expression.args)):
        return False
    if isinstance(expression, sympy.Mul):
        varying = [part for part in expression.args if not (part.is_number and part.is_positive)]
        return (len(varying) == 1 and not varying[0].is_number) or all(part.is_nonnegative for part in varying)
    if isinstance(expression, sympy.Pow):
        base, exponent = expression.args
        if exponent.is_number:
            return bool(exponent.is_positive and (base.is_nonnegative or exponent.is_odd))
        return bool((base - 1).is_nonnegative and (base.is_number or exponent.is_nonnegative))
    return isinstance(expression, sympy.Add | sympy.Max | sympy.Min | sympy.log | sympy.ceiling | sympy.floor)
