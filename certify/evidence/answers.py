"""Evidence for the answer to one instance."""

from contextlib import suppress
from typing import Any

from certify.core.errors import LimitExceeded
from certify.core.exact import number_to_json
from certify.core.optimization import Optimum
from certify.core.problem import Decision, Problem
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer
from certify.evidence.refutations import NoProof, refute
from certify.evidence.removals import removal_reason
from certify.evidence.verifier import formulas
from certify.evidence.verifier.claims import MAX_TRIED
from certify.evidence.verifier.structure import STRUCTURAL
from certify.models.model import Model
from certify.problems import all_problems
from certify.problems.coloring import Coloring
from certify.problems.pinwheel import Pinwheel
from certify.problems.tuned.coloring import large_clique
from certify.problems.tuned.pinwheel import kinds_of
from certify.problems.tuned.pinwheel_states import StateGraph
from certify.problems.windows_scheduling import WindowsScheduling
from certify.solving.analysis import Analysis, solve
from certify.solving.engine import restart_engine
from certify.symbolic.circuit import TooLarge
from certify.symbolic.monitor import Untraceable

_FEW_CANDIDATES = 5000
_MAX_LISTED_STATES = 2_000_000
DEFAULT_SECONDS = 120


def as_built_in(instance: Problem) -> Problem:
    """The instance as the verifier will read it, which for a subclass under a built-in name is the built-in."""
    named = all_problems().get(instance.problem_name)
    return (
        named.from_json(instance.to_json())
        if named and type(instance) is not named and isinstance(instance, named)
        else instance
    )


def answer_evidence(
    instance: Problem, decision: Decision | None = None, seconds: float | None = DEFAULT_SECONDS
) -> dict[str, Any]:
    """The instance with its answer. A no for which no checkable reason is found gets the reason "unchecked"."""
    if decision is None:
        instance = as_built_in(instance)
        decision = solve(instance, timeout=seconds)
    evidence: dict[str, Any] = {"instance": instance.to_json(), "answer": decision.answer.value}
    if decision.answer == Answer.YES:
        evidence["solution"] = instance.solution_to_json(decision.solution)
        if isinstance(decision, Optimum):
            evidence["optimum"] = None if decision.value is None else number_to_json(decision.value)
    elif decision.answer == Answer.NO:
        try:
            evidence["reason"] = within(seconds, _reason, instance, decision)
        except (NoProof, TimeLimit, LimitExceeded, Untraceable, TooLarge) as gap:
            why = (
                f"the search for a proof {gap}"
                if isinstance(gap, TimeLimit)
                else str(gap) or "its clauses are too many"
            )
            is_model = isinstance(instance, Model)  # which `verify` can decide again
            evidence["reason"] = {"kind": "solver"} if is_model else {"kind": "unchecked", "why": why}
    return evidence


def _reason(instance: Problem, decision: Decision) -> dict[str, Any]:
    reason = dict(decision.reason or {"kind": None})
    if reason["kind"] == "pinwheel-states" and isinstance(instance, Pinwheel):
        return reason | {"states": _ranked_states(instance, reason["max_period"])}
    if (type(instance), reason["kind"]) in STRUCTURAL:
        return reason
    candidates = instance.candidates().count()
    if candidates > _FEW_CANDIDATES:
        with suppress(NoProof, Untraceable, TooLarge):
            if removals := removal_reason(instance, lambda rest: _reason(rest, solve(rest, timeout=None))):
                return removals
        try:
            reason = clause_form(instance, break_symmetry=True)
            return reason | {"kind": "lrat", "proof": refute(formulas.rebuild(instance, reason).clauses)}
        except (NoProof, Untraceable, TooLarge):
            if candidates > MAX_TRIED:
                raise
    return {"kind": "exhaustion"}


def clause_form(instance: Problem, *, break_symmetry: bool = False) -> dict[str, Any]:
    """What `formulas.rebuild` needs to write an instance as clauses."""
    if instance.candidates().scope:
        raise Untraceable(f"a solution of {instance.problem_name} has no fixed length, so it has no formula")
    if formulas.direct_encoding(instance):
        form: dict[str, Any] = {"encoding": "direct"}
        if break_symmetry and isinstance(instance, Coloring):
            form["clique"] = large_clique(len(instance.vertices), instance.numbered_edges, instance.colors)
        if break_symmetry and isinstance(instance, WindowsScheduling):
            form["ordered"] = True
        with suppress(TooLarge):
            formulas.rebuild(instance, form)
            return form
    restart_engine()
    analysis = Analysis(instance, by_definition=True, reads=False)
    analysis.formula(analysis.space)
    return {"encoding": "traced", "points": list(map(list, analysis.traced_at))}


def _ranked_states(wheel: Pinwheel, longest: int) -> list[list[int]]:
    kinds = [(period, jobs) for period, jobs in kinds_of(wheel.periods, wheel.counts) if period <= longest]
    graph = StateGraph(kinds, wheel.machines)
    ranks = graph.ranks(needs_spare=sum(jobs for _, jobs in kinds) < wheel.job_count, limit=_MAX_LISTED_STATES)
    if ranks is None:
        raise NoProof(f"there are over {_MAX_LISTED_STATES:,} states to list")
    return sorted([rank, *graph.counters(state)] for state, rank in ranks.items())
