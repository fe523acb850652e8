"""What the search past the bound has done, and how a report words it."""

from dataclasses import dataclass, field

from certify.checking.failure import Failure
from certify.checking.far.bulk import largest_number
from certify.checking.far.growth import Growth
from certify.checking.tally import Tally
from certify.core.limits import approximately
from certify.core.verdict import Answer

_LONGEST = 2_000


@dataclass
class Survey:
    tally: Tally = field(default_factory=Tally)
    #: The largest size and number in an instance whose answers were compared, or on which a translator was tried.
    size: int = 0
    number: int = 0
    #: The largest size of a yes-instance and of a no-instance whose target was seen to fit.
    settled: dict[Answer, int] = field(default_factory=dict)
    #: Instances whose target was built, but whose answers were not compared.
    only_built: int = 0
    #: The largest size at which the declared size bounds were checked.
    bounded_size: int = 0
    unreached: list[str] = field(default_factory=list)
    growth: Growth = field(default_factory=Growth)
    #: Those that are not about the instances past the bound alone.
    own_warnings: list[str] = field(default_factory=list)

    def enter(self, size: int, number: int, answer: Answer, has_bounds: bool) -> None:
        self.bounded_size = max(self.bounded_size, size * has_bounds)
        if answer == Answer.UNKNOWN:
            self.only_built += 1
        else:
            vars(self.tally.counts)[answer] += 1
            self.settled[answer] = max(size, self.settled.get(answer, 0))
            self.size, self.number = max(self.size, size), max(self.number, number)

    def keep(self, failures: list[Failure], size: int) -> None:
        """In place of any larger counterexample."""
        self.tally.warnings.pop("lead", None)
        self.tally.failures = {failure.kind: failure for failure in failures}
        self.size, self.number = max(self.size, size), max(self.number, largest_number([failures[0].source]))

    def warn(self, topic: str, text: str) -> None:
        self.tally.warnings.setdefault(topic, text)

    def note(self, topic: str, text: str) -> None:
        self.tally.notes[topic] = text

    def reach_in_words(self) -> str:
        if not (self.size or self.number):
            return ""
        numbers = f" and numbers up to {approximately(self.number)}" if self.number else ""
        if self.size == self.number > _LONGEST:  # no field has a length, so the size is only the largest number
            return f" Past the bound, a search reached numbers up to {approximately(self.number)}."
        return f" Past the bound, a search reached size {self.size:,}{numbers}."

    def counts_in_words(self) -> list[str]:
        counts, sentences = self.tally.counts, []
        if counts.total:
            sizes = ", ".join(f"{answer} up to size {size:,}" for answer, size in sorted(self.settled.items())[::-1])
            sentences.append(f"Past the bound, {counts.total:,} more were sampled ({counts}): {sizes}.")
        if self.only_built:
            sentences.append(f"For {self.only_built:,} more, the target was built, but the answers were not compared.")
        if self.bounded_size > self.size:
            sentences.append(f"The size bounds were checked up to size {self.bounded_size:,}.")
        return [" ".join(sentences)] if sentences else []
