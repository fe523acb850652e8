"""Z3's thread answers, is replaced after an interruption, and ends with its engine."""

import gc
import threading
from fractions import Fraction

import pytest

import certify
from certify.core.timelimit import TimeLimit, within
from certify.solving.engine import Engine, current_engine
from certify.symbolic.circuit import dimacs
from tests.support.hard import pigeons


def test_both_cores_answer():
    engine = Engine()
    assert engine.check("(declare-const x Int)(assert (> x 2))", 10**6) == "sat"
    assert engine.check("(assert (< x 2))", 10**6) == "unsat"
    assert engine.check_clauses(dimacs(2, [[1], [-2]]), afresh=True) == ("sat", {1})


def test_the_thread_has_only_pythons_own_fields_and_ends_with_the_engine():
    before, engine = set(threading.enumerate()), Engine()
    (thread,) = (thread for thread in set(threading.enumerate()) - before if thread.name == "certify-z3")
    assert type(thread) is threading.Thread
    assert vars(thread).keys() == vars(threading.Thread()).keys()
    del engine
    gc.collect()
    thread.join(60)
    assert not thread.is_alive()


def test_an_interrupted_search_does_not_answer_the_next_question():
    hard, engine = pigeons(14), current_engine()
    with pytest.raises(TimeLimit):
        within(0.2, lambda: engine.check_clauses(dimacs(hard.variables, hard.clauses), afresh=True))
    assert current_engine().check_clauses(dimacs(1, [[1]]), afresh=True) == ("sat", {1})


def test_global_options_leak_neither_in_nor_out():
    import z3

    options = {"pp.decimal": True, "model": False, "smtlib2_compliant": True, "rlimit": 1, "model.v2": True}
    third = certify.Model({"t": ("continuous", 0, 1)}, [({"t": 3}, ">=", 1)], cost={"t": 1})
    try:
        for name, value in options.items():
            z3.set_param(name, value)
        assert Engine().check_clauses(dimacs(2, [[1], [-2]]), afresh=True) == ("sat", {1})
        assert certify.solve(third).value == Fraction(1, 3)
        assert (z3.get_param("ctrl_c"), z3.get_param("pp.decimal")) == ("true", "true")
    finally:
        z3.reset_params()
