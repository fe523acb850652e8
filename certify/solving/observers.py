"""A way to see every question that Z3 answers, to export it or to ask another solver."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: Gets a standalone SMT-LIB 2 script, and Z3's answer to it: "sat" or "unsat".
Observer = Callable[[str, str], None]

_observers: ContextVar[tuple[Observer, ...]] = ContextVar("observers", default=())


def current_observers() -> tuple[Observer, ...]:
    return _observers.get()


@contextmanager
def observing(*observers: Observer) -> Iterator[None]:
    """Show Z3's obligations in this thread to the observers."""
    token = _observers.set(_observers.get() + observers)
    try:
        yield
    finally:
        _observers.reset(token)
