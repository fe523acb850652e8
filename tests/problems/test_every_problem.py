"""What must hold for each built-in problem. New ones are found by themselves."""

import json
from dataclasses import dataclass
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import all_of, solve
from certify.problems import Coloring, CoprimeJobs, FeedbackArcSet, MaxCut, all_problems
from certify.solving.analysis import Analysis
from certify.solving.observers import observing
from certify.solving.search import find_model
from certify.symbolic import terms
from certify.symbolic.encoding import space_formula, traced_solution
from certify.symbolic.traced import Path
from tests.support.bounds import quick_bound
from tests.support.oracles import brute_force

every_problem = pytest.mark.parametrize("problem", all_problems().values(), ids=all_problems())


def some_instances(problem):
    listed = [instance for size in range(quick_bound(problem) + 1) for instance in problem.instances(size)]
    return listed[:4] + Random(0).sample(listed, min(len(listed), 25))


@every_problem
def test_the_formula_holds_on_exactly_the_solutions(problem):
    for instance in some_instances(problem):
        analysis = Analysis(instance, by_definition=True)
        for piece in analysis.space.pieces():
            if piece.count():
                formula = analysis.formula(piece)
                for point in {piece.random_coordinates(Random(seed)) for seed in range(40)}:
                    model = {f"x{i}": value for i, value in enumerate(point)}
                    assert bool(terms.evaluate(formula, model)) == bool(instance.accepts(piece.solution(point)))


@every_problem
def test_the_definition_does_not_branch(problem):
    for instance in some_instances(problem):
        for piece in instance.candidates().pieces():
            if piece.count():
                path = Path()
                instance.accepts(traced_solution(piece, piece.first_coordinates(), path))
                # A lookup notes that its key is present, which holds on the whole space.
                assert find_model(space_formula(piece), terms.not_(path.formula())) is None


@every_problem
def test_answers_match_brute_force_and_both_occur(problem):
    answers = set()
    for instance in some_instances(problem):
        decision = solve(instance)
        answers.add(decision.answer)
        if instance.candidates().scope is None:
            solutions = brute_force(instance)
            assert decision.answer == ("yes" if solutions else "no")
            with observing(lambda script, answer: None):  # so that Z3 decides even a tiny space
                assert solve(instance, by_definition=True).answer == decision.answer
            own = instance.all_solutions()
            assert own is None or sorted(own) == sorted(solutions)
    assert answers == {"yes", "no"}


@every_problem
def test_instances_and_solutions_survive_json_and_repr(problem):
    for instance in some_instances(problem):
        assert problem.from_json(json.loads(json.dumps(instance.to_json()))) == instance
        assert eval(repr(instance), {problem.__name__: problem}) == instance
        if (solution := solve(instance).solution) is not None:
            assert instance.solution_from_json(json.loads(json.dumps(instance.solution_to_json(solution)))) == solution


@every_problem
def test_enumeration_starts_empty_has_no_repeats_and_matches_its_count(problem):
    assert list(problem.instances(0))
    for size in range(quick_bound(problem) + 1):
        listed = list(problem.instances(size))
        assert len(set(listed)) == len(listed)
        assert problem.instance_count(size) in (None, len(listed))


@pytest.mark.parametrize("problem", [p for p in all_problems().values() if p is not CoprimeJobs])
@settings(max_examples=8)
@given(st.data())
def test_the_strategy_and_ladder_give_instances(problem, data):
    instance = data.draw(problem.strategy(quick_bound(problem) + 1))
    assert all(isinstance(rung, problem) for rung in [instance, *instance.ladder()])


@pytest.mark.parametrize(
    ("instance", "others"),
    [
        (Coloring(("a", ("b", 1), 3), (("a", 3),), 2), [2]),
        (FeedbackArcSet(3, ((0, 1), (1, 0), (2, 1)), 1), [1]),
        (MaxCut(3, ((0, 1, 4), (1, 2, -1)), 3), [3]),
    ],
)
def test_graphs_go_to_networkx_and_back(instance, others):
    assert type(instance).from_networkx(instance.to_networkx(), *others) == instance


def test_a_subclass_that_redefines_the_problem_loses_the_tuned_solver():
    @dataclass(frozen=True)
    class Monochrome(Coloring):
        def accepts(self, color):
            return all_of(color[u] == color[v] for u, v in self.edges)

    assert solve(Monochrome(2, ((0, 1),), 1)).answer == "yes"
