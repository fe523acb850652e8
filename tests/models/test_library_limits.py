"""What a library cannot take: huge numbers that the search chose, and its own objects where names belong."""

import dimod
import pulp
import pytest
from ortools.sat.python import cp_model
from pysat.card import CardEnc

from certify import Certificate, Model, check, reduction
from certify.checking.far.witnesses import FarRun
from certify.checking.findings import Settings
from certify.checking.obligations import Obligations
from certify.checking.tally import Tally
from certify.problems import SubsetSum


def with_pulp(source):
    program = pulp.LpProblem()
    x = [program.add_variable(f"x{i}", cat="Binary") for i in range(len(source.sizes))]
    program += pulp.lpDot(source.sizes, x) == source.total
    return Model.of(program)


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
    ],
)
def test_a_librarys_limit_is_no_accusation_unless_the_instance_was_given(construct, sizes, total):
    assert far(construct, SubsetSum(sizes, total)) == ([], True)
    assert check(reduction(SubsetSum, Model)(construct), instances=[SubsetSum(sizes, total)]).verdict == "refuted"


@pytest.mark.parametrize(
    ("construct", "sizes", "total", "kind"),
    [
        (by_hand, (2**62,), 2**62 + 1, "no-to-yes"),
        (with_32_bits, (1,), 2**32, "no-to-yes"),
        (capped, (1,), 10**6 + 1, "crash"),
        (with_a_table, (1,), 2**70, "crash"),
    ],
)
def test_the_formulations_own_limit_is_still_a_failure(construct, sizes, total, kind):
    assert far(construct, SubsetSum(sizes, total)) == ([kind], False)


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
