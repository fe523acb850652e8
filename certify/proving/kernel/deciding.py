"""Showing one obligation: which true facts Z3 is given, and how long it may search."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from certify.proving.kernel import terms as t
from certify.proving.kernel.context import ASSERTION, SIZE, Obligation
from certify.proving.kernel.counting import counting_in
from certify.proving.kernel.scripts import Script
from certify.proving.kernel.symbols import facts_about, witness
from certify.proving.kernel.terms import Term
from certify.proving.kernel.tidying import tidied
from certify.solving.quantified import TACTICS, QuantifiedSolver

#: In Z3's own units.
GLANCE, EFFORTS = 15_000, (50_000, 400_000, 1_500_000)
#: How many facts about sizes are worth trying: for any obligation, and for a size bound, which a proof can do without.
_MOST_LEMMAS = (300, 16)


class Step(NamedTuple):
    """A script that Z3 found unsatisfiable, and how."""

    claim: str
    script: str
    tactic: str
    effort: int


def denial(goal: Term, by_induction: bool = False) -> tuple[list[Term], list[Term]]:
    """That the goal fails, and constants for the point at which it does.

    What fails for some natural numbers fails for a least tuple of them, which is induction.
    """
    denied = t.negated(goal)
    if denied.op != "exists":
        return [denied], []
    variables, body = denied.data, denied.args[0]
    point = witness(len(variables))
    found = [t.substituted(body, dict(zip(variables, point, strict=True)))]
    if by_induction:
        natural = [t.at_most(t.ZERO, x) for x in (*variables, *point)]
        found.append(t.law(variables, t.negated(t.both(*natural, t.precedes(variables, point), body))))
    return found, point


def script_of(formulas: Sequence[Term], with_order: bool = False, with_totals: bool = True) -> Script:
    return Script(list(dict.fromkeys([*formulas, *facts_about(formulas, with_order, with_totals)])))


def _instances(laws: Sequence[Term], points: Sequence[Term]) -> list[Term]:
    """Laws of one variable, applied to these points."""
    denied = [law.args[0] for law in laws if law.op == "not" and law.args[0].op == "exists"]
    single = [(x.data[0], x.args[0]) for x in denied if len(x.data) == 1]
    return [t.negated(t.substituted(body, {x: point})) for x, body in single for point in points]


class Prover:
    def __init__(self) -> None:
        t.forget_terms()
        self.solver = QuantifiedSolver()
        self._tidied = cache(tidied)
        self._shown: dict[str, Step] = {}
        self._proofs: dict[tuple[tuple[Term, ...], Term], list[Step]] = {}
        self._failed: dict[tuple[str, str], int] = {}

    def _attempt(self, claim: str, script: Script, effort: int, tactics: Sequence[str] = (*TACTICS,)) -> Step | None:
        text = script.text
        for tactic in tactics:
            if text not in self._shown and self._failed.get((text, tactic), 0) < effort:
                answer = self.solver.decide(text, effort, tactic)
                if answer == "unsat":
                    self._shown[text] = Step(claim, text, tactic, effort)
                for tried in TACTICS if answer == "sat" else [tactic]:
                    self._failed[text, tried] = EFFORTS[-1] if answer == "sat" else effort
        return self._shown.get(text)

    def _ways(self, obligation: Obligation, goal: Term) -> Iterator[tuple[Script, list[Step]]]:
        """The same question with more and more facts, each with the lemmas that it relies on."""
        known = list(map(self._tidied, obligation.hypotheses))
        denied, point = denial(self._tidied(goal), obligation.claim == ASSERTION)
        question = known + denied
        yield script_of(question), []
        everything = question + facts_about(question)
        for projected in (False, True):
            counting = counting_in(everything, projected, products=obligation.claim == SIZE)
            if not counting.facts or len(counting.unless) > _MOST_LEMMAS[obligation.claim == SIZE]:
                break
            lemmas, facts = [], counting.facts + _instances(counting.facts, point)
            for fact, otherwise in counting.unless:
                script = script_of([*known, tidied(otherwise)], with_totals=False)
                lemma = self._attempt("a fact about sizes holds", script, GLANCE, ("matching", "both"))
                lemmas += [lemma] if lemma else []
                facts += [fact] if lemma else []
            yield script_of(question + facts, with_totals=False), lemmas
            unsettled = [t.either(fact, otherwise) for fact, otherwise in counting.unless if fact not in facts]
            yield script_of(question + facts + unsettled, with_totals=False), lemmas
        yield script_of(question, with_order=True), []

    def glances(self, obligation: Obligation) -> bool:
        goals = t.conjuncts(obligation.goal)
        return all(self._attempt(obligation.claim, next(self._ways(obligation, x))[0], GLANCE) for x in goals)

    def shows(self, obligation: Obligation, efforts: Sequence[int] = EFFORTS) -> list[Step] | None:
        """A proof of each conjunct of the goal, or None."""
        steps: list[Step] = []
        for goal in t.conjuncts(obligation.goal):
            key = (obligation.hypotheses, goal)
            if (proof := self._proofs.get(key) or self._shows_one(obligation, goal, efforts)) is None:
                return None
            steps += self._proofs.setdefault(key, proof)
        return steps

    def _shows_one(self, obligation: Obligation, goal: Term, efforts: Sequence[int]) -> list[Step] | None:
        ways = []
        for way in self._ways(obligation, goal):
            ways.append(way)
            tactics = ["both"] if obligation.claim == SIZE else list(TACTICS)
            if step := self._attempt(obligation.claim, way[0], efforts[0], tactics):
                return [*way[1], step]
        for effort in efforts[1:]:
            for script, lemmas in ways[:1] if effort == EFFORTS[-1] else ways:
                if step := self._attempt(obligation.claim, script, effort):
                    return [*lemmas, step]
        return None
