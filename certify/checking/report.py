"""What a check established, and nothing more."""

from dataclasses import dataclass, field
from typing import Any

from certify.checking import claim_words, narrowing
from certify.checking.constructing import STATE
from certify.checking.displayed import Displayed
from certify.checking.failure import Failure
from certify.checking.far.growth import Growth
from certify.checking.far.survey import Survey
from certify.checking.tally import Counts, Tally
from certify.core.reduction import Reduction
from certify.core.verdict import Verdict


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """The result of `check`. It is true exactly if the verdict is a pass."""

    reduction: str
    verdict: Verdict
    #: One sentence on what was established.
    statement: str
    #: The instances within the bound, by their answer.
    instances: Counts
    #: The smallest failure of each kind, in the order found.
    failures: list[Failure] = field(default_factory=list)
    #: The largest size of which every instance was checked; None for given instances, or if there is none.
    max_size: int | None = None
    #: The instances past the bound that were settled.
    sampled: Counts = field(default_factory=Counts)
    #: How many instances within the bound were outside the precondition.
    skipped: int = 0
    answers_only: bool = False
    seed: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: `skipped` by precondition: its `step` in the chain, from 1, its `reduction`, and how many it `skipped`.
    skipped_by: list[dict[str, Any]] = field(default_factory=list)
    #: The largest `size` and the largest `number` that were checked.
    reach: dict[str, int] = field(default_factory=lambda: {"size": 0, "number": 0})
    #: `file:line` of each line of the construction and translators that never ran.
    unreached: list[str] = field(default_factory=list)
    #: How the target's `size` and the construction's `steps` were measured to grow, and a polynomial's degree.
    growth: dict[str, str] = field(default_factory=lambda: Growth().classes)
    growth_degree: dict[str, float | None] = field(default_factory=lambda: Growth().polynomial_degrees())

    def __bool__(self) -> bool:
        return self.verdict.holds

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "verdict": self.verdict.value,
            "instances": self.instances.to_json(),
            "sampled": self.sampled.to_json(),
            "failures": [failure.to_json() for failure in self.failures],
        }

    def __str__(self) -> str:
        lines = [f"{self.reduction}: {self.verdict}", self.statement, *self.notes]
        lines += [f"warning: {warning}" for warning in self.warnings]
        return "\n".join(lines) + "".join(f"\n\n{failure}" for failure in self.failures)

    def __repr__(self) -> str:
        return f"<{self.reduction} {self.verdict}: {self.instances}>"


@dataclass
class Run:
    """The raw outcome of a check."""

    reduction: Reduction
    tally: Tally
    answers_only: bool
    seed: int
    #: The largest size completed, which is -1 if there is none; None if instances were given.
    bound: int | None
    family: str = ""
    far: Survey = field(default_factory=Survey)
    #: Why the run ended before it had done what it was asked.
    cut_short: str | None = None
    warnings: list[str] = field(default_factory=list)
    #: In the instances within the bound.
    largest_number: int = 0
    #: What the default work covered, and how to get more.
    work_notes: list[str] = field(default_factory=list)
    #: Whether the bound was the user's choice, so that one with no instance is no pass.
    is_bound_set: bool = True

    @property
    def sample(self) -> Tally:
        return self.far.tally

    def report(self) -> Report:
        tally, everything = self.tally, self.tally + self.sample
        verdict = self._verdict(everything)
        return Report(
            self.reduction.name,
            verdict,
            self._statement(verdict),
            tally.counts,
            list(everything.failures.values()),
            None if self.bound is None or self.bound < 0 else self.bound,
            self.sample.counts,
            tally.skipped,
            self._only_answers(),
            self.seed,
            self._notes(everything),
            self._warnings(verdict),
            narrowing.skips(tally),
            reach={
                "size": max(self.far.size, self.bound or 0),
                "number": max(self.far.number, self.largest_number),
            },
            unreached=self.far.unreached,
            growth=self.far.growth.classes,
            growth_degree=self.far.growth.polynomial_degrees(),
        )

    def _verdict(self, everything: Tally) -> Verdict:
        if everything.failures:
            return Verdict.REFUTED
        if self.cut_short or self.tally.counts.unknown:
            return Verdict.UNKNOWN
        if not self.tally.counts.total:
            return Verdict.TESTED if self.sample.counts.total and not self.is_bound_set else Verdict.UNKNOWN
        if self.tally.claims.get("onto open"):
            return Verdict.TESTED
        if self.tally.sampled_solutions or self.reduction.randomized or self._uncounted() or self._has_state():
            return Verdict.TESTED
        return Verdict.VERIFIED

    def _has_state(self) -> bool:
        return STATE in self.tally.warnings or STATE in self.sample.warnings

    def _uncounted(self) -> int:
        """On how many runs a claim of equal numbers is open. A checkpoint may hold some from before it was checked."""
        if not self.reduction.keeps_counts:
            return 0
        marks = self.tally.translators
        due = max(marks.get("forward missing", 0), marks.get("backward missing", 0))
        if not self.reduction.bijection:
            due = marks.get("forward missing", 0) + marks.get("forward checked", 0)
        return max(self.tally.uncounted, due - self.tally.counted)

    def _checked(self) -> list[str]:
        return [name for name in ("forward", "backward") if self.tally.translators.get(f"{name} checked")]

    def _only_answers(self) -> bool:
        return self.answers_only or (bool(self.tally.translators) and not self._checked() and not self.tally.counted)

    def _statement(self, verdict: Verdict) -> str:
        counts = self.tally.counts
        number = f"{counts.total:,} instance{'' if counts.total == 1 else 's'}"
        if verdict.holds and not counts.total:
            return f"No size could be swept whole, so instances were only sampled.{self.far.reach_in_words()}"
        if verdict.holds:
            scope = f"the {number} given" if self.bound is None else f"all {number} up to size {self.bound}"
            gap = ""
            if later := narrowing.later_skips(self.tally):
                scope = f"the {number}{'' if self.bound is None else f' up to size {self.bound}'} that no step skipped"
                gap = f" Nothing is established for the others: {later}."
            elif self.tally.skipped:
                scope += " within the claim" if self.tally.outside else " within the precondition"
            gap = claim_words.on_losses(self.reduction, self.tally) + gap
            if self._has_state():
                gap += " The code has state, so this is of the calls that were made, and of no other."
            gap += self.far.reach_in_words()
            if self.reduction.optimizes:
                return f"{claim_words.on_optima(scope, self.tally, self.answers_only)}{self._on_counts()}{gap}"
            agree = "are opposite" if self.reduction.flips else "agree"
            return f"The answers {agree} on {scope} ({counts}). {self._on_solutions()}{self._on_counts()}{gap}"
        done = f"{number} checked ({counts})."
        if self.bound is not None and self.bound >= 0 and verdict == Verdict.UNKNOWN and not counts.unknown:
            done += f" No failure up to size {self.bound}, the largest completed."
        if self.cut_short:
            return f"{self.cut_short} {done}"
        if verdict == Verdict.REFUTED:
            return (
                done
                if self.tally.failures
                else "The search found a failure, where no size could be swept whole."
                if self.bound == -1
                else f"No failure up to size {self.bound} ({counts}), but there is one past the bound."
            )
        return f"Not every instance was settled. {done}" if counts.total else "Nothing was checked."

    def _on_counts(self) -> str:
        if uncounted := self._uncounted():
            runs = f"{uncounted:,} {'run' if self.reduction.randomized else 'instance'}{'' if uncounted == 1 else 's'}"
            return f" Equal numbers of solutions are claimed, but were not established on {runs}."
        if not self.tally.counted:
            return ""
        standing_in = ", with an obstruction's standing for one side" if self.reduction.flips else ""
        return f" Both sides have the same number of {'optimal ' * self.reduction.optimizes}solutions{standing_in}."

    def _on_solutions(self) -> str:
        checked, missing = self._checked(), [key for key in self.tally.translators if key.endswith("missing")]
        if self._only_answers():
            return "Only the answers were compared."
        if not checked and missing:
            return "No translator was given."
        if not checked:
            return "No translator was run, as there was nothing to translate."
        subject = "Both translators hold" if len(checked) == 2 else f"The {checked[0]} translator holds"
        if self.tally.sampled_solutions:
            sentence = f"{subject} where tried; solutions were only sampled on {self.tally.sampled_solutions:,} of them"
        else:
            sentence = f"{subject} for every solution"
        if self.reduction.bijection and not missing:
            sentence += ", as a bijection"
        gaps = (f"; {key.split()[0]} was left out on {self.tally.translators[key]:,}" for key in missing)
        return sentence + "".join(gaps) + "."

    def _notes(self, everything: Tally) -> list[str]:
        notes = [self.family] if self.family else []
        if self.reduction.numbered or self.reduction.steps[0].numbered:
            notes.append("The claim is only for the labels 0 to n - 1, in that order.")
        notes += narrowing.skip_notes(self.reduction, self.tally) + claim_words.outside_notes(self.tally)
        bounds = self.reduction.bounds
        if bounds and not self.answers_only:
            notes.append("Size bounds: " + "; ".join(f"{name} <= {bound}" for name, bound in bounds.items()) + ".")
        notes += narrowing.unchecked_claims(self.reduction, self.answers_only)
        if self.reduction.randomized:
            notes.append(f"The construction is randomized, so its random choices were only sampled (seed {self.seed}).")
        notes += self.far.counts_in_words() + list(everything.notes.values()) + self.far.growth.notes()
        return notes + self.work_notes

    def _warnings(self, verdict: Verdict) -> list[str]:
        warnings = list(self.tally.warnings.values())
        warnings += [
            f"past the bound, {text}" for key, text in self.sample.warnings.items() if key not in self.tally.warnings
        ]
        warnings += self.far.own_warnings + self.far.growth.warnings()
        if verdict.holds and (self.bound is not None or self.tally.counts.total > 1):
            for answer in ("yes",) if self.reduction.optimizes else ("yes", "no"):
                if self.sample.counts[answer] and not self.tally.counts[answer]:
                    warnings.append(f"no {answer}-instance is within the bound, so half of the claim is only sampled")
                elif not self.tally.counts[answer]:
                    warnings.append(f"no {answer}-instance was among those checked, so half of the claim is untested")
        return warnings + narrowing.skip_warnings(self.tally, self.sample, verdict.holds) + self.warnings
