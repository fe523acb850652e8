"""What a library cannot take: huge numbers, and its own objects where names belong."""

from tempfile import TemporaryDirectory

import dimod
import highspy
import pulp
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model
from pysat.card import CardEnc

from certify import Certificate, Model, check, reduction, solve
from certify.checking.far.witnesses import FarRun
from certify.checking.findings import Settings
from certify.checking.obligations import Obligations
from certify.checking.tally import Tally
from certify.core.errors import CertifyError
from certify.problems import IndependentSet, SubsetSum


def program_for(source):
    program = pulp.LpProblem()
    x = [program.add_variable(f"x{i}", cat="Binary") for i in range(len(source.sizes))]
    program += pulp.lpDot(source.sizes, x) == source.total
    return program


def with_pulp(source):
    return Model.of(program_for(source))


def by_file(source):
    with TemporaryDirectory() as folder:
        program_for(source).writeLP(f"{folder}/model.lp")
        return Model.read(f"{folder}/model.lp")


def silent_highs():
    highs = highspy.Highs()
    highs.silent()
    return highs


def with_highs(source, scale=lambda source: 1):
    highs, n, factor = silent_highs(), len(source.sizes), scale(source)
    highs.addBinaries(n)
    highs.addRow(factor * source.total, factor * source.total, n, range(n), [factor * size for size in source.sizes])
    return Model.of(highs)


def with_costs_in_highs(source):
    highs = silent_highs()
    highs.setObjective(source.sizes[0] * highs.addBinary())
    return Model.of(highs, at_least=source.total, at_most=source.total)


def with_a_square_in_highs(source):
    highs = silent_highs()
    highs.addConstr(source.sizes[0] ** 2 * highs.addBinary() == source.total)
    return Model.of(highs)


def with_products_in_highs(source):
    return with_highs(source, lambda source: max(source.sizes))


def with_32_bits_in_highs(source):
    return with_highs(SubsetSum(source.sizes, source.total % 2**32))


def with_32_bits_and_no_limit(source):
    program = program_for(SubsetSum(source.sizes, source.total % 2**32))
    program += program.add_variable("spare", 0, 1e30) >= 0
    return Model.of(program)


def with_products_in_cp_sat(source):
    model = cp_model.CpModel()
    model.add(source.total**2 * model.new_int_var(0, source.total**2, "spare") >= 0)
    return Model.of(model)


def with_dimod(source):
    bqm = dimod.BQM("BINARY")
    bqm.add_linear_equality_constraint(enumerate(source.sizes), 1, -source.total)
    return Model.of(bqm, at_most=0)


def with_cp_sat(source):
    model = cp_model.CpModel()
    model.add(sum(size * model.new_bool_var("") for size in source.sizes) == source.total)
    return Model.of(model)


def with_pysat(source):
    CardEnc.atmost([1, 2], source.total)
    return by_hand(source, int)


def by_hand(source, number=float):
    row = dict(enumerate(map(number, source.sizes))), "==", number(source.total)
    return Model(dict.fromkeys(row[0], "binary"), [row])


def capped(source):
    dimod.Integer("spare", lower_bound=source.total, upper_bound=10**6)


def with_a_table(source):
    return {}[source.total]


def with_32_bits(source):
    return with_pulp(SubsetSum(source.sizes, source.total % 2**32))


def far(construct, source):
    obligations, tally = Obligations(reduction(SubsetSum, Model)(construct), Settings()), Tally()
    run = FarRun(obligations, obligations.source_analysis(source), None, tally)
    if certificate := run.construct():
        run.check(certificate)
    return list(tally.failures), "library" in tally.warnings


@pytest.mark.parametrize(
    ("construct", "sizes", "total"),
    [
        (with_pulp, (2**62,), 2**62 + 1),
        (with_dimod, (2**30,), 2**30 + 1),
        (with_cp_sat, (2**63,), 0),
        (with_cp_sat, (1,), 2**63 - 1),
        (with_cp_sat, (1,), 2**70),
        (with_pysat, (1,), 2**31),
        (with_products_in_cp_sat, (1,), 2**20),
        (with_highs, (10**15 + 15,), 3),
        (with_products_in_highs, (10**8 + 1,), 3),
        (with_a_square_in_highs, (10**8 + 1,), 3),
        (with_costs_in_highs, (2**70,), 3),
        (with_highs, (10**400,), 3),
        (by_file, (10**13 + 1,), 10**13),
    ],
)
def test_a_librarys_limit_is_no_accusation(construct, sizes, total):
    assert far(construct, SubsetSum(sizes, total)) == ([], True)
    report = check(reduction(SubsetSum, Model)(construct), instances=[SubsetSum(sizes, total)])
    assert (report.verdict, "too large for the library" in str(report)) == ("unknown", True)


def test_a_listed_instance_past_a_librarys_limit_is_no_pass_either():
    listed = reduction(SubsetSum, Model, instances=lambda size: [SubsetSum((1,), 2 ** (70 * size))])(with_cp_sat)
    report = check(listed, max_size=1, examples=0)
    assert (report.verdict, report.instances.unknown) == ("unknown", 1)


@pytest.mark.parametrize(
    ("construct", "sizes", "total", "kind"),
    [
        (by_hand, (2**62,), 2**62 + 1, "no-to-yes"),
        (with_32_bits, (1,), 2**32, "no-to-yes"),
        (with_32_bits_in_highs, (1,), 2**32, "no-to-yes"),
        (with_32_bits_and_no_limit, (1,), 2**32, "no-to-yes"),
        (capped, (1,), 10**6 + 1, "crash"),
        (with_a_table, (1,), 2**70, "crash"),
    ],
)
def test_the_formulations_own_limit_is_still_a_failure(construct, sizes, total, kind):
    assert far(construct, SubsetSum(sizes, total)) == ([kind], False)
    assert check(reduction(SubsetSum, Model)(construct), instances=[SubsetSum(sizes, total)]).failures[0].kind == kind


@pytest.mark.slow
@pytest.mark.parametrize("construct", [with_pulp, with_dimod, with_cp_sat, with_pysat])
def test_a_correct_formulation_of_numbers_holds_past_the_bound(construct):
    report = check(reduction(SubsetSum, Model)(construct), max_size=2, examples=10)
    assert report.verdict == "verified"
    assert any("too large for the library" in warning for warning in report.warnings)


def test_a_librarys_objects_are_explained():
    def message(construct):
        return check(reduction(SubsetSum, Model)(construct), instances=[SubsetSum((1,), 1)]).failures[0].message

    program = pulp.LpProblem()
    variable = program.add_variable("x0")
    assert "by the names of variables" in message(lambda s: Certificate(with_pulp(s), backward=lambda x: x[variable]))
    assert "Model.of takes" in message(lambda source: dimod.BQM("BINARY"))


def test_a_variable_without_a_name_of_its_own_goes_by_its_index():
    by_name = reduction(SubsetSum, Model)(lambda source: Certificate(with_cp_sat(source), backward=lambda x: x[""]))
    assert "labelled by its index" in check(by_name, instances=[SubsetSum((1,), 1)]).failures[0].message
    highs = silent_highs()
    for name in ("x", "x", "y"):
        highs.addBinary(name=name)
    assert Model.of(highs).candidates().labels == (0, 1, "y")


@pytest.mark.parametrize("top", [cp_model.INT_MAX, -1])
def test_a_model_that_cp_sat_rejects_is_a_failure(top):
    def construct(source):
        model = cp_model.CpModel()
        model.new_int_var(0, top, "top")
        return Model.of(model)

    report = check(reduction(SubsetSum, Model)(construct), instances=[SubsetSum((1,), 1)])
    assert "CP-SAT rejects this model" in report.failures[0].message


@pytest.mark.parametrize(("add", "weight", "cause"), [("addIntegral", 2, "integer"), ("addVariable", -2, "convex")])
def test_a_model_that_highs_rejects_is_not_taken(add, weight, cause):
    highs = silent_highs()
    getattr(highs, add)(0, 3)
    highs.passHessian(1, 1, 1, [0], [0], [weight])
    assert highs.run().name == "kError"
    with pytest.raises(CertifyError, match=f"HiGHS rejects.*{cause}"):
        Model.of(highs)


def test_an_empty_all_different_holds():
    model = cp_model.CpModel()
    model.add_all_different([])
    assert solve(Model.of(model)).answer == "yes"


@pytest.mark.parametrize(("limit", "optimum"), [(10**19, 10**19), (1e20, None), (1e30, None)])
def test_a_limit_that_solvers_take_for_none_is_none(limit, optimum):
    program = pulp.LpProblem(sense=pulp.LpMaximize)
    program += program.add_variable("x", 0, limit)
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.goal, model.row = pyo.Objective(expr=-model.x, sense=pyo.maximize), pyo.Constraint(expr=model.x >= -limit)
    assert solve(Model.of(program)).value == solve(Model.of(model)).value == optimum


def test_a_variable_that_nothing_mentions_stays_where_the_library_leaves_it():
    model = pyo.ConcreteModel()
    model.plain, model.started = pyo.Var(domain=pyo.Binary), pyo.Var(domain=pyo.Binary, initialize=1)
    model.above, model.empty = pyo.Var(bounds=(2, 5)), pyo.Var(bounds=(1, 0))
    model.off = pyo.Constraint(expr=model.plain >= 1)
    model.off.deactivate()
    assert [variable[2:] for variable in Model.of(model).variables] == [(0, 0), (1, 1), (2, 2), (1, 1)]


def chosen_in_pyomo(graph):
    model = pyo.ConcreteModel()
    model.x, model.spare = pyo.Var(graph.vertices, domain=pyo.Binary), pyo.Var(domain=pyo.Binary)
    model.size = pyo.Constraint(expr=sum(model.x.values()) >= graph.k)
    return Model.of(model), {v: f"x[{v}]" for v in graph.vertices}


def chosen_in_pulp(graph):
    program = pulp.LpProblem()
    program.add_variable("spare", cat="Binary")
    program += pulp.lpSum(program.add_variable(f"x{v}", cat="Binary") for v in graph.vertices) >= graph.k
    return Model.of(program), {v: f"x{v}" for v in graph.vertices}


@pytest.mark.parametrize(
    ("build", "spare"), [(chosen_in_pulp, {}), (chosen_in_pyomo, {}), (chosen_in_pyomo, {"spare": 1})]
)
def test_translators_are_not_held_to_a_variable_that_nothing_mentions(build, spare):
    def construct(graph):
        model, names = build(graph)
        return Certificate(
            model,
            forward=lambda chosen: {name: int(v in chosen) for v, name in names.items()} | spare,
            backward=lambda x: {v for v, name in names.items() if x[name] and not x.get("spare", 0)},
        )

    report = check(reduction(IndependentSet, Model)(construct), instances=[IndependentSet(2, (), 1)])
    assert (report.verdict, list(report.failures)) == ("verified", [])


def transformed_models():
    from pyomo.dae import ContinuousSet, DerivativeVar
    from pyomo.network import Arc, Port

    logic, network, flow = models = [pyo.ConcreteModel() for _ in range(3)]
    for model in models:
        model.x = pyo.Var(bounds=(0, 10))
        model.goal = pyo.Objective(expr=model.x, sense=pyo.maximize)
    logic.y = pyo.BooleanVar([1, 2])
    logic.rule = pyo.LogicalConstraint(expr=logic.y[1].implies(logic.y[2]))
    network.y = pyo.Var(bounds=(0, 4))
    network.p, network.q = Port(initialize={"f": network.x}), Port(initialize={"f": network.y})
    network.arc = Arc(source=network.p, destination=network.q)
    flow.t = ContinuousSet(bounds=(0, 1))
    flow.y = pyo.Var(flow.t)
    flow.speed, flow.end = DerivativeVar(flow.y, bounds=(0, 2)), pyo.Constraint(expr=flow.x == flow.y[1])
    flow.y[0].fix(0)
    yield logic, "core.logical_to_linear", {}, 10
    yield network, "network.expand_arcs", {}, 4
    yield flow, "dae.finite_difference", {"nfe": 2}, 2


def test_pyomo_models_are_taken_once_they_are_transformed():
    for model, transformation, options, optimum in transformed_models():
        with pytest.raises(CertifyError, match="cannot take"):
            Model.of(model)
        pyo.TransformationFactory(transformation).apply_to(model, **options)
        assert solve(Model.of(model)).value == optimum
