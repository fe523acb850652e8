"""Each adapter against its library's own solver, on seeded random models."""

from importlib.metadata import version
from itertools import product
from random import Random

import cnfgen
import cnfgen.formula.opb
import dimod
import highspy
import pulp
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, CNFPlus
from pysat.solvers import Solver

from certify import Model, check, solve
from certify.core.errors import CertifyError
from certify.core.reduction import Reduction
from certify.formats.python_files import load_object
from certify.models.counting import model_solutions
from tests.support.commands import ROOT, run, run_json


def example(file, name):
    return load_object(f"{ROOT / 'examples' / file}:{name}", Reduction)


def weights(random, count):
    return [random.choice((-3, -2, -1, 1, 2, 3)) for _ in range(count)]


def dot(random, variables):
    return sum(weight * variable for weight, variable in zip(weights(random, len(variables)), variables, strict=True))


def clauses(random, count, variables=4):
    return [
        [random.choice((v, -v)) for v in random.sample(range(1, variables + 1), random.randint(1, 3))]
        for _ in range(count)
    ]


def assert_optimum(model, expected):
    value = solve(model).value
    assert value is None if expected is None else float(value) == pytest.approx(expected, abs=1e-6)


def points(solutions):
    return {frozenset(solution.items()) for solution in solutions}


@pytest.mark.parametrize("seed", range(8))
def test_dimod(seed):
    random = Random(seed)
    bqm = dimod.generators.uniform(4, random.choice(("SPIN", "BINARY")), -1, 1, seed=seed)
    model = Model.of(bqm.relabel_variables({0: "a", 1: (0, 1)}))
    for sample, energy in dimod.ExactSolver().sample(bqm).data(["sample", "energy"]):
        assert float(model.objective(model.candidates().canonical(sample))) == pytest.approx(energy)
    x = [dimod.Binary("b"), dimod.Spin("s"), dimod.Integer("i", lower_bound=-1, upper_bound=2)]
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(dot(random, x) + x[2] * x[2] + 0.5)
    cqm.add_constraint(dot(random, x) + x[0] * x[1] + 1 <= 2)
    cqm.add_constraint(dot(random, x) >= -1)
    feasible = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    assert points(model_solutions(Model.of(cqm))) == points(feasible.samples())
    assert_optimum(Model.of(cqm), feasible.first.energy if len(feasible) else None)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(8))
def test_pulp_and_files(seed, tmp_path):
    random = Random(seed)
    program = pulp.LpProblem("random", random.choice((pulp.LpMinimize, pulp.LpMaximize)))
    x = [
        program.add_variable(*spec) for spec in (("b", 0, 1, "Binary"), ("i", -2, 3, "Integer"), ("c", -1.5, 4), ("f",))
    ]
    program += dot(random, x) + 7
    for row in (dot(random, x) + 1 <= 2, dot(random, x) >= -3, dot(random, x) == 0.5):
        program += row
    model = Model.of(program)
    result = program.solve(getattr(pulp, "PULP_CBC_CMD", pulp.HiGHS)(msg=False))  # PuLP 4 comes without CBC
    is_solved = getattr(result, "status", result) == 1
    assert_optimum(model, expected := pulp.value(program.objective) if is_solved else None)
    for name in ("model.lp", "model.mps"):
        model.write(tmp_path / name)
        assert_optimum(Model.read(tmp_path / name), expected)
        assert set(Model.read(tmp_path / name).variables) == set(model.variables)


@pytest.mark.parametrize("seed", range(8))
def test_pyomo(seed):
    random, model = Random(seed), pyo.ConcreteModel()
    model.b, model.i = pyo.Var([1, "two"], domain=pyo.Binary), pyo.Var(domain=pyo.Integers, bounds=(-2, 3))
    model.inner = pyo.Block()
    model.inner.c, model.p = pyo.Var(domain=pyo.UnitInterval), pyo.Param(initialize=2, mutable=True)
    x = [*model.b.values(), model.i, model.inner.c]
    model.b[1].fix(random.randint(0, 1))
    model.goal = pyo.Objective(expr=dot(random, x) + model.p, sense=random.choice((pyo.minimize, pyo.maximize)))
    model.inner.ranged = pyo.Constraint(expr=(-1, dot(random, x) + 1, model.p))
    model.equal = pyo.Constraint(expr=dot(random, x) == 0.5)
    model.off = pyo.Constraint(expr=model.i >= 9)
    model.off.deactivate()
    ours = Model.of(model)
    assert ours.candidates().labels == ("b[1]", "b[two]", "i", "inner.c")
    result = pyo.SolverFactory("appsi_highs").solve(model, load_solutions=False)
    assert_optimum(ours, result.problem.upper_bound if pyo.check_optimal_termination(result) else None)


@pytest.mark.parametrize("seed", range(16))
def test_cp_sat(seed):
    random, model = Random(seed), cp_model.CpModel()
    flags = [model.new_bool_var(name) for name in ("a", "", "twice", "twice")]
    numbers = [
        model.new_int_var(-1, 2, "i"),
        model.new_int_var_from_domain(cp_model.Domain.from_values([0, 1, 4]), "h"),
    ]

    def literals(count):
        return [random.choice((flag, ~flag)) for flag in random.sample(flags, count)]

    model.add(dot(random, numbers + flags) <= 2).only_enforce_if(literals(2))
    model.add(dot(random, numbers) != 1).only_enforce_if(literals(1))
    model.add_bool_or(literals(2)).only_enforce_if(literals(1))
    model.add_bool_and(literals(2)).only_enforce_if(literals(2))
    model.add_all_different(numbers[0] + 1, numbers[1], flags[0])
    (model.add_at_most_one, model.add_exactly_one, model.add_bool_xor, model.add_assumptions)[seed % 4](literals(3))
    found = []

    class Gather(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(dict(zip(("a", 1, 2, 3, "i", "h"), map(self.value, flags + numbers), strict=True)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.enumerate_all_solutions = 1, True
    solver.solve(model, Gather())
    assert points(model_solutions(Model.of(model))) == points(found)
    random.choice((model.minimize, model.maximize))(random.choice((1, 0.5)) * dot(random, numbers + flags) + 3)
    assert_optimum(Model.of(model), solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else None)


def sat_models(name, formula, variables):
    with Solver(name=name, bootstrap_with=formula) as solver:
        signs = (
            bits
            for bits in product((0, 1), repeat=variables)
            if solver.solve([v if bit else -v for v, bit in enumerate(bits, 1)])
        )
        return points(dict(enumerate(bits, 1)) for bits in signs)


@pytest.mark.parametrize("seed", range(8))
def test_pysat_and_cnfgen(seed):
    random, plus, weighted = Random(seed), CNFPlus(), WCNF()
    plus.extend(hard := clauses(random, 3))
    plus.append([[1, -2, 3, -4], 2], is_atmost=True)
    assert points(model_solutions(Model.of(plus))) == sat_models("minicard", plus, 4)
    weighted.extend(hard)
    weighted.extend(clauses(random, 8), weights=[random.randint(1, 5) for _ in range(8)])
    ours = Model.of(weighted)
    with RC2(weighted) as solver:
        assert_optimum(ours, None if solver.compute() is None else solver.cost)
    formula, opb = cnfgen.CNF(hard), cnfgen.formula.opb.OPB()
    opb.add_clauses_from(hard)
    for each in (formula, opb):
        each.update_variable_number(5)
        each.cardinality_leq([1, -2, 3], 1)
    expected = sat_models("cadical153", list(formula.clauses()), 5)
    assert points(model_solutions(Model.of(formula))) == points(model_solutions(Model.of(opb))) == expected


def test_an_objective_is_ignored_unless_it_is_bounded():
    bqm = dimod.BQM({"a": -1, "b": -1}, {"ab": 3}, 0.5, "BINARY")
    counts = [len(list(model_solutions(Model.of(bqm, **bound)))) for bound in ({}, {"at_most": 0}, {"at_least": 1.5})]
    assert counts == [4, 2, 1]


def unknown_constructs():
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.add_constraint(dimod.Binary("x") <= 0, label="gently", weight=2)
    yield "soft constraint 'gently'", cqm
    yield "DiscreteQuadraticModel", dimod.DiscreteQuadraticModel()
    program = pulp.LpProblem()
    if hasattr(program, "add_sos_group"):
        program.add_sos_group(pulp._rustcore.SosKind.Sos1, "s", {program.add_variable("x"): 1})
    else:
        program.sos1["s"] = {}
    yield "special ordered sets", program
    for name, part in {
        "SOSConstraint 'part'": lambda m: pyo.SOSConstraint(var=m.x, sos=1),
        "LogicalConstraint 'part'": lambda m: pyo.LogicalConstraint(),
        "sin.* not linear or quadratic": lambda m: pyo.Constraint(expr=pyo.sin(m.x[1]) <= 0),
        "several active": lambda m: pyo.Objective([1, 2], rule=lambda m, i: m.x[i]),
    }.items():
        model = pyo.ConcreteModel()
        model.x = pyo.Var([1, 2], domain=pyo.NonNegativeReals)
        model.part = part(model)
        yield name, model
    for value, bounds in ((3, (0, 2)), (-1, (0, None)), (0.5, (0, 1))):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(domain=pyo.Integers, bounds=bounds)
        model.x.fix(value, skip_validation=True)
        yield "fixed outside", model
    model = pyo.ConcreteModel()
    model.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    yield "special ordered sets", model
    model = pyo.ConcreteModel()
    model.deactivate()
    yield "deactivated", model
    yield "AbstractModel", pyo.AbstractModel()
    model = cp_model.CpModel()
    model.add_max_equality(model.new_bool_var("a"), [model.new_bool_var("b")])
    yield "lin_max constraint", model
    highs = highspy.Highs()
    highs.silent()
    highs.addVariable(1, 2, type=highspy.HighsVarType.kSemiContinuous)
    yield "SemiContinuous", highs


def test_an_unknown_construct_is_refused_by_name_and_line():
    for name, model in unknown_constructs():
        with pytest.raises(CertifyError, match=rf"(?s){name}.*test_libraries.py:\d+"):
            Model.of(model)


def test_files_keep_products_constants_clauses_and_sense(tmp_path):
    variables, cost = {(0, 1): "binary", "end": ("integer", -2, 2)}, {((0, 1), "end"): 3, ("end", "end"): -1, (): 0.5}
    model = Model(variables, [({"end": 1, (): 1}, "in", [(0, 2)])], [[((0, 1), 1)]], cost, maximize=True)
    for name in ("model.lp", "model.mps"):
        model.write(tmp_path / name)
        assert run_json("solve", "model", tmp_path / name)["value"] == "5/2"
    with pytest.raises(CertifyError, match="only linear constraints"):
        Model(variables, [({"end": 1}, "!=", 0)]).write(tmp_path / "model.lp")
    for text in (
        "no model here",
        "min\n x\nst\n c: x + y >= 1\nsos\n s1: S1:: x:1 y:2\nend\n",
        "min\n x\nst\n c: 1e-13 x >= 1\nend\n",
    ):
        (tmp_path / "bad.lp").write_text(text)
        assert run("solve", "model", tmp_path / "bad.lp").exit_code == 2


@pytest.mark.parametrize("library", ["dimod", "pulp", "pyomo", "cp_sat", "pysat", "cnfgen"])
def test_a_correct_formulation_is_verified(library):
    report = check(example("formulations.py", f"with_{library}"), max_size=3, examples=0)
    assert (report.verdict, report.warnings) == ("verified", [])


@pytest.mark.slow
@pytest.mark.parametrize("library", ["dimod", "pulp", "pyomo", "cp_sat", "pysat", "cnfgen"])
def test_a_correct_formulation_holds_past_the_bound(library):
    assert check(example("formulations.py", f"with_{library}"), max_size=3, examples=5).verdict == "verified"


@pytest.mark.parametrize(
    ("library", "release", "name", "kind"),
    [
        ("dimod", "0.12.24", "quadratic_assignment", "optimum"),
        ("qubovert", "1.2.5", "default_penalty", "optimum"),
        ("cnfgen", "0.9.6", "ramsey_witness", "yes-to-no"),
    ],
)
@pytest.mark.slow
def test_a_released_fault_is_found_by_search(library, release, name, kind):
    if version(library) != release:
        pytest.skip(f"the fault is known in {library} {release}")
    assert kind in [failure.kind for failure in check(example("library_faults.py", name)).failures]
