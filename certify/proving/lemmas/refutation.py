"""Looking for a counterexample to a lemma: by Z3 within bounds, and by Hypothesis beyond them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

from certify.checking.far.examples import draw_and_shrink
from certify.core.errors import CertifyError, DefinitionError, at, defined_at, describe_error
from certify.core.problem import Problem
from certify.core.spaces import Integers, Space
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer
from certify.proving.lemmas.abstract import Abstract
from certify.proving.lemmas.domains import InstanceOf
from certify.proving.lemmas.guards import HOW_TO_GUARD, depends_on_division
from certify.proving.lemmas.obligations import is_impossible, require_well_founded
from certify.proving.lemmas.statements import Lemma, call_with
from certify.proving.outcome import Counterexample
from certify.solving.analysis import solve
from certify.symbolic import terms
from certify.symbolic.encoding import solution_at
from certify.symbolic.helpers import all_of, distinct, implies, negate, truth_term
from certify.symbolic.monitor import Monitor
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, Traced


class Refutation:
    """Each search sets `found` to a counterexample that plain values confirm, or `doubt` if it cannot tell."""

    def __init__(self, lemma: Lemma, seconds: float) -> None:
        self._lemma, self._seconds = lemma, seconds
        self.found: Counterexample | None = None
        self.doubt: str | None = None
        self.advice: list[str] = []
        self._held_at: Mapping[str, Any] | None = None
        #: For each outcome seen, whether it was an empty list.
        self._was_empty: set[bool] = set()
        #: Whether the hypothesis held anywhere within the bounds, and on which drawn examples.
        self.applied_within_bounds = False
        self.examples: set[str] = set()
        #: Whether every value within the bounds was covered.
        self.is_exhaustive = True

    @property
    def claims_nothing(self) -> bool:
        return self._was_empty == {True}

    def within_bounds(self, bound: int) -> None:
        variables = self._lemma.variables
        listed = {name: domain for name, domain in variables.items() if isinstance(domain, InstanceOf)}
        families = [[i for size in range(d.size + 1) for i in d.family().instances(size)] for d in listed.values()]
        for instances in product(*families):
            fixed = dict(zip(listed, instances, strict=True))
            parts = {name: domain.small(bound, fixed) for name, domain in variables.items() if name not in listed}
            points = _Points(parts, fixed, self._breaks)
            if not self.applied_within_bounds:
                applying = solve(replace(points, test=self._applies), timeout=self._seconds)
                self.applied_within_bounds = applying.answer == Answer.YES
            decision = solve(points, timeout=self._seconds)
            if decision.answer == Answer.YES and self._fails(points.values(decision.solution)):
                return
            if decision.answer == Answer.YES and self.doubt:  # look again, past the points that raise
                decision = solve(points, timeout=self._seconds)
                if decision.answer == Answer.YES and self._fails(points.values(decision.solution)):
                    return
            if decision.answer != Answer.NO:
                self.is_exhaustive = False
                return

    def beyond_bounds(self, examples: int, seed: int) -> None:
        """Hypothesis also shrinks what it finds, so this runs first."""
        from hypothesis import assume
        from hypothesis import strategies as st

        def fails(data: Any) -> bool:
            values: dict[str, Any] = {}
            for name, domain in self._lemma.variables.items():
                values[name] = data.draw(domain.strategy(values))
            assume(self._run(self._applies, values))
            self.examples.add(repr(values))
            return self._fails(values)

        draw_and_shrink(st.data(), fails, examples, seed, seconds=3 * self._seconds)

    def _applies(self, values: Mapping[str, Any]) -> Any:
        try:
            return self._lemma.applies(values)
        except ArithmeticError:
            return True  # so that `_fails` reports it

    def _breaks(self, values: Mapping[str, Any]) -> Any:
        """Runs on traced values too."""
        try:
            if not self._lemma.applies(values):
                return False
            outcome = self._lemma.concludes(values)
        except ArithmeticError:
            return self.doubt is None
        self._was_empty.add(type(outcome) is list and not outcome)
        return negate(outcome) if isinstance(outcome, int) else self._wrong_answer(outcome, {}) is not None

    def _run(self, function: Callable[[Mapping[str, Any]], Any], values: Mapping[str, Any]) -> Any:
        try:
            return within(self._seconds, function, values)
        except TimeLimit as limit:
            raise DefinitionError(f"{self._lemma.name} {limit} on {dict(values)!r}" + at(limit.where)) from None
        except (CertifyError, ArithmeticError):
            raise
        except Exception as error:
            raise DefinitionError(f"{self._lemma.name} failed on {dict(values)!r}: {describe_error(error)}") from None

    def _fails(self, values: Mapping[str, Any]) -> bool:
        found = self._counterexample(values)
        if found is not None:
            self.found = replace(found, source=next((v for v in values.values() if isinstance(v, Problem)), None))
        return found is not None

    def _counterexample(self, values: Mapping[str, Any]) -> Counterexample | None:
        lemma, part = self._lemma, "hypothesis"
        try:
            if not self._repeatably(lemma.applies, values):
                return None
            part = "statement" if lemma.witness is None else "statement or its witness"
            outcome = self._repeatably(lemma.concludes, values)
        except ArithmeticError as error:
            return self._raised(part, error, values)
        self._was_empty.add(type(outcome) is list and not outcome)
        if isinstance(outcome, int):
            found = None if outcome else Counterexample("the statement is false", values)
        else:
            found = self._wrong_answer(outcome, values)
        if found is None:
            self._held_at = self._held_at or values
            return None
        if self._held_at is not None and self._run(lemma.concludes, self._held_at) is False:
            raise self._has_state(True, False, self._held_at)
        if lemma.witness is not None and not self._has_no_witness(values):
            return None
        return replace(found, formula=self._as_formula(values)) if isinstance(outcome, int) else found

    def _repeatably(self, function: Callable[[Mapping[str, Any]], Any], values: Mapping[str, Any]) -> Any:
        first, second = self._run(function, values), self._run(function, values)
        if isinstance(first, int) and first != second:
            raise self._has_state(first, second, values)
        return first

    def _has_state(self, first: Any, second: Any, values: Mapping[str, Any]) -> DefinitionError:
        return DefinitionError(
            f"{self._lemma.name} gave {first!r} and then {second!r} on {dict(values)!r}; "
            "it must not keep state or draw random numbers" + at(defined_at(self._lemma.function))
        )

    def _raised(self, part: str, error: ArithmeticError, values: Mapping[str, Any]) -> Counterexample | None:
        """Only a division by zero that the statement itself depends on refutes it."""
        if isinstance(error, ZeroDivisionError):
            with suppress(TimeLimit):
                if part == "statement" and within(self._seconds, depends_on_division, self._lemma, values):
                    return Counterexample(f"the statement raised {describe_error(error)}", values)
            self.advice = [HOW_TO_GUARD]
        self.doubt = self.doubt or f"at {dict(values)!r} the {part} raised {describe_error(error)}"
        return None

    def _wrong_answer(self, claims: Any, values: Mapping[str, Any]) -> Counterexample | None:
        for claim in claims if isinstance(claims, list) else [claims]:
            decision = solve(claim.instance, timeout=self._seconds)
            if decision.answer == Answer.UNKNOWN:
                self.doubt = f"{claim.instance!r} was not decided: {decision.method}"
            elif decision.answer != claim.answer:
                message = f"the answer to {claim.instance!r} is {decision.answer}, not {claim.answer}"
                return Counterexample(message, values, None, claim.instance, decision.answer, decision.solution)
        return None

    def _has_no_witness(self, values: Mapping[str, Any]) -> bool:
        """A wrong witness refutes nothing, unless no other would do."""
        path = Abstract()
        free = {name: Traced(1, terms.int_var(f"w{i}"), path) for i, name in enumerate(self._lemma.witness_names)}
        with suppress(Exception):  # whatever cannot be stated for all witnesses stays in doubt
            claim = Monitor(self._lemma, may_catch=False).run(call_with, self._lemma.function, {**values, **free})
            require_well_founded(path, self._seconds)
            if isinstance(claim, int) and is_impossible([truth_term(claim)], path, self._seconds):
                return True
        self.doubt = f"the witness does not serve at {dict(values)!r}, though another might"
        return False

    def _as_formula(self, values: Mapping[str, Any]) -> Expr | None:
        """The statement along the path that the counterexample takes."""
        if self._lemma.witness is not None or not all(type(value) is int for value in values.values()):
            return None
        path = Path()
        symbols = {name: Traced(value, terms.int_var(name), path) for name, value in values.items()}
        with suppress(Exception):  # the counterexample stands without it
            claim = truth_term(implies(self._lemma.applies(symbols), self._lemma.concludes(symbols)))
            return terms.implies(path.formula(), claim)
        return None


@dataclass(frozen=True)
class _Points(Problem):
    """The values within the bounds that pass a test, as a problem for the solver."""

    parts: Mapping[str, tuple[Space, Callable[[Any], Any]]]
    fixed: Mapping[str, Any]
    test: Callable[[Mapping[str, Any]], Any]

    def candidates(self) -> Integers:
        return Integers(size for space, _ in self.parts.values() for size in space.ranges)

    def values(self, coordinates: Sequence[Any]) -> dict[str, Any]:
        found, rest = dict(self.fixed), iter(coordinates)
        for name, (space, value_of) in self.parts.items():
            found[name] = value_of(solution_at(space, list(islice(rest, len(space.ranges)))))
        return found

    def accepts(self, coordinates: Sequence[Any]) -> Any:
        rest = iter(coordinates)
        spans = [(space, list(islice(rest, len(space.ranges)))) for space, _ in self.parts.values()]
        is_point = all_of(distinct(own[run.start : run.stop]) for space, own in spans for run in space.orderings)
        return is_point and self.test(self.values(coordinates))
