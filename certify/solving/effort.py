"""A limit on Z3's work in its own units, for searches whose results must not depend on the machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Allowance:
    """Each query gets `rounds` of growing effort, within two more limits. The rest is what was used."""

    rounds: int
    most_queries: int
    most_clauses: int
    queries: int = 0
    clauses: int = 0
    fruitless_rounds: int = 0


current_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def allowing(allowance: Allowance) -> Iterator[None]:
    token = current_allowance.set(allowance)
    try:
        yield
    finally:
        current_allowance.reset(token)
