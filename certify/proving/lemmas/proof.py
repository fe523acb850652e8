"""The proof kernel: it turns a lemma's steps into questions for Z3, the last being the lemma itself.

Nothing becomes a fact unless it is the hypothesis, a definition, an instance of another lemma, the
lemma itself at a smaller value, or something that Z3 has derived from those.
"""

import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any

from certify.core.errors import (
    CertifyError,
    SolverError,
    UsageError,
    at,
    defined_at,
    describe_error,
    describe_line,
    nearest_definition_line,
)
from certify.core.timelimit import TimeLimit, within
from certify.proving.lemmas.domains import Domain, Repeating, SequenceOf, Whole
from certify.proving.lemmas.functions import Abstract, AbstractSequence
from certify.proving.lemmas.statements import Lemma, call_with
from certify.solving.engine import restart_engine
from certify.solving.search import Undecided, find_model
from certify.symbolic import terms
from certify.symbolic.helpers import all_of, truth_term
from certify.symbolic.monitor import Untraceable, monitored
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Traced

_EXAMPLES_FOR_STEPS = 20_000


class Proof:
    """What a proof function takes its steps on. It runs once on symbols, and again on examples."""

    def __init__(self, lemma: Lemma, values: Mapping[str, Any]) -> None:
        self._lemma, self._values = lemma, values
        self._induction_variable: str | None = None
        self.used: list[Lemma] = []
        #: Each step's place, what it needs, and what it then gives. `have` steps need nothing.
        self.steps: list[tuple[str, Any, Any, bool]] = []

    def use(self, lemma: Lemma, /, *arguments: Any, **named: Any) -> Mapping[str, Any]:
        """Bring in an earlier lemma at these values, wherever its hypothesis holds. Returns its witnesses."""
        values = dict(zip(lemma.variables, arguments, strict=False)) | named
        if values.keys() != lemma.variables.keys() or len(arguments) + len(named) != len(values):
            raise UsageError(f"{lemma.name} takes {', '.join(lemma.variables)}")
        self.used.append(lemma)
        return self._instantiate(lemma, values, True)

    def induct(self, variable: str, /, **changed: Any) -> Mapping[str, Any]:
        """Assume the lemma where `variable` is one less, or as `changed` says, provided that it is smaller."""
        domain = self._lemma.variables.get(variable)
        if not isinstance(domain, Whole) or domain.least is None:
            raise UsageError(f"induction needs an integer variable with a least value, and {variable!r} is none")
        if self._induction_variable not in (None, variable) or not changed.keys() <= self._values.keys():
            raise UsageError("a proof has one induction variable, and can change only the lemma's variables")
        self._induction_variable = variable
        values = {**self._values, variable: self._values[variable] - 1, **changed}
        return self._instantiate(self._lemma, values, values[variable] < self._values[variable])

    def have(self, condition: Any, /) -> None:
        """A fact on the way. Z3 must derive it from those before it."""
        self.steps.append((_caller(), True, condition, True))

    def _instantiate(self, lemma: Lemma, values: Mapping[str, Any], guard: Any) -> Mapping[str, Any]:
        for name, domain in lemma.variables.items():
            value = values[name]
            if not (isinstance(value, int) if isinstance(domain, Whole) else _fits_sequence(value, domain)):
                raise UsageError(f"{name} of {lemma.name} takes {domain}, not {value!r}")
        applies = all_of((guard, lemma.applies(values)))
        if applies is False:
            self.steps.append((_caller(), False, True, False))
            return defaultdict(int)
        self.steps.append((_caller(), applies, lemma.concludes(values), False))
        return lemma.witnesses(values)


def _fits_sequence(value: Any, domain: Domain) -> bool:
    if not isinstance(domain, SequenceOf):
        return False
    return type(value) is Repeating or (type(value) is AbstractSequence and domain.entries in (Whole(), value.entries))


def _caller() -> str:
    return describe_line(*nearest_definition_line(sys._getframe(1)))


class NotProved(Exception):
    """The message names the step that is at fault."""


@dataclass
class Derivation:
    used: list[Lemma]
    obligations: int


def derive(lemma: Lemma, seconds: float) -> Derivation:
    """Check that the steps yield the statement, taking the lemmas that they use as true."""
    path = Abstract()
    values = {name: _symbol(number, domain, path) for number, (name, domain) in enumerate(lemma.variables.items())}
    proof = Proof(lemma, values)

    def on_symbols() -> tuple[Any, Any]:
        if lemma.steps is not None:
            call_with(lemma.steps, values, proof)
        path.divisors.clear()  # only the statement's own divisions must be defined
        return lemma.applies(values), lemma.concludes(values)

    try:
        hypothesis, conclusion = monitored(on_symbols, may_catch=False)
        if not isinstance(conclusion, int):
            raise NotProved("a statement about instances cannot be proved at every size")
        facts = [truth_term(hypothesis)]
        divides_by_zero = terms.or_(terms.eq(divisor, 0) for divisor in path.divisors)
        steps = [*proof.steps, (defined_at(lemma.function), True, conclusion, True)]
        for number, (place, premise, gives, needs_proof) in enumerate(steps, start=1):
            if needs_proof:
                subject = "the statement" if number == len(steps) else f"step {number}"
                _discharge([*facts, terms.not_(truth_term(gives))], path, seconds, subject, place)
            facts.append(terms.implies(truth_term(premise), truth_term(gives)))
        subject = "the claim that no divisor is 0"
        _discharge([*facts[:-1], divides_by_zero], path, seconds, subject, defined_at(lemma.function))
    except Untraceable as refusal:
        raise NotProved(f"it cannot be stated for all values: {refusal}") from None
    except (CertifyError, NotProved, SolverError):
        raise
    except Exception as error:
        raise NotProved(f"it cannot be stated for all values: {describe_error(error)}") from None
    _require_examples(lemma, [place for place, *_ in proof.steps])
    return Derivation(proof.used, sum(needs_proof for *_, needs_proof in steps))


def _symbol(number: int, domain: Domain, path: Abstract) -> Any:
    if isinstance(domain, SequenceOf):
        return AbstractSequence("sequence", domain.entries, path)
    if not isinstance(domain, Whole):
        raise NotProved("a statement about instances cannot be proved at every size")
    return Traced(1, terms.int_var(f"n{number}"), path)


def _discharge(formulas: list[Expr], path: Abstract, seconds: float, subject: str, place: str) -> None:
    definitions = monitored(path.definitions, formulas, may_catch=False)
    restart_engine()  # so that no step's fate depends on what was asked before
    try:
        if within(seconds, find_model, *formulas, *definitions) is not None:
            raise NotProved(f"{subject} does not follow from the steps before it" + at(place))
    except (TimeLimit, Undecided):
        raise NotProved(f"Z3 did not derive {subject} within {seconds:g} s; add steps" + at(place)) from None


def _require_examples(lemma: Lemma, places: list[str]) -> None:
    """Show by actual numbers that the hypothesis can hold, and with it each step's own hypothesis."""
    wanting = {-1: defined_at(lemma.function)} | dict(enumerate(places))
    random = Random(0)
    for attempt in range(_EXAMPLES_FOR_STEPS):
        values = {}
        for name, domain in lemma.variables.items():
            space, value_of = domain.small(2 << attempt % 6, {})
            values[name] = value_of(space.random_coordinates(random))
        proof = Proof(lemma, values)
        try:
            if not lemma.applies(values):
                continue
            if lemma.steps is not None:
                call_with(lemma.steps, values, proof)
        except ZeroDivisionError:  # in a case that the step does not concern
            continue
        for number in (-1, *(n for n, (_, premise, _, _) in enumerate(proof.steps) if premise)):
            wanting.pop(number, None)
        if not wanting:
            return
    raise NotProved("no example meets the hypothesis here, so it may be vacuous" + at(next(iter(wanting.values()))))
