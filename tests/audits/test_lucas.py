"""The audit of Lucas 2014, and the parts that it trusts."""

import math
from fractions import Fraction
from itertools import product
from random import Random

import networkx
import pytest

from certify import CertifyError, problems, run_audit, solve
from proofs.lucas_2014 import audit
from proofs.lucas_2014.energy import bits_of, counter, model_of, square, total, x
from proofs.lucas_2014.families import graphs, shapes
from proofs.lucas_2014.ground_states import ground_states, state_below
from proofs.lucas_2014.section_2 import marked
from proofs.lucas_2014.section_4 import vertex_cover
from proofs.lucas_2014.sweeps import Ising, sweep
from proofs.lucas_2014.weights import A_OVER_B, ANY_A_AND_B, above
from tests.support.commands import run


def states_of(names):
    return [dict(zip(names, row, strict=True)) for row in product((0, 1), repeat=len(names))]


def random_terms(random):
    def form():
        return total(random.randint(-2, 2) * x(i) for i in random.sample(range(6), 3)) + random.randint(-2, 2)

    def term():
        weight, repeated = random.randint(-3, 5), form()
        products = [(weight, *(form() for _ in range(length))) for length in range(3)]
        return random.choice([square(weight, repeated), (weight, form(), repeated, repeated), *products])

    return [term() for _ in range(5)]


def test_both_routes_to_ground_states_agree_with_brute_force():
    for seed in range(60):
        terms = random_terms(Random(seed))
        states, model, found = states_of(bits_of(terms)), model_of(terms), ground_states(terms)
        energies = [sum(w * math.prod(f.at(state) for f in forms) for w, *forms in terms) for state in states]
        assert list(map(model.objective, states)) == energies
        lowest = [state for state, energy in zip(states, energies, strict=True) if energy == min(energies)]
        assert found.energy == min(energies)
        assert sorted(found.states) == sorted(tuple(name for name in state if state[name]) for state in lowest)
        assert state_below(terms, min(energies)) is None
        assert state_below(terms, min(energies) + 1) in found.states


def outcome_for(hamiltonian, condition):
    return sweep("", hamiltonian, graphs(problems.MinimumVertexCover), condition, 3).run()


def test_a_condition_is_checked_for_all_its_weights():
    def rewards_an_end(graph, a, b):
        """Right only while A < 5000B."""
        return Ising([*vertex_cover(graph, a, b).terms, (-Fraction(a, 5000), x(0))], marked(graph))

    assert outcome_for(vertex_cover, A_OVER_B).verdict == "verified"
    assert outcome_for(vertex_cover, above("A ≥ B", lambda graph: 1, closed=True)).verdict == "refuted"
    barely = outcome_for(vertex_cover, above("A > 0.9999B", lambda graph: Fraction(9999, 10000)))
    assert barely.counterexamples[0].source.A <= barely.counterexamples[0].source.B
    far = outcome_for(rewards_an_end, above("A > 2B", lambda graph: 2)).counterexamples[0].source
    assert far.A >= 5000 * far.B


def test_right_ground_states_that_change_with_the_weights_are_only_tested():
    def with_a_spare_bit(graph, a, b):
        return Ising([*vertex_cover(graph, a + b, b).terms, (a - b, x("spare"))], marked(graph))

    assert outcome_for(with_a_spare_bit, ANY_A_AND_B).verdict == "tested"


def test_a_hamiltonian_must_be_linear_in_its_weights():
    with pytest.raises(ValueError, match="not linear"):
        outcome_for(lambda graph, a, b: vertex_cover(graph, a * a, b), A_OVER_B)
    with pytest.raises(ValueError, match="not linear"):
        outcome_for(lambda graph, a, b: vertex_cover(graph, a if a < 1000 else 0, b), A_OVER_B)


def test_the_log_trick_counts_from_0_to_n():
    for most in range(18):
        form, _ = counter(most, log=True)
        assert {form.at(state) for state in states_of(form.bits)} == set(range(most + 1))


def test_each_isomorphism_class_is_listed_once():
    assert [len(shapes(n)) for n in range(6)] == [1, 1, 2, 4, 11, 34]
    assert [len(shapes(n, directed=True)) for n in range(4)] == [1, 1, 3, 16]


def test_each_section_has_a_claim():
    sections = "2.1 2.2 2.3 2.4 3 4.1 4.2 4.3 4.4 4.5 5.1 5.2 6.1 6.2 6.3 7.1 7.2 8.1 8.2 8.3 8.4 8.5 9"
    assert {tuple(claim.id.split("-")[:2]) for claim in audit.claims} == {("section", n) for n in sections.split()}


@pytest.mark.parametrize(
    ("claim", "published", "repaired"),
    [
        ("section-2.3-largest-clique", "refuted", "verified"),
        ("section-4.3-vertex-cover", "verified", None),
        ("section-8.2-steiner-tree", "refuted", "verified"),
        ("section-9-isomorphism", "verified", None),
    ],
)
def test_quick_claims(claim, published, repaired):
    report = run_audit(audit, claim=claim)
    assert report
    assert (report[claim].published, report[claim].repaired) == (published, repaired)


@pytest.mark.slow
def test_the_whole_audit_finds_wrong_ground_states_and_mends_each():
    report = run_audit(audit)
    assert report
    refuted = [result for result in report.claims if result.published == "refuted"]
    assert len(refuted) == 11
    assert {result.repaired for result in refuted} == {"verified"}
    assert {e.kind for result in refuted for o in result.outcomes["published"] for e in o.counterexamples} == {
        "optimum"
    }


def test_the_problems_that_it_brought_to_the_catalogue():
    path = [(0, 1), (1, 2), (2, 3)]
    assert solve(problems.MinimumBisection(4, path)).value == 1
    assert solve(problems.MinimumBisection(3, path[:2])).answer == "no"
    assert solve(problems.MinimumMaximalMatching(4, path)).solution == {(1, 2)}
    assert solve(problems.MinimumMakespan((3, 3, 2, 2, 2), 2)).value == 6
    assert solve(problems.GraphIsomorphism(4, path, [(2, 0), (0, 3), (3, 1)])).answer == "yes"
    assert solve(problems.GraphIsomorphism(4, path, [(0, 1), (0, 2), (0, 3)])).answer == "no"
    assert solve(problems.MaximumSatisfiability(2, [(1,), (-1,), (-1, 2), (-2,)])).value == 3
    star = [(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 5)]
    assert [solve(problems.MinimumBoundedSpanningTree(4, star, degree)).value for degree in (1, 2, 3)] == [None, 7, 3]


def test_forests_are_those_of_networkx():
    for graph in networkx.graph_atlas_g()[1:]:
        instance = problems.UndirectedFeedbackVertexSet.from_networkx(graph, 0)
        assert bool(instance.accepts(frozenset())) == networkx.is_forest(graph)
    assert solve(problems.MinimumUndirectedFeedbackVertexSet(2, [(0, 1), (1, 1)])).solution == {1}
    assert solve(problems.BoundedSpanningTree(3, [(0, 1, 1), (0, 1, 2)], 2, 9)).answer == "no"


@pytest.mark.parametrize("claim", ["section-3-integer-programming", "section-8.5-feedback-edges"])
def test_counterexamples_can_be_saved_and_verified(claim, tmp_path):
    saved = tmp_path / "found.json"
    assert run("audit", "lucas-2014", "--claim", claim, "--jobs", 1, "--certificate", saved).exit_code == 0
    assert run("verify", saved).exit_code == 0


def test_an_empty_family_is_named():
    with pytest.raises(CertifyError, match="vertex-cover has no instance up to size 3"):
        sweep("", vertex_cover, lambda size: [], A_OVER_B, 3).run()
