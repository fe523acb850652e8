"""Counting the solvers' work in their own units, for checks whose results must not depend on the machine.

A unit of work is about a microsecond on a slow core.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Allowance:
    """The solvers give up once they have spent `most`."""

    most: float = math.inf
    spent: float = 0
    #: How many times slower Python runs, as it does under a tracer, and how much of `spent` is due to that.
    slowdown: float = 1
    lost: float = 0

    @property
    def left(self) -> float:
        return self.most - self.spent


_counted: ContextVar[Allowance | None] = ContextVar("counted", default=None)
#: Set where a quick answer matters more than a complete one, so that long listings of solutions are not begun.
current_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def spend(work: float) -> None:
    if allowance := _counted.get():
        allowance.spent += work


def spend_in_python(work: float) -> None:
    """For a long loop that makes no calls, which is all that a tracer counts of certify's own code."""
    if allowance := _counted.get():
        allowance.spent += work * allowance.slowdown
        allowance.lost += work * (allowance.slowdown - 1)


def work_left() -> float:
    allowance = _counted.get()
    return math.inf if allowance is None else allowance.left


@contextmanager
def allowing(allowance: Allowance, *, is_hasty: bool = True) -> Iterator[None]:
    """Unless it `is_hasty`, each search goes just as it would with no limit, until the allowance ends."""
    counted, hasty = _counted.set(allowance), current_allowance.set(allowance if is_hasty else None)
    try:
        yield
    finally:
        _counted.reset(counted)
        current_allowance.reset(hasty)
