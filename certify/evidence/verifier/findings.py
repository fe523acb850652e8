"""What a verification has checked, and what it has had to trust."""

from dataclasses import dataclass, field
from typing import Any


class Rejected(Exception):
    """The evidence does not establish its claim."""


class Unchecked(Exception):
    """The evidence may be right, but this verifier cannot tell."""


@dataclass
class Verification:
    """`status` is "accepted", "rejected" or "unchecked". It is true only if accepted."""

    status: str = "unchecked"
    why: str | None = None
    checked: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    #: The part of `trusted` that rests on the file alone, and not on code.
    on_its_word: list[str] = field(default_factory=list)

    def trust(self, what: str) -> None:
        if what not in self.trusted:
            self.trusted.append(what)

    def take_word(self, what: str) -> None:
        """For what only the file says."""
        self.trust(what)
        if what not in self.on_its_word:
            self.on_its_word.append(what)

    def __bool__(self) -> bool:
        return self.status == "accepted"


def require(condition: Any, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def whole_numbers(values: Any) -> list[int]:
    require(isinstance(values, list) and all(type(value) is int for value in values), "expected a list of integers")
    return values  # type: ignore[no-any-return]


def indices(values: Any, size: int) -> list[int]:
    """Different integers in `range(size)`."""
    numbers = whole_numbers(values)
    require(
        len(set(numbers)) == len(numbers) and all(0 <= n < size for n in numbers),
        "an index is repeated or out of range",
    )
    return numbers
