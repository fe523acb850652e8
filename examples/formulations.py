"""Correct formulations of built-in problems, one with each library. Try `certify check formulations.py:with_dimod`."""

import cnfgen
import dimod
import networkx
import pulp
import pyomo.environ as pyo
from ortools.sat.python import cp_model
from pysat.card import CardEnc

import certify
from certify import Certificate, Model, problems


@certify.reduction(problems.MaximumIndependentSet, Model, onto=True, precondition=lambda graph: graph.is_simple())
def with_dimod(graph):
    """Each ground state is a largest independent set, and its energy is minus the size."""
    bqm = dimod.generators.maximum_independent_set(graph.edges, graph.vertices)
    return Certificate(Model.of(bqm), backward=lambda x: {v for v in graph.vertices if x[v]}, value=lambda e: -e)


@certify.reduction(problems.MinimumVertexCover, Model, parsimonious=True)
def with_pulp(graph):
    program = pulp.LpProblem("cover", pulp.LpMinimize)
    chosen = {v: program.add_variable(f"x{i}", cat="Binary") for i, v in enumerate(graph.vertices)}
    program += pulp.lpSum(chosen.values())
    for u, v in graph.edges:
        program += chosen[u] + chosen[v] >= 1
    return Certificate(Model.of(program), backward=lambda x: {v for v in chosen if x[chosen[v].name] > 0.5})


@certify.reduction(problems.MinimumDominatingSet, Model)
def with_pyomo(graph):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(graph.vertices)), domain=pyo.Binary)
    chosen = dict(zip(graph.vertices, model.x.values(), strict=True))
    model.size = pyo.Objective(expr=sum(model.x.values()))
    model.seen = pyo.ConstraintList()
    for v in graph.vertices:
        model.seen.add(sum(chosen[u] for u in (v, *graph.neighbors[v])) >= 1)
    return Certificate(Model.of(model), backward=lambda x: {v for i, v in enumerate(graph.vertices) if x[f"x[{i}]"]})


@certify.reduction(problems.Coloring, Model, onto=True, max_size=4, precondition=lambda graph: graph.colors > 0)
def with_cp_sat(graph):
    model = cp_model.CpModel()
    color = {v: model.new_int_var(0, graph.colors - 1, f"c{i}") for i, v in enumerate(graph.vertices)}
    for u, v in graph.edges:
        model.add_all_different(color[u], color[v])
    return Certificate(Model.of(model), backward=lambda x: {v: x[color[v].name] for v in color})


@certify.reduction(problems.VertexCover, Model, onto=True)
def with_pysat(graph):
    number = {v: i for i, v in enumerate(graph.vertices, start=1)}
    formula = CardEnc.atmost(list(number.values()), min(graph.k, len(number)), top_id=len(number))
    formula.extend([number[u], number[v]] for u, v in graph.edges)
    formula.nv = max(formula.nv, len(number))
    return Certificate(Model.of(formula), backward=lambda x: {v for v in number if x[number[v]]})


@certify.reduction(
    problems.Coloring,
    Model,
    parsimonious=True,
    max_size=4,
    precondition=lambda graph: graph.is_simple() and graph.colors < 99,
)
def with_cnfgen(graph):
    return Model.of(
        cnfgen.GraphColoringFormula(networkx.convert_node_labels_to_integers(graph.to_networkx()), graph.colors)
    )
