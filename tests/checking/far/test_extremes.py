"""Faults at the edge of what is drawn, and costs that no step counts."""

from dataclasses import replace
from itertools import product, repeat
from types import SimpleNamespace

import pytest

from certify import check, reduction
from certify.checking.far import classics
from certify.checking.far.cases import Outcome
from certify.checking.far.growth import Growth, Point
from certify.checking.far.survey import Survey
from certify.checking.far.uncounted import UncountedWork
from certify.problems import Coloring, Partition, Satisfiability, SubsetSum, VertexCover
from certify.testing import assert_reduction


def degrees(vertices, edges):
    return {sum(vertex in edge for edge in edges) for vertex in vertices}


@pytest.mark.slow
def test_a_cap_on_colours_shows_on_a_clique():
    capped = reduction(Coloring, Coloring)(lambda graph: replace(graph, colors=min(graph.colors, 6)))
    (failure,) = check(capped, max_size=1, examples=2).failures
    assert (failure.kind, len(failure.source.edges), failure.source.colors) == ("yes-to-no", 21, 7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "bound"),
    [(VertexCover, {"edges": "20*vertices"}), (Satisfiability, {"literals": "40*clauses"})],
)
def test_a_bound_that_only_a_lopsided_instance_breaks_is_refuted_and_replayed(problem, bound, tmp_path):
    subject = reduction(problem, problem, size=bound)(lambda source: source)
    with pytest.raises(AssertionError, match="over the bound"):
        assert_reduction(subject, max_size=1, saved_in=tmp_path)
    with pytest.raises(AssertionError, match="saved counterexample"):
        assert_reduction(subject, max_size=1, examples=0, saved_in=tmp_path)


def test_the_regular_graphs_are_regular():
    found = [degrees(range(n), set(map(frozenset, edges))) for n, edges in classics.regular_graphs()]
    assert found == [{4}, {3}, {4}, {3}, {3}, {3}, {5}]


def test_a_no_is_found_among_regular_graphs_with_a_fixed_threshold():
    def is_covered(graph):
        return graph.colors == 3 and degrees(graph.vertices, graph.edges) <= {4}

    @reduction(Coloring, Coloring, precondition=is_covered)
    def only_a_clique_is_a_no(graph):
        return graph if len(graph.vertices) == 5 else Coloring([], [], 3)

    assert check(only_a_clique_is_a_no, max_size=1, examples=5).failures[0].kind == "no-to-yes"


def refuse_long(source):
    if len(source.sizes) > 20:
        raise ValueError("too many items")
    return source


def four_bytes(source):
    return Partition([int.from_bytes(size.to_bytes(4)) for size in source.sizes])


@pytest.mark.parametrize("construct", [refuse_long, four_bytes])
def test_a_limit_of_the_constructions_own_is_not_taken_for_pythons(construct):
    (failure,) = check(reduction(Partition, Partition)(construct), max_size=1, examples=1).failures
    assert failure.kind == "crash"


def test_time_that_the_steps_explain_stops_no_climb():
    watch = UncountedWork(SimpleNamespace(survey=Survey()))
    for scale, steps in ((8, 100), (11, 200_000)):
        watch.add(scale, None, Outcome(steps=steps, seconds=steps * 1e-5))
    assert not watch.forbids(16)


@pytest.mark.parametrize(("bits", "expected"), [((3, 5), "unknown"), ((17, 20, 23), "polynomial")])
def test_growth_is_unknown_if_numbers_got_costly_before_it_could_be_measured(bits, expected):
    growth = Growth()
    growth.add_magnitudes([Point(n, 0, n, 60 * n**2) for n in bits])
    growth.add_lengths([Point(n, n, n, n) for n in (6, 8, 11, 16, 23)])
    assert growth.classes["steps"] == expected


def by_one_long_sum(source):
    return replace(source, total=sum(repeat(1, source.total)))


def by_all_subsets_in_one_call(source):
    max(map(sum, product(*zip(source.sizes, repeat(0)))))
    return source


@pytest.mark.slow
@pytest.mark.parametrize("construct", [by_one_long_sum, by_all_subsets_in_one_call])
def test_work_inside_one_call_neither_hangs_nor_passes_for_polynomial(construct):
    report = check(reduction(SubsetSum, SubsetSum)(construct), max_size=1, examples=2)
    assert (report.verdict, report.growth["steps"]) == ("verified", "unknown")
    assert any("inside a call" in warning for warning in report.warnings)
