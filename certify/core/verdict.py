"""The words that results are given in."""

from enum import StrEnum


class _Word(StrEnum):
    def __repr__(self) -> str:
        return repr(self.value)


class Verdict(_Word):
    """How much a check established. Members equal their lower-case names."""

    PROVED = "proved"
    VERIFIED = "verified"
    TESTED = "tested"
    REFUTED = "refuted"
    UNKNOWN = "unknown"
    ASSUMED = "assumed"

    @property
    def holds(self) -> bool:
        """Whether a program checked the claim and found it true."""
        return self in (Verdict.PROVED, Verdict.VERIFIED, Verdict.TESTED)


class Answer(_Word):
    """The answer to one instance."""

    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


class FailureKind(_Word):
    """What went wrong with a reduction on one instance."""

    CRASH = "crash"
    MALFORMED_TARGET = "malformed-target"
    YES_TO_NO = "yes-to-no"
    NO_TO_YES = "no-to-yes"
    FORWARD = "forward"
    BACKWARD = "backward"
    ROUND_TRIP = "round-trip"
    COUNT = "count"
    SIZE = "size"
    OPTIMUM = "optimum"
    VALUE = "value"
    LOST = "lost"
