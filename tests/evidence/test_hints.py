"""From DRAT to LRAT."""

from random import Random

import pytest
from pysat.solvers import Solver

from certify.evidence.hints import Annotator, NoProof
from certify.evidence.verifier.lrat import check_refutation


@pytest.mark.parametrize("seed", range(12))
def test_a_solvers_proof_becomes_one_that_the_verifier_accepts(seed):
    random = Random(seed)
    widths = [3] * 220 + [2, 1] * (seed % 3)
    clauses = [[random.choice((1, -1)) * random.randint(1, 30) for _ in range(width)] for width in widths]
    with Solver(name="glucose3", bootstrap_with=clauses, with_proof=True) as solver:
        assert not solver.solve()
        drat = solver.get_proof()
    assert check_refutation(clauses, Annotator(clauses, drat).steps()) > 0


class Counting(Annotator):
    visited = 0

    def _propagate(self, queue, end):
        conflict = super()._propagate(queue, end)
        self.visited += len(queue)
        return conflict


def test_a_step_costs_the_same_however_many_units_come_before_it():
    # Each x needs a case split on the helper n + x, and the x before it.
    n = 300
    clauses = [[x, sign * (n + x), *([1 - x] if x > 1 else [])] for x in range(1, n + 1) for sign in (1, -1)] + [[-n]]
    annotator = Counting(clauses, [f"{x} 0" for x in range(1, n + 1)])
    assert check_refutation(clauses, annotator.steps()) >= n
    assert annotator.visited < 10 * n


def test_a_step_that_does_not_follow_is_no_proof():
    with pytest.raises(NoProof, match="unit propagation"):
        Annotator([[1, 2], [-1, 2], [-2, 3], [-2, -3, 4], [-2, -3, -4, 5]], ["2 0", "-5 0"]).steps()
