"""A space made of others, on each route, against brute force."""

import json
import operator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import pytest

import certify
from certify import Assignment, Certificate, Integers, Ordering, Product, Sequences, Subset, fields
from certify.checking.pasteable import python_text
from certify.core.errors import InvalidInstance, ShapeError
from certify.core.jsonform import decode_solution, encode_solution
from certify.evidence.certificates import reduction_certificate
from certify.evidence.verifier.expressions import stored_translator
from certify.problems import VertexCover
from certify.solving.analysis import Analysis
from certify.solving.counting import count_solutions
from certify.solving.definition import Definition
from certify.solving.observers import observing
from certify.solving.tables import table_of
from certify.symbolic import terms
from certify.symbolic.backtracking import accepted_coordinates
from tests.support.commands import run
from tests.support.oracles import brute_force

SPACES = [
    Product(Subset("ab"), Integers([3])),
    Product(Ordering("xyz"), Subset("ab")),
    Product(Assignment({"p": 2, "q": 3}), Ordering([(0, 1), (1, 0), (2, 2)])),
    Product(Ordering("xy"), Product(Subset([]), Ordering(range(3))), Ordering([]), Integers([1, 2])),
]


@dataclass(frozen=True)
class Walk(certify.Problem):
    """An ordering of the vertices, and at most k of them after which it may jump."""

    vertices: tuple = fields.labels()
    edges: tuple = fields.pairs("vertices")
    k: int = fields.whole(0)

    def candidates(self):
        return Product(Subset(self.vertices), Ordering(self.vertices))

    def accepts(self, solution):
        jumps, order = solution
        steps = (u in jumps or (u, v) in self.edges or (v, u) in self.edges for u, v in pairwise(order))
        return all(steps) and len(jumps) <= self.k


@dataclass(frozen=True)
class FlaggedWalk(Walk):
    """The same the other way round, with flags for the set."""

    def candidates(self):
        return Product(Ordering(self.vertices), Assignment(dict.fromkeys(self.vertices, 2)))

    def accepts(self, solution):
        order, flag = solution
        return super().accepts(({v for v in self.vertices if flag[v]}, order))


def flagging(slip):
    @certify.reduction(Walk, FlaggedWalk, bijection=True)
    def to_flags(walk):
        def forward(solution):
            jumps, order = solution
            return order, {v: 1 if v in jumps and not slip(v, order) else 0 for v in walk.vertices}

        def backward(solution):
            order, flag = solution
            return {v for v in walk.vertices if flag[v] == 1}, order

        return Certificate(FlaggedWalk(walk.vertices, walk.edges, walk.k), forward, backward)

    return to_flags


STAR = Walk(4, [(0, 1), (0, 2), (0, 3)], 1)
PATH = Walk(9, list(pairwise(range(9))), 1)


@pytest.mark.parametrize(("space", "number"), list(zip(SPACES, [12, 24, 36, 24], strict=True)))
def test_candidates_are_listed_tabled_and_stored_alike(space, number):
    points, table = list(space.all_coordinates()), table_of(space)
    assert len(set(points)) == space.count() == table.rows == number
    assert points[0] == space.first_coordinates()
    columns = [terms.int_var(f"x{i}", 0, size - 1) for i, size in enumerate(space.ranges)]
    for row, point in enumerate(points):
        assert (table.point(row), table.row(point)) == (point, row)
        assert tuple(table.value(column, row) for column in columns) == point
        solution = space.solution(point)
        assert space.coordinates(solution) == point
        stored = json.loads(json.dumps(encode_solution(space, solution)))
        assert decode_solution(space, stored) == solution


def test_what_is_no_part_or_no_candidate_is_named():
    with pytest.raises(InvalidInstance, match="two or more spaces"):
        Product(Subset("a"))
    with pytest.raises(InvalidInstance, match="not Sequences"):
        Product(Subset("a"), Sequences(2, [1], scope="short"))
    with pytest.raises(ShapeError, match=r"expected a tuple \(Ordering, Subset\), got the set"):
        SPACES[1].canonical({"a"})
    with pytest.raises(ShapeError, match="in part 0, the Ordering: the label 'z' is missing"):
        SPACES[1].canonical((tuple("xyy"), set()))
    assert list(Product(Integers([0]), Ordering(range(40)))) == []
    assert python_text((frozenset("cab"), (1, 0))) == "(frozenset({'a', 'b', 'c'}), (1, 0))"


@pytest.mark.parametrize("problem", [Walk, FlaggedWalk])
@pytest.mark.parametrize(("k", "number"), [(0, 0), (1, 12), (2, 60)])
def test_every_route_finds_the_same_solutions(problem, k, number):
    instance = problem(4, STAR.edges, k)
    space = instance.candidates()
    points = {space.coordinates(solution) for solution in brute_force(instance)}
    assert len(points) == count_solutions(Analysis(instance), None).number == number
    definition = Definition(instance)
    formula = definition.formula(space)
    assert (definition.unread, len(definition.traced_at)) == (None, 1)
    assert table_of(space).where(formula).bit_count() == number
    followed = partial(definition.holds_for, call=operator.call)
    assert set(accepted_coordinates(space, definition.follower, followed, definition.accepts)) == points
    with observing(lambda script, answer: None):  # so that Z3 finds them
        assert {space.coordinates(solution) for solution in Analysis(instance).solutions()} == points


def test_z3_decides_a_large_product():
    assert PATH.accepts(certify.solve(PATH).solution)
    assert certify.solve(Walk(9, PATH.edges[2:], 1)).answer == "no"


def test_translators_are_checked_on_every_pair():
    report = certify.check(flagging(lambda v, order: False), instances=[*Walk.instances(3), STAR, Walk(7, [], 7)])
    assert (report.verdict, list(report.warnings)) == ("verified", [])
    report = certify.check(flagging(lambda v, order: v == 3 and order[5] == v), instances=[Walk(7, [], 6)])
    jumps, order = report.failures[0].solution
    assert (report.failures[0].kind, order[5], 3 in jumps) == ("forward", 3, True)


def test_a_mapping_that_a_translator_changes_is_a_copy():
    @certify.reduction(FlaggedWalk, Walk, bijection=True)
    def emptying(walk):
        def forward(solution):
            return {v for v in walk.vertices if solution[1].pop(v)}, solution[0]

        def backward(solution):
            return solution[1], {v: int(v in solution[0]) for v in walk.vertices}

        return Certificate(Walk(walk.vertices, walk.edges, walk.k), forward, backward)

    assert certify.check(emptying, max_size=3, examples=0).verdict == "verified"


def test_translators_are_stored_as_data():
    subject, warnings = flagging(lambda v, order: False), []
    built = subject(STAR)
    data = json.loads(json.dumps(reduction_certificate(subject, STAR, built, 0, warnings)))
    assert (warnings, data["forward"]["form"], data["backward"]["form"]) == ([], "paths", "paths")
    forward = stored_translator(data["forward"], STAR, built.target)
    backward = stored_translator(data["backward"], built.target, STAR)
    for solution in brute_force(STAR):
        assert forward(solution) == built.forward(solution)
        assert backward(forward(solution)) == solution


@pytest.mark.parametrize("k", [0, 1])
def test_an_answer_has_a_certificate(k, tmp_path):
    (tmp_path / "walk.json").write_text(json.dumps(Walk(4, STAR.edges, k).to_json()))
    problem, proof = f"{__file__}:Walk", tmp_path / "proof.json"
    run("solve", problem, tmp_path / "walk.json", "--certificate", proof)
    assert json.loads(proof.read_text())["answer"] == ("yes" if k else "no")
    result = run("verify", proof, "--problems", __file__)
    assert result.exit_code == 0, result.output


def test_the_prover_refuses_it_by_name():
    @dataclass(frozen=True)
    class Twice(VertexCover):
        def candidates(self):
            return Product(Subset(self.vertices), Subset(self.vertices))

        def accepts(self, solution):
            return super().accepts(solution[0])

    @certify.reduction(VertexCover, Twice)
    def twice(graph):
        return Certificate(Twice(graph.vertices, graph.edges, graph.k), lambda c: (c, c), lambda pair: pair[0])

    report = certify.prove(twice, max_size=2, examples=0)
    assert report.verdict == "verified"
    assert "a solution from `Product`" in str(report)
    assert Twice(2, [(0, 1)], 1).drawing((frozenset([0]), {0: 1})) is not None
