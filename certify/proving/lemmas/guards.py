"""Telling a division by zero that a statement depends on from one that it guards against."""

from collections.abc import Mapping
from typing import Any

from certify.proving.lemmas.domains import Repeating
from certify.proving.lemmas.statements import Lemma
from certify.symbolic import terms
from certify.symbolic.traced import Path, Traced, plain

_STAND_INS = (0, 1, -1, 2, 97, -97)

HOW_TO_GUARD = (
    "`implies`, `all_of`, `any_of` and `if_then_else` compute all their arguments, so they cannot guard a divisor. "
    "Exclude the zero by the domain or by `given=`, as in `given=lambda b: b != 0`, "
    "or divide by `if_then_else(b == 0, 1, b)`."
)


class Lenient(Path):
    """A run on actual numbers in which a division by zero gives `stand_in`."""

    __slots__ = ("_lifted", "_stand_in")

    def __init__(self, stand_in: int) -> None:
        super().__init__()
        self._stand_in, self._lifted = stand_in, 0

    def lift(self, value: Any) -> Any:
        """The same value, with its divisions passing through this path."""
        if type(value) is Repeating:
            return Repeating(*map(self.lift, value.entries))
        if type(value) is not int:
            return value
        self._lifted += 1
        return Traced(value, terms.int_var(f"l{self._lifted}"), self)

    def divide(self, a: Any, b: Any, remainder: bool) -> Any:
        a, b = plain(a), plain(b)
        return self.lift(self._stand_in if b == 0 else a % b if remainder else a // b)


def depends_on_division(lemma: Lemma, values: Mapping[str, Any]) -> bool:
    """Whether some result of its division by zero is seen to make the statement false."""
    for stand_in in _STAND_INS:
        path = Lenient(stand_in)
        try:
            if not lemma.concludes({name: path.lift(value) for name, value in values.items()}):
                return True
        except Exception:  # this run shows nothing either way
            continue
    return False
