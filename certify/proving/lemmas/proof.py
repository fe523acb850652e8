"""The proof kernel: it turns a lemma's steps into questions for Z3, the last being the lemma itself.

Nothing becomes a fact unless it is the hypothesis, a definition, an instance of another lemma, the
lemma itself at a smaller value, or something that Z3 has derived from those.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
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
from certify.proving.lemmas.abstract import Abstract, AbstractSequence
from certify.proving.lemmas.domains import Domain, Repeating, SequenceOf, Whole
from certify.proving.lemmas.functions import DESCENTS
from certify.proving.lemmas.guards import HOW_TO_GUARD
from certify.proving.lemmas.obligations import NotProved as NotProved
from certify.proving.lemmas.obligations import is_impossible, require_well_founded
from certify.proving.lemmas.replay import replay, small_examples
from certify.proving.lemmas.statements import Lemma, call_with
from certify.symbolic import terms
from certify.symbolic.helpers import all_of, truth_term
from certify.symbolic.monitor import Monitor, Untraceable
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Traced

_EXAMPLES_FOR_STEPS = 20_000


class Proof:
    """What a proof function takes its steps on. It runs once on symbols, and again on examples."""

    def __init__(self, lemma: Lemma, values: Mapping[str, Any], path: Abstract | None = None) -> None:
        self._lemma, self._values, self._path = lemma, values, path
        #: That each lemma brought in divides by no zero, where its hypothesis holds.
        self.defined: list[Expr] = []
        self._induction_variable: str | None = None
        self.used: list[Lemma] = []
        #: Each step's place, what it needs, and what it then gives. `have` steps need nothing.
        self.steps: list[tuple[str, Any, Any, bool]] = []

    def use(self, lemma: Lemma, /, *arguments: Any, **named: Any) -> Mapping[str, Any]:
        """Bring in an earlier lemma at these values, wherever its hypothesis holds. Returns its witnesses."""
        if not isinstance(lemma, Lemma):
            raise UsageError(f"{lemma!r} is not a lemma" + at(_caller()))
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

    def unfold(self, *functions: Callable[..., Any]) -> None:
        """Bring in the definitions of these descents, at each call that the proof makes."""
        for function in functions:
            if not callable(function) or function not in DESCENTS:
                raise UsageError(f"{function!r} is no @certify.descent" + at(_caller()))
            if self._path is not None:
                self._path.unfolded.add(DESCENTS[function])

    def have(self, condition: Any, /) -> None:
        """A fact on the way. Z3 must derive it from those before it."""
        self.steps.append((_caller(), True, condition, True))

    def _instantiate(self, lemma: Lemma, values: Mapping[str, Any], guard: Any) -> Mapping[str, Any]:
        for name, domain in lemma.variables.items():
            value = values[name]
            if not self._fits(value, domain):
                shown = "that value" if type(value) in (Traced, AbstractSequence) else repr(value)
                raise UsageError(f"{name} of {lemma.name} takes {domain}, not {shown}" + at(_caller()))
        # The lemma was shown for integers, so True goes in as 1.
        values = {name: value + 0 if isinstance(value, bool) else value for name, value in values.items()}
        with (self._path or Abstract()).needs() as needs:
            applies = all_of((guard, lemma.applies(values)))
            if applies is False:
                self.steps.append((_caller(), False, True, False))
                return defaultdict(int)
            self.steps.append((_caller(), applies, lemma.concludes(values), False))
        self.defined.append(terms.implies(truth_term(applies), terms.and_(needs)))
        return lemma.witnesses(values)

    def _fits(self, value: Any, domain: Domain) -> bool:
        if type(value) in (Traced, AbstractSequence) and value.path is not self._path:
            return False  # kept from another proof, where its symbols meant something else
        if isinstance(domain, Whole):
            return isinstance(value, int)
        if not isinstance(domain, SequenceOf):
            return False
        if type(value) is Repeating:
            return all(type(entry) is int and domain.entries.holds(entry) for entry in value.entries)
        return type(value) is AbstractSequence and domain.entries in (Whole(), value.entries)


def _caller() -> str:
    return describe_line(*nearest_definition_line(sys._getframe(1)))


@dataclass
class Derivation:
    used: list[Lemma]
    obligations: int
    #: The opaque functions, which it takes to be integer functions.
    opaque: list[Callable[..., Any]]


def derive(lemma: Lemma, seconds: float) -> Derivation:
    """Check that the steps yield the statement, taking the lemmas that they use as true."""
    path = Abstract(partial(is_impossible, seconds=seconds, unfold=False))
    values = {name: _symbol(number, domain, path) for number, (name, domain) in enumerate(lemma.variables.items())}
    proof = Proof(lemma, values, path)

    def on_symbols() -> tuple[Any, Any, Expr]:
        if lemma.steps is not None:
            call_with(lemma.steps, values, proof)
        with path.needs() as needs:  # only the statement's own divisions must be defined
            return lemma.applies(values), lemma.concludes(values), terms.and_(needs)

    try:
        hypothesis, conclusion, is_defined = Monitor(lemma, may_catch=False).run(on_symbols)
        if not isinstance(conclusion, int):
            raise NotProved("a statement about instances cannot be proved at every size")
        facts = [truth_term(hypothesis)]
        require_well_founded(path, seconds)
        steps = [*proof.steps, (defined_at(lemma.function), True, conclusion, True)]
        for number, (place, premise, gives, needs_proof) in enumerate(steps, start=1):
            if needs_proof:
                subject = "the statement" if number == len(steps) else f"step {number}"
                _discharge([*facts, terms.not_(truth_term(gives))], path, seconds, subject, place)
            facts.append(terms.implies(truth_term(premise), truth_term(gives)))
        if is_defined is not True:
            formulas = [*facts[:-1], *proof.defined, terms.not_(is_defined)]
            subject = "the claim that no divisor is 0"
            _discharge(formulas, path, seconds, subject, f"{defined_at(lemma.function)}\n{HOW_TO_GUARD}")
    except Untraceable as refusal:
        raise NotProved(f"it cannot be stated for all values: {refusal}") from None
    except (CertifyError, NotProved, SolverError):
        raise
    except Exception as error:
        raise NotProved(f"it cannot be stated for all values: {describe_error(error)}") from None
    opaque = list(dict.fromkeys(path.opaque))
    replay(lemma, opaque, seconds)
    _require_examples(lemma, [place for place, *_ in proof.steps])
    return Derivation(proof.used, sum(needs_proof for *_, needs_proof in steps), opaque)


def _symbol(number: int, domain: Domain, path: Abstract) -> Any:
    if isinstance(domain, SequenceOf):
        return AbstractSequence(domain.entries, path)
    if not isinstance(domain, Whole):
        raise NotProved("a statement about instances cannot be proved at every size")
    return Traced(1, terms.int_var(f"n{number}"), path)


def _discharge(formulas: list[Expr], path: Abstract, seconds: float, subject: str, place: str) -> None:
    follows = is_impossible(formulas, path, seconds)
    if follows is None:
        raise NotProved(f"Z3 did not derive {subject} within {seconds:g} s; add steps" + at(place))
    if not follows:
        raise NotProved(f"{subject} does not follow from the steps before it" + at(place))


def _require_examples(lemma: Lemma, places: list[str]) -> None:
    """Show by actual numbers that the hypothesis can hold, and with it each step's own hypothesis."""
    wanting = {-1: defined_at(lemma.function)} | dict(enumerate(places))
    for values in small_examples(lemma, _EXAMPLES_FOR_STEPS):
        proof = Proof(lemma, values)
        try:
            if not lemma.applies(values):
                continue
            if lemma.steps is not None:
                call_with(lemma.steps, values, proof)
        except ZeroDivisionError:  # in a case that the step does not concern
            continue
        except Exception as error:
            raise NotProved(f"its steps fail on {values!r}: {describe_error(error)}") from None
        for number in (-1, *(n for n, (_, premise, _, _) in enumerate(proof.steps) if premise)):
            wanting.pop(number, None)
        if not wanting:
            return
    raise NotProved("no example meets the hypothesis here, so it may be vacuous" + at(next(iter(wanting.values()))))
