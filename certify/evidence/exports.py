"""Instances in other programs' formats, and those programs' answers back."""

from collections.abc import Set
from typing import Any

from certify.core.digits import to_digits
from certify.core.errors import ShapeError, UsageError
from certify.core.jsonform import fields_of
from certify.core.problem import Problem
from certify.evidence.answers import clause_form
from certify.evidence.verifier import formulas
from certify.formats import dimacs
from certify.formats.json_text import dump_json
from certify.models import writing
from certify.models.model import Model
from certify.problems.pinwheel import Pinwheel
from certify.problems.satisfiability import Satisfiability
from certify.problems.structures.graphs import GraphProblem
from certify.problems.structures.weighted_graphs import WeightedGraphProblem
from certify.problems.windows_scheduling import WindowsScheduling
from certify.solving.analysis import Analysis
from certify.symbolic import circuit, smtlib
from certify.symbolic.circuit import TooLarge
from certify.symbolic.monitor import Untraceable

SUFFIXES = (".json", ".cnf", ".smt2", ".col", ".gr", ".g6", ".txt", ".lp", ".mps")


def export_text(instance: Problem, suffix: str) -> str:
    """The instance in the format that a file name's suffix stands for."""
    suffix = suffix.lower()
    try:
        if suffix == ".json":
            return dump_json(instance.to_json())
        if suffix == ".cnf":
            clauses = formulas.rebuild(instance, clause_form(instance)).clauses
            used = max((abs(literal) for clause in clauses for literal in clause), default=0)
            return circuit.dimacs(instance.variables if isinstance(instance, Satisfiability) else used, clauses)
        if suffix == ".smt2":
            return _smtlib(instance)
    except (Untraceable, TooLarge) as refusal:
        raise UsageError(f"cannot write this instance as {suffix}: {str(refusal) or 'it would be too large'}") from None
    if suffix in writing.SUFFIXES and isinstance(instance, Model):
        return writing.model_text(instance, suffix)
    if suffix in (".col", ".gr") and isinstance(instance, GraphProblem | WeightedGraphProblem):
        directed = getattr(instance, "directed", False)
        if directed and suffix == ".gr":
            raise UsageError(
                f"a .gr graph is undirected, unlike {instance.problem_name}; use .col, which marks arcs, or .json"
            )
        others = [f"{name} = {value}" for name, value in list(fields_of(instance).items())[2:]]
        return dimacs.write_graph(instance.vertices, instance.edges, others, pace=suffix == ".gr", directed=directed)
    if suffix == ".g6" and isinstance(instance, GraphProblem) and instance.is_simple() and not instance.directed:
        import networkx

        return str(networkx.to_graph6_bytes(instance.to_networkx(), header=False).decode())
    if (
        suffix == ".txt"
        and isinstance(instance, WindowsScheduling | Pinwheel)
        and instance == type(instance)(instance.periods)
    ):
        return f"({' '.join(map(to_digits, instance.periods))})\n"
    if suffix in SUFFIXES:
        raise UsageError(f"{suffix} cannot hold this {instance.problem_name} instance; use .json")
    raise UsageError(f"cannot tell a format from {suffix!r}; use one of {', '.join(SUFFIXES)}")


def _smtlib(instance: Problem) -> str:
    analysis = Analysis(instance, by_definition=True)
    if analysis.space.scope:
        raise Untraceable("its solutions have no fixed length")
    return "(set-option :produce-models true)\n" + smtlib.standalone(analysis.formula(analysis.space)) + "(get-model)\n"


def solution_from_literals(instance: Problem, true: Set[int]) -> Any:
    """The solution in a model of the clauses that `export_text` writes."""
    try:
        return formulas.rebuild(instance, clause_form(instance)).solution(true)
    except (StopIteration, Untraceable, TooLarge):
        raise ShapeError("it is no model of the clauses that certify exports for this instance") from None
