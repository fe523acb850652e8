"""A default is an amount of work: where the sweep ends, who gets a turn, and what a thin pass says."""

import time
from dataclasses import dataclass, replace
from itertools import count, permutations, product
from types import SimpleNamespace

import pytest

from certify import Certificate, Integers, Model, Optimization, Problem, Subset, check, fields, prove, reduction
from certify.checking.far.budget import Budget
from certify.checking.far.growth import Growth, Point
from certify.checking.far.lines import Lines
from certify.checking.far.scheduler import Scheduler
from certify.checking.far.survey import Survey
from certify.checking.sweep.plan import DefaultSweep
from certify.core.errors import LimitExceeded, OutsidePrecondition
from certify.core.fields.declaration import kinds_of
from certify.core.fields.varying import side_by_side
from certify.problems import IndependentSet, MinimumQubo, Partition, Satisfiability, SubsetSum, VertexCover
from certify.reductions import vertex_cover_to_independent_set
from certify.testing import assert_reduction
from tests.support import near_faults
from tests.support.toys import keep


@dataclass(frozen=True)
class Network(Problem):
    """Its sizes hold 1, 1, 256 and 16 million instances."""

    n: int = fields.count()
    arcs: tuple = fields.weighted_pairs("n", directed=True)
    roads: tuple = fields.weighted_pairs("n", directed=True)

    def candidates(self):
        return Subset(range(self.n))

    def accepts(self, side):
        return sum(w for u, v, w in self.arcs + self.roads if u in side and v not in side) == 2


def same(problem, **claims):
    return reduction(problem, problem, name="same", **claims)(lambda source: Certificate(source, keep, keep))


def test_a_default_that_is_too_large_ends_early_and_says_so():
    report = check(same(Network), examples=0)
    assert (report.verdict, report.max_size, report.instances.total) == ("verified", 2, 258)
    assert report.notes[-1] == (
        "Size 3 was not swept, as it has 16,777,216 instances. `--examples 500` buys ten times the default work."
    )
    assert assert_reduction(same(Network), examples=0).max_size == prove(same(Network), examples=0).max_size == 2


def test_a_bound_that_the_user_sets_is_swept_whole_or_refused():
    @dataclass(frozen=True)
    class Own(Network):
        default_max_size = 4

    for subject, options in [(same(Network), {"max_size": 4}), (same(Network, max_size=4), {}), (same(Own), {})]:
        with pytest.raises(LimitExceeded, match="size 4 means"):
            check(subject, examples=0, **options)


def test_a_built_in_bound_is_only_a_default():
    little = DefaultSweep(vertex_cover_to_independent_set.default_max_size, 500_000)
    assert check(vertex_cover_to_independent_set, examples=0, _default=little).max_size in (3, 4)


def test_a_slow_construction_counts():
    @reduction(Partition, Partition)
    def slow(source):
        for _ in range(8 ** len(source.sizes)):
            pass
        return source

    little = {"examples": 0, "_default": DefaultSweep(4, 120_000)}
    assert check(slow, **little).max_size < check(reduction(Partition, Partition)(lambda s: s), **little).max_size


def test_a_construction_that_waits_is_charged_by_the_clock():
    waits = reduction(Partition, Partition)(lambda source: time.sleep(0.03) or source)
    report = check(waits, examples=0, _default=DefaultSweep(5, 400_000))
    assert report.verdict == "verified"
    assert report.max_size <= 2
    assert any("the clock" in warning for warning in report.warnings)


def test_a_loop_without_end_is_a_crash_and_no_reason_to_stop_short():
    @reduction(Partition, Partition)
    def hangs(source):
        while len(source.sizes) == 5:
            pass
        return source

    (failure,) = check(hangs, examples=0, step_timeout=0.3).failures
    assert (failure.kind, len(failure.source.sizes)) == ("crash", 5)


@pytest.mark.parametrize("raises", [False, True])
def test_code_that_catches_the_meters_stop_is_not_accused(raises):
    @reduction(Partition, Partition, max_size=1)
    def catches(source):
        try:
            for _ in range(400_000 * (len(source.sizes) > 5)):
                pass
        except:  # noqa: E722
            return 1 // 0 if raises else Partition([1])
        return source

    assert check(catches, examples=1).verdict == "verified"


def test_a_precondition_that_leaves_nothing_small_moves_the_default_up():
    report = check(
        same(SubsetSum, precondition=lambda s: s.sizes == (1,) * 5), examples=0, _default=DefaultSweep(2, 9e6)
    )
    assert (report.verdict, report.max_size) == ("verified", 5)


def test_numbers_that_count_things_rise_by_ones():
    @dataclass(frozen=True)
    class Arrangements(Problem):
        n: int = fields.whole(1)

        def candidates(self):
            return Integers([2])

        def accepts(self, bit):
            return self.n % 2

    @reduction(Arrangements, Arrangements)
    def lists_them(source):
        assert source.n < 10, "this would fill the memory"
        return Arrangements(max(len(order) for order in list(permutations(range(source.n)))))

    report = check(lists_them, max_size=1, examples=2)
    assert (report.verdict, report.reach["number"] > 5) == ("verified", True)


def test_a_truth_table_in_one_call_is_not_climbed_until_the_memory_is_full():
    @reduction(Satisfiability, Satisfiability)
    def tabulates(formula):
        if formula.variables > 22:
            met.append(formula.variables)
            return formula
        return formula if list(product((0, 1), repeat=formula.variables)) else None

    met = []
    assert check(tabulates, max_size=1, examples=1).verdict != "refuted"
    assert not met


def test_a_number_is_not_reported_as_a_size():
    survey = Survey(size=10**15, number=10**15)
    assert "size" not in survey.reach_in_words()
    assert "size 40 and numbers up to 40" in Survey(size=40, number=40).reach_in_words()


def test_each_search_gets_its_share_and_what_others_leave():
    budget, spent = Budget(Lines(same(Network)), 1e6, 10), dict.fromkeys("abc", 0)

    def search(name, cost, turns):
        for _ in turns:
            budget.charge(cost)
            spent[name] += cost
            yield None

    searches = (1, search("a", 1000, count())), (3, search("b", 9000, count())), (5, search("c", 1000, range(10)))
    assert not Scheduler(SimpleNamespace(budget=budget)).run(1_000_000, *searches)
    assert spent["c"] == 10_000
    assert spent["b"] / spent["a"] == pytest.approx(3, rel=0.1)
    assert budget.spent == pytest.approx(1_000_000, rel=0.01)


def test_a_warm_process_gives_the_same_report():
    subject = near_faults.capped_flow()
    first, second = (check(subject, max_size=2, examples=1).to_json() for _ in range(2))
    assert first == second
    assert first["sampled"]["yes"] > 5


def test_a_thin_pass_names_the_field():
    report = check(same(near_faults.Colourful, precondition=lambda g: g.k <= 2), max_size=2, examples=2)
    assert "the search stayed small in a field: `k` reached 2" in report.warnings


def test_a_thin_pass_counts_its_few_no_instances():
    subject = same(Partition, instances=lambda size: [Partition([1] if size == 1 else [size, size] * size)])
    assert "only 1 no-instance was among those checked" in check(subject, max_size=2, examples=1).warnings


def test_an_instance_that_was_only_built_is_not_reached():
    @reduction(Partition, Model, size={"variables": "sizes + 1"})
    def only_built(source):
        if len(source.sizes) > 3:  # no solver is asked about a target this long
            return Model({0: "binary"}, [({0: 1}, "<=", 1)] * 2000)
        return Model({}, [({}, "==", int(sum(source.sizes) not in subset_sums(source.sizes)))])

    def subset_sums(sizes):
        return {0} if not sizes else {s + t for s in subset_sums(sizes[1:]) for t in (0, 2 * sizes[0])}

    report = check(only_built, max_size=1, examples=1)
    assert report.reach["size"] == 3
    assert any("size bounds were checked up to size" in note for note in report.notes)


def test_a_path_shows_a_cap_on_levels():
    @dataclass(frozen=True)
    class Layers(Problem):
        n: int = fields.count()
        arcs: tuple = fields.pairs("n", directed=True)

        def candidates(self):
            return Integers([self.n] * self.n)

        def accepts(self, layer):
            return all(layer[u] < layer[v] for u, v in self.arcs)

    @reduction(Layers, Model)
    def construct(graph):
        levels = dict.fromkeys(range(graph.n), ("integer", 0, min(graph.n, 14)))
        return Model(levels, [({v: 1, u: -1}, ">=", 1) for u, v in graph.arcs])

    (failure,) = check(construct, max_size=1, examples=4).failures
    assert (failure.kind, failure.source.n) == ("yes-to-no", 16)


def test_z3_draws_inside_a_thin_slice():
    report = check(near_faults.always_a_partition(), max_size=1, examples=4)
    assert report.sampled.yes > 10
    assert report.reach["size"] >= 9


def test_z3_reaches_a_line_where_the_target_is_a_model():
    @reduction(SubsetSum, Model, max_size=1)
    def construct(source):
        slip = 0
        if len(source.sizes) > 1 and 7 * source.total - 3 * source.sizes[1] == source.sizes[0] * 11 + 977:
            slip = source.sizes[99]
        return Model(
            dict.fromkeys(range(len(source.sizes)), "binary"),
            [(dict(enumerate(source.sizes)), "==", source.total + slip)],
        )

    assert check(construct, examples=4).failures[0].kind == "crash"


def one_more_vertex(**claims):
    @reduction(IndependentSet, IndependentSet, max_size=2, **claims)
    def construct(graph):
        n = len(graph.vertices)
        return Certificate(IndependentSet(n + 1, graph.edges, graph.k + 1), lambda s: s | {n}, lambda s: s - {n})

    return construct


@pytest.mark.parametrize("run", [check, prove])
def test_both_commands_tell_one_story_of_labels(run):
    report = run(one_more_vertex(), examples=3)
    assert report.verdict == "refuted"
    assert any("Only the labels are at fault" in note and "numbered=True" in note for note in report.notes)
    report = run(one_more_vertex(numbered=True), examples=3)
    assert (report.verdict, report.warnings) == ("proved" if run is prove else "verified", [])
    assert "0 to n - 1" in str(report)


@pytest.mark.parametrize("vertices", [(1, 0), (1, 2), (False, True), ("a", "b")])
def test_other_labels_are_outside_a_numbered_claim(vertices):
    with pytest.raises(OutsidePrecondition, match="only the labels 0 to n - 1"):
        one_more_vertex(numbered=True)(IndependentSet(vertices, [], 1))


def test_a_chain_is_not_proved_past_a_numbered_step_that_gets_other_labels():
    @reduction(IndependentSet, IndependentSet)
    def tagged(graph):
        target = IndependentSet(
            [("v", v) for v in graph.vertices], [(("v", u), ("v", v)) for u, v in graph.edges], graph.k
        )
        return Certificate(
            target, lambda s: {("v", v) for v in s}, lambda s: {v for v in graph.vertices if ("v", v) in s}
        )

    assert prove(tagged >> same(IndependentSet, numbered=True), max_size=2, examples=0).verdict != "proved"


def test_an_infeasible_source_is_outside_the_claim_where_the_target_has_no_constraint():
    @dataclass(frozen=True)
    class Never(Optimization):
        n: int = fields.count()

        def candidates(self):
            return Integers([2] * self.n)

        def accepts(self, x):
            return self.n != 1

        def objective(self, x):
            return 0

    subject = reduction(Never, MinimumQubo)(lambda s: Certificate(MinimumQubo(s.n, []), keep, keep))
    report = check(subject, max_size=2, examples=0)
    assert (report.verdict, report.skipped) == ("verified", 1)


def test_two_graphs_side_by_side():
    row = vars(VertexCover(["a", "b"], ["ab"], 1))
    assert VertexCover(**side_by_side(kinds_of(VertexCover), row, row, True)) == VertexCover(4, [(0, 1), (2, 3)], 2)


@pytest.mark.parametrize(
    ("factors", "degree"), [((1, 1, 1, 1.2, 1.4, 0.8), pytest.approx(2, abs=0.2)), ((1, 9, 2, 1, 8, 1), None)]
)
def test_scattered_points_give_the_degree_of_their_line_or_none(factors, degree):
    growth = Growth()
    growth.add_lengths([Point(n, n, int(f * n * n), n) for n, f in zip((6, 8, 11, 16, 23, 32), factors, strict=True)])
    assert growth.polynomial_degrees()["size"] == degree


@pytest.mark.slow
@pytest.mark.parametrize("fault", near_faults.FAULTS, ids=lambda fault: fault.__name__)
def test_the_default_work_refutes(fault):
    assert check(replace(fault(), max_size=1)).verdict == "refuted"
