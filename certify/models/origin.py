"""What is known of a model beyond its fields, from the library or the file that it came from."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Origin:
    #: The package, or "file". It is empty for a model that was written by hand.
    library: str = ""
    #: Variables that nothing mentions, so that no solver is told of them. Each is fixed where the library leaves it.
    idle: tuple[Any, ...] = ()
    #: The limits that were so large that solvers take them for none.
    lost_limits: frozenset[Any] = frozenset()
    #: Whether some number was a float that looks rounded.
    has_floats: bool = False
    warnings: tuple[str, ...] = ()
