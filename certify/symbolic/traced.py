"""Values that carry a plain value and a term, and record every way in which they are read.

None of them subclasses the type it stands for, since C code would then read it unrecorded. Each
claims that type through `__class__`, so `isinstance(x, int)` holds; code here tests `type(x)`.
An operation that has no term *pins* its operands: the path then holds only for their present values.
"""

import copy
import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from certify.core.errors import at, describe_line, is_certify_file, nearest_definition_line
from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term
from certify.symbolic.vetting.usage import usage_of

_MAX_SYMBOLIC_POWER = 8
_MAX_SYMBOLIC_BITS = 64


class Untraceable(Exception):
    """Code cannot be followed on traced values. The message says why, and where."""


def untraceable_here(what: str) -> Untraceable:
    """An error that names the user's running line."""
    return Untraceable(f"cannot be traced: it {what}" + at(describe_line(*nearest_definition_line(sys._getframe(1)))))


class Path:
    """The conditions under which a run takes the branches that it took."""

    __slots__ = ("conditions", "may_have_copied_a_set")

    #: Whether the code was rewritten to follow both sides of a branch; see `certify.reading`.
    merges = False

    def __init__(self) -> None:
        self.conditions: dict[Term, tuple[str, int]] = {}  # each with the line that read it
        self.may_have_copied_a_set = False

    def assume(self, condition: Expr) -> None:
        if type(condition) is Term and condition not in self.conditions:
            self.conditions[condition] = nearest_definition_line(sys._getframe(1))

    def require(self, condition: Any) -> bool:
        """Note that the code goes on only where a condition holds. False means that it must raise now."""
        return bool(condition)

    def divide(self, a: Any, b: Any, remainder: bool) -> Any:
        """`a // b` or `a % b`, on numbers of which at least one is traced."""
        compute, build = (operator.mod, terms.mod) if remainder else (operator.floordiv, terms.div)
        a_term: Any = int_term(a)
        b_term: Any = int_term(b)
        # The divisor's sign is a branch: zero raises, and SMT-LIB rounds the other way below zero.
        if b > 0:
            term = build(a_term, b_term)
        elif b < 0:
            term = build(terms.mul(-1, a_term), terms.mul(-1, b_term))
            term = terms.mul(-1, term) if remainder else term
        else:
            return compute(plain(a), plain(b))
        return traced(compute(plain(a), plain(b)), term, self)

    def mix(self, compute: Callable[[Any, Any], Any], number: "Traced", other: Any) -> Any:
        """An operation on a traced integer and anything that is no integer."""
        return compute(number.pin(), pinned(other))

    def iterate(self, collection: Any, items: Iterable[Any]) -> Iterator[Any]:
        """An iterator over a traced collection, which holds these items now."""
        return iter(items)

    def formula(self) -> Expr:
        return terms.and_(self.conditions)


class Symbolic:
    """What all traced values share: whatever has no term is done on the pinned value."""

    __slots__ = ("path", "value")
    path: Path
    value: Any

    def pin(self) -> Any:
        """The plain value, with the path narrowed to where it is this one."""
        raise NotImplementedError

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or not hasattr(self.value, name):
            raise AttributeError(f"{type(self.value).__name__!r} object has no attribute {name!r}")
        return getattr(self.pin(), name)

    def __copy__(self) -> Any:
        return self if _is_frozen(self) else copy.copy(pinned(self))

    def __deepcopy__(self, memo: Any) -> Any:
        return self if _is_frozen(self) else copy.deepcopy(pinned(self), memo)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return operator.getitem, ((pinned(self),), 0)


# A label's attributes are the user's, so these go past its `__getattribute__`.
_value_of: Callable[[Any], Any] = vars(Symbolic)["value"].__get__
path_of: Callable[[Any], Path] = vars(Symbolic)["path"].__get__


def _is_frozen(value: Symbolic) -> bool:
    return type(value) is Traced or type(plain(value)) is frozenset


def is_symbolic(value: Any) -> bool:
    return issubclass(type(value), Symbolic)


def pinned(value: Any) -> Any:
    kind = type(value)
    return kind.pin(value) if issubclass(kind, Symbolic) else value


def path_in(value: Any) -> Path | None:
    """The path of a traced value, or of one inside a tuple; None for a plain value."""
    kind = type(value)
    if kind is tuple:
        for part in value:
            if type(part) is not int and (path := path_in(part)) is not None:
                return path
        return None
    return path_of(value) if issubclass(kind, Symbolic) else None


def refuse_lost_change(left: Any) -> None:
    """`a += b` on a container that does not know b rebinds a, and any other name for it misses the change."""
    if type(left) in (list, set, dict):
        code = sys._getframe(2).f_code
        if not is_certify_file(code.co_filename) and usage_of(code, code.co_filename).has_augmented_assignment:
            raise untraceable_here("may change a container in place by a traced value")


def _pinning(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: function(*map(pinned, operands))


def _swapped(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: function(b, a)


def _reflected(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(self: Symbolic, left: Any) -> Any:
        refuse_lost_change(left)
        return function(pinned(left), pinned(self))

    return method


_BINARY: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, f"__{name}__") for name in ("add", "sub", "mul", "truediv", "floordiv", "mod")},
    **{name: getattr(operator, f"__{name}__") for name in ("and", "or", "xor", "lshift", "rshift")},
    "pow": pow,
    "divmod": divmod,
}
_OTHER: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "invert")},
    **{function.__name__: function for function in (abs, bool, complex, float, format, hash, int, repr, round)},
    **{function.__name__: function for function in (str, math.floor, math.ceil, math.trunc)},
}
for _name, _function in (_BINARY | _OTHER).items():
    setattr(Symbolic, f"__{_name}__", _pinning(_function))
for _name, _function in _BINARY.items():
    setattr(Symbolic, f"__r{_name}__", _reflected(_function))


def traced(value: Any, term: Expr, path: Path) -> Any:
    """An integer or Boolean with its term, or the value alone where the term is constant."""
    return Traced(value, term, path) if type(term) is Term else value


def int_term(value: Any) -> Expr | None:
    """The term of a plain or traced number, with Booleans as 0 and 1; None for anything else."""
    kind = type(value)
    if kind is Traced:
        term = value.term
        return term if type(term) is Term and not term.is_bool else terms.as_int(term)
    return int(value) if kind is int or kind is bool else None


def plain(value: Any) -> Any:
    """The present value, *without* recording the read. Only for building another traced value."""
    return _value_of(value) if issubclass(type(value), Symbolic) else value


def _arithmetic(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    def method(self: "Traced", other: Any) -> Any:
        other_term = int_term(other)
        if other_term is None:
            refuse_lost_change(other)
            return self.path.mix(compute, self, other)
        value = compute(self.value, other.value if type(other) is Traced else other)
        term = build(int_term(self), other_term)  # type: ignore[arg-type]
        return Traced(value, term, self.path) if type(term) is Term else value

    return method


def _equality(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    on_numbers = _arithmetic(compute, build)

    def method(self: "Traced", other: Any) -> Any:
        kind = type(other)
        if kind is not Traced and kind is not int:
            if kind in (str, tuple, list, frozenset, set, dict, type(None)):
                return compute(self.value, other)  # no number equals one of these
            if issubclass(kind, Symbolic):
                return NotImplemented
        return on_numbers(self, other)

    return method


def _divide(a: Any, b: Any, remainder: bool) -> Any:
    if int_term(a) is None or int_term(b) is None:
        return pinned(a) % pinned(b) if remainder else pinned(a) // pinned(b)
    return (a if type(a) is Traced else b).path.divide(a, b, remainder)


def _bitwise(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    def bit(number: Expr, place: int) -> Expr:
        return terms.eq(terms.mod(terms.div(number, 1 << place), 2), 1)

    def method(self: "Traced", other: Any) -> Any:
        a, b = int_term(self), int_term(other)
        if a is None or b is None:
            return compute(self.pin(), pinned(other))
        value = compute(self.value, plain(other))
        if type(value) is bool:
            return traced(value, build(terms.as_bool(a), terms.as_bool(b)), self.path)
        if compute is operator.and_ and type(b) is int and b >= 0 and b & (b + 1) == 0:
            return traced(value, terms.mod(a, b + 1), self.path)
        ends: list[Any] = [*terms.interval(a), *terms.interval(b)]
        if None in ends or min(ends) < 0 or max(ends).bit_length() > _MAX_SYMBOLIC_BITS:
            return compute(self.pin(), pinned(other))
        places = range(max(ends).bit_length())
        return traced(value, terms.total(terms.ite(build(bit(a, i), bit(b, i)), 1 << i, 0) for i in places), self.path)

    return method


class Traced(Symbolic):
    """An integer or a Boolean."""

    __slots__ = ("term",)

    def __init__(self, value: int, term: Expr, path: Path) -> None:
        self.value = value
        self.term = term
        self.path = path

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self.value)

    def pin(self) -> Any:
        term = self.term
        if type(term) is Term:
            if term.is_bool:
                self.path.assume(term if self.value else terms.not_(term))
            else:
                self.path.assume(terms.eq(term, self.value))
            self.term = self.value
        return self.value

    def __bool__(self) -> bool:
        truth = terms.as_bool(self.term)
        self.path.assume(truth if self.value else terms.not_(truth))
        return bool(self.value)

    def __index__(self) -> int:
        return int(self.pin())

    def __hash__(self) -> int:
        return hash(self.pin())

    __eq__ = _equality(operator.eq, terms.eq)
    __ne__ = _equality(operator.ne, terms.ne)
    __le__ = _arithmetic(operator.le, terms.le)
    __lt__ = _arithmetic(operator.lt, terms.lt)
    __ge__ = _arithmetic(operator.ge, _swapped(terms.le))
    __gt__ = _arithmetic(operator.gt, _swapped(terms.lt))
    __add__ = _arithmetic(operator.add, terms.add)
    __radd__ = _arithmetic(_swapped(operator.add), _swapped(terms.add))
    __sub__ = _arithmetic(operator.sub, terms.sub)
    __rsub__ = _arithmetic(_swapped(operator.sub), _swapped(terms.sub))
    __mul__ = _arithmetic(operator.mul, terms.mul)
    __rmul__ = _arithmetic(_swapped(operator.mul), _swapped(terms.mul))
    __and__ = __rand__ = _bitwise(operator.and_, lambda a, b: terms.and_((a, b)))
    __or__ = __ror__ = _bitwise(operator.or_, lambda a, b: terms.or_((a, b)))
    __xor__ = __rxor__ = _bitwise(operator.xor, lambda a, b: terms.not_(terms.iff(a, b)))

    def __floordiv__(self, other: Any) -> Any:
        return _divide(self, other, remainder=False)

    def __rfloordiv__(self, other: Any) -> Any:
        return _divide(other, self, remainder=False)

    def __mod__(self, other: Any) -> Any:
        return _divide(self, other, remainder=True)

    def __rmod__(self, other: Any) -> Any:
        return _divide(other, self, remainder=True)

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Any:
        return self + 0

    def __invert__(self) -> Any:
        return -1 - self

    def __abs__(self) -> Any:
        term: Any = int_term(self)
        return traced(abs(self.value), terms.ite(terms.le(0, term), term, terms.mul(-1, term)), self.path)

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        exponent = pinned(exponent)
        if modulus is None and type(exponent) is int and 0 <= exponent <= _MAX_SYMBOLIC_POWER:
            return math.prod([self] * exponent)
        return pow(self.pin(), exponent, pinned(modulus))

    def __lshift__(self, places: Any) -> Any:
        return self * (1 << pinned(places))

    def __rshift__(self, places: Any) -> Any:
        return self // (1 << pinned(places))
