"""Functions that a statement can compute on numbers and a proof can reason about at every size."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any
from weakref import WeakKeyDictionary

from certify.core.errors import LimitExceeded, UsageError, at, defined_at
from certify.proving.lemmas.abstract import Abstract, AbstractSequence, Recurrence
from certify.proving.lemmas.guards import Lenient
from certify.proving.lemmas.statements import as_integer
from certify.symbolic.traced import Path, Traced, pinned
from certify.symbolic.vetting.reach import GETS_PLAIN_VALUES

_MAX_UNROLLED = 10_000

DESCENTS = WeakKeyDictionary[Callable[..., Any], Recurrence]()


def _path_of(arguments: Iterable[Any]) -> Path | None:
    paths = (a.path for a in arguments if type(a) in (Traced, AbstractSequence))
    return next((path for path in paths if isinstance(path, Abstract | Lenient)), None)


def recurrence(start: int) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Defines f(n, ...) as `start` for n ≤ 0, and else as the decorated step(f(n - 1, ...), n - 1, ...).

    A proof may unfold it if its values are integers, and the step calls f only at smaller counts.
    With `start=True` it says "for all i < n".
    """
    if callable(start):
        raise UsageError("write @certify.recurrence(start=0), with the first value" + at(defined_at(start)))

    def define(step: Callable[..., Any]) -> Callable[..., Any]:
        defined = Recurrence(start, step)

        @wraps(step)
        def function(n: Any, *rest: Any) -> Any:
            path = _path_of((n, *rest))
            if isinstance(path, Abstract):
                return path.recur(defined, n, rest)
            if n > _MAX_UNROLLED:
                raise LimitExceeded(f"{defined.name} would take {pinned(n)} steps; give its count `tested_up_to`")
            lift = path.lift if isinstance(path, Lenient) else lambda value: value
            value = lift(start)
            for i in range(n):
                value = lift(defined.typed(step(value, lift(i), *rest)))
            return value

        return function

    return define


def descent(start: int) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Defines f(n, ...) as `start` for n ≤ 0, and else by the decorated function, which may call f below n.

    Unlike a recurrence, it need not go through every count, so it suits Euclid's algorithm on huge numbers.
    A proof sees the definition after `proof.unfold(f)`.
    """
    if callable(start):
        raise UsageError("write @certify.descent(start=0), with the value at 0" + at(defined_at(start)))

    def define(body: Callable[..., Any]) -> Callable[..., Any]:
        defined = Recurrence(start, wraps(body)(lambda previous, i, *rest: body(i + 1, *rest)), is_folded=True)

        @wraps(body)
        def function(n: Any, *rest: Any) -> Any:
            path = _path_of((n, *rest))
            if isinstance(path, Abstract):
                return path.recur(defined, n, rest)
            lift = path.lift if isinstance(path, Lenient) else lambda value: value
            try:
                return lift(start) if n <= 0 else defined.typed(body(*(lift(pinned(each)) for each in (n, *rest))))
            except RecursionError:
                raise LimitExceeded(f"{defined.name} calls itself too deeply" + at(defined_at(body))) from None

        DESCENTS[function] = defined
        return function

    return define


def opaque(compute: Callable[..., int]) -> Callable[..., Any]:
    """An integer function that tests compute, and of which proofs know only what lemmas say."""
    name = getattr(compute, "__name__", "function")

    @wraps(compute)
    def function(*arguments: Any) -> Any:
        path = _path_of(arguments)
        if isinstance(path, Abstract):
            path.opaque.append(compute)
            return path.call(function, name, arguments)
        result = as_integer(compute(*map(pinned, arguments)), f"the opaque function {name}", compute)
        return path.lift(result) if isinstance(path, Lenient) else result

    vars(function)[GETS_PLAIN_VALUES] = True
    return function
