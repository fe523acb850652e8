"""Planted faults of every kind, and ways in which a check might pass without having earned it."""

import json
import sys
import time
from dataclasses import dataclass, replace
from itertools import combinations

import pytest

from certify import (
    Certificate,
    CertifyError,
    Decision,
    Integers,
    Problem,
    Subset,
    all_of,
    check,
    compose,
    if_then_else,
    mutate,
    reduction,
    solve,
)
from certify.core.bounds import Bound
from certify.problems import Partition, SubsetSum, WindowsScheduling
from certify.reductions import (
    clique_to_vertex_cover,
    independent_set_to_clique,
    independent_set_to_migration,
    sat_to_clique,
    vertex_cover_to_set_cover,
    windows_to_partial_coding,
    windows_to_pinwheel,
)
from tests.support.commands import example, run_json
from tests.support.toys import Apart, Halves, Total, doubled, halves_to_total, keep, on_apart, rounding_down

NEEDLE = (1234, 5678, 9012)


def planted(construct, **claims):
    return check(reduction(Halves, Total, **claims)(construct), examples=0)


def kinds(report):
    return [failure.kind for failure in report.failures]


def test_the_example_of_the_design():
    report = check(example("partition.py", "partition_to_subset_sum"), max_size=5, examples=5)
    assert report.verdict == "verified"
    assert report.instances.total == sum(4**size for size in range(6))
    assert min(report.instances.yes, report.instances.no, report.sampled.yes, report.sampled.no) > 0


@pytest.mark.parametrize(
    ("kind", "sizes", "construct", "claims"),
    [
        ("crash", (), lambda s: doubled(Halves((*s.sizes, s.sizes[0]))) and doubled(s), {}),
        ("crash", (), lambda s: Certificate(doubled(s), lambda chosen: {min(chosen)} | chosen, keep), {}),
        ("crash", (), lambda s: sys.exit(0), {}),
        ("malformed-target", (), lambda s: s, {}),
        ("malformed-target", (), lambda s: None, {}),
        ("malformed-target", (3,), lambda s: Total(s.sizes, -1) if s.sizes == (3,) else doubled(s), {}),
        ("malformed-target", (), lambda s: Total((2 * x for x in s.sizes), sum(s.sizes)), {}),
        ("yes-to-no", (2, 2), lambda s: Total((), 1) if s.sizes == (2, 2) else doubled(s), {}),
        ("no-to-yes", (1,), lambda s: Total(s.sizes, sum(s.sizes) // 2), {}),
        ("forward", (1, 1), lambda s: Certificate(doubled(s), lambda chosen: chosen - {1}, keep), {}),
        ("forward", (), lambda s: Certificate(doubled(s), lambda chosen: None, keep), {}),
        ("backward", (1, 1), lambda s: Certificate(doubled(s), keep, lambda chosen: {2 * i for i in chosen}), {}),
        (
            "round-trip",
            (1, 1),
            lambda s: Certificate(doubled(s), keep, lambda chosen: set(range(len(s.sizes))) - chosen),
            {"bijection": True},
        ),
        ("size", (1, 1, 1), doubled, {"size": {"sizes": "min(sizes, 2)"}}),
    ],
)
def test_each_kind_is_found_on_the_smallest_instance(kind, sizes, construct, claims):
    report = planted(construct, **claims)
    assert (report.verdict, kinds(report)) == ("refuted", [kind])
    assert report.failures[0].source.sizes == sizes
    assert not report


def test_a_translator_that_cannot_work_is_no_second_failure():
    assert kinds(check(rounding_down)) == ["no-to-yes"]


def test_the_smallest_failure_of_each_kind_is_reported():
    report = planted(lambda s: Total(s.sizes, sum(s.sizes) // 2 + (len(s.sizes) == 3)))
    assert [(f.kind, len(f.source.sizes)) for f in report.failures] == [("no-to-yes", 1), ("yes-to-no", 3)]


@pytest.mark.parametrize(
    "wrong",
    [
        lambda x: (0, 0, 0) if x == NEEDLE else x,
        lambda x: (x[0], x[1], if_then_else(x[0] * 10**8 + x[1] * 10**4 + x[2] == 123456789012, x[0], x[2])),
        lambda x: (x[0], x[1], x[2] + 0 // (abs(x[0] - 1234) + abs(x[1] - 5678) + abs(x[2] - 9012))),
        lambda x: (
            x[0],
            x[1],
            x[2]
            + 10**4
            * all(
                isinstance(a, int) and (a - b) // -(10**5) == 0 == (b - a) // -(10**5)
                for a, b in zip(x, NEEDLE, strict=True)
            ),
        ),
    ],
)
@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_one_wrong_solution_in_a_million_million_is_found(wrong, direction):
    (failure,) = check(on_apart(**{direction: wrong}), examples=0).failures
    assert failure.kind in (direction, "crash")
    assert failure.solution == NEEDLE


def test_an_arithmetic_translator_is_verified_for_a_million_million_candidates():
    shifted = on_apart(
        lambda x: tuple((a + 7) % 10_000 for a in x), lambda x: tuple((a - 7) % 10_000 for a in x), bijection=True
    )
    assert check(shifted, examples=0).verdict == "verified"


def swallowing(x):
    try:
        return (0, 0, 0) if int.__eq__(x[0], 1234) and x[1:] == NEEDLE[1:] else x
    except TypeError:
        return x


@pytest.mark.parametrize(
    "hidden",
    [
        lambda x: (0, 0, 0) if type(x[0]) is int and x == NEEDLE else x,
        lambda x: (0, 0, 0) if (x[0] == 1234) is True and x[1:] == NEEDLE[1:] else x,
        lambda x: (0, 0, 0) if str(x) == str(NEEDLE) else x,
        lambda x: (0, 0, 0) if json.dumps(x) == json.dumps(NEEDLE) else x,
        lambda x: {NEEDLE: (0, 0, 0)}.get(x, x),
        swallowing,
    ],
)
def test_a_fault_that_tracing_cannot_see_is_never_verified(hidden):
    report = check(on_apart(hidden), examples=0, step_timeout=0.5)
    assert report.verdict in ("tested", "refuted")
    assert report.failures or "only sampled" in report.statement


def test_a_translator_with_a_memory_is_not_verified():
    def construct(source):
        calls = []
        items = set(range(len(source.sizes)))
        return Certificate(
            doubled(source), lambda chosen: calls.append(1) or (items - chosen if calls[1:] else chosen), keep
        )

    assert planted(construct).verdict == "tested"


def test_a_fault_past_the_bound_is_drawn_and_shrunk():
    late = reduction(Halves, Total)(lambda s: Total((), 0) if len(s.sizes) > 4 else doubled(s))
    assert check(late, max_size=3, examples=0).verdict == "verified"
    (failure,) = check(late, max_size=3).failures
    assert (failure.kind, len(failure.source.sizes)) == ("no-to-yes", 5)


def test_a_failure_is_python_that_reproduces_it():
    @reduction(Halves, Total)
    def dropping(source):
        return Certificate(doubled(source), lambda chosen: chosen - {1}, keep)

    scope = {"Halves": Halves, "Total": Total, "dropping": dropping}
    exec(check(dropping, examples=0).failures[0].as_python(), scope)
    assert scope["source"].accepts(scope["solution"])
    assert not scope["target"].accepts(scope["image"])


@pytest.mark.parametrize("where", ["construction", "translator", "sleeping"])
def test_code_that_does_not_end_is_a_crash_at_its_line(where):
    def spin(value):
        while where != "sleeping":
            pass
        time.sleep(1000)

    construct = spin if where != "translator" else lambda s: Certificate(doubled(s), spin, keep)
    (failure,) = check(reduction(Halves, Total)(construct), step_timeout=0.2).failures
    assert failure.kind == "crash"
    assert "did not end" in failure.message
    assert "test_failures.py" in failure.message


def test_nothing_checked_is_unknown():
    assert planted(doubled, precondition=lambda source: False).verdict == "unknown"
    assert check(halves_to_total, instances=[]).verdict == "unknown"


def test_a_one_sided_sweep_warns():
    assert "no no-instance" in check(halves_to_total, max_size=0, examples=0).warnings[0]


def test_leaving_translators_out_is_said():
    for report in (planted(doubled), check(halves_to_total, answers_only=True, examples=0)):
        assert report.verdict == "verified"
        assert report.answers_only
        assert "Only the answers were compared" in report.statement
    assert "backward was left out" in planted(lambda s: Certificate(doubled(s), keep)).statement


@dataclass(frozen=True)
class Pigeons(Problem):
    holes: int

    def candidates(self):
        return Integers([self.holes] * (self.holes + 1))

    def accepts(self, hole):
        return all_of(a != b for a, b in combinations(hole, 2))


def test_an_undecided_target_is_unknown():
    report = check(reduction(Apart, Pigeons)(lambda source: Pigeons(30)), max_size=0, step_timeout=0.3)
    assert (report.verdict, report.instances.unknown) == ("unknown", 1)


def test_a_definition_that_branches_too_much_is_told_its_line():
    @dataclass(frozen=True)
    class Parity(Problem):
        def candidates(self):
            return Subset(range(40))

        def accepts(self, chosen):
            return len(str(sorted(chosen))) == 1

    decision = solve(Parity(), timeout=3)
    assert decision.answer == "unknown"
    assert "str(sorted(chosen))" in decision.method


def test_a_wrong_tuned_solver_is_caught_by_the_definition():
    for decision in (Decision("no"), Decision("yes", frozenset({0}))):

        @dataclass(frozen=True)
        class Hasty(Total):
            def decide(self, decision=decision):
                return decision

        with pytest.raises(CertifyError, match="accepts"):
            solve(Hasty((1, 2), 3))


def test_theorem_12_is_not_checked_by_the_solver_that_rests_on_it(monkeypatch):
    for method in ("decide", "encode"):
        monkeypatch.setattr(WindowsScheduling, method, lambda *_: pytest.fail("the tuned solver was used"))
    assert check(windows_to_partial_coding, max_size=2, examples=0).verdict == "verified"


def test_a_randomized_reduction_is_tested_at_best_and_its_failure_has_a_seed():
    def coin(bias):
        return reduction(Halves, Total, randomized=True)(
            lambda s, random: Total((), 0) if random.random() < bias else doubled(s)
        )

    assert check(coin(0), examples=0).verdict == "tested"
    (failure,) = check(coin(0.05), examples=0).failures
    assert coin(0.05)(failure.source, failure.seed).target == failure.target == Total((), 0)


def test_a_flipping_reduction_is_held_to_opposite_answers_and_to_its_witnesses():
    right = independent_set_to_migration
    assert "yes-to-no" in kinds(check(replace(halves_to_total, flips=True), answers_only=True, examples=0))
    wrong = replace(right, construct=lambda graph: replace(right(graph), forward=lambda chosen: chosen - {0}))
    assert kinds(check(wrong, max_size=3, examples=0)) == ["forward"]


def test_the_scope_of_cycles_is_stated():
    assert any("cycles of up to 6 slots" in note for note in check(windows_to_pinwheel, max_size=2, examples=0).notes)


def test_chains_compose_translators_and_bounds():
    chain = sat_to_clique >> clique_to_vertex_cover >> vertex_cover_to_set_cover
    report = check(chain, max_size=3, examples=0)
    assert (report.verdict, report.answers_only) == ("verified", False)
    assert chain.bounds["sets"].at({"literals": 5}) == 7
    with pytest.raises(CertifyError, match="gives Clique, but sat-to-clique takes Satisfiability"):
        compose(sat_to_clique, sat_to_clique)


def test_a_bound_that_falls_with_a_measure_is_not_composed_by_substitution():
    assert Bound("n - k").after({"n": Bound("m"), "k": Bound("m")}).at({"m": 5}) == 5
    assert Bound("n / (k + 1)").after({"n": Bound("m"), "k": Bound("m")}) is None


def test_bounds_take_sympy_expressions_and_are_exact():
    import sympy

    assert Bound(sympy.ceiling(sympy.log(sympy.Symbol("N"), 2))).at({"N": 2**60 + 1}) == 61
    assert Bound("log(E, 2)").at({"E": 2**29}) == 29
    assert planted(doubled, size={"sizes": "10 + log(sizes)"}).verdict == "unknown"


def test_mutation_shows_what_a_small_bound_misses():
    def missed(size):
        return {
            mutant.change
            for mutant in mutate(independent_set_to_clique, max_size=size, answers_only=True)
            if not mutant.noticed
        }

    assert {m.change for m in mutate(halves_to_total, max_size=1) if not m.noticed} >= {"last of sizes + 1"}
    assert {m.change: m.size for m in mutate(halves_to_total)}["last of sizes + 1"] == 2
    assert missed(3) == set()
    assert all(
        m["noticed"]
        for m in run_json("check", "partition-to-max-cut", "--max-size", 4, "--mutate", "--examples", 0)["mutants"]
    )


def test_a_subclass_with_its_own_instances_is_not_sampled_outside_them():
    @dataclass(frozen=True)
    class Pairs(Partition):
        @classmethod
        def instances(cls, size):
            return [cls((2, 2) * size)]

    always_yes = reduction(Pairs, SubsetSum)(lambda source: SubsetSum((), 0))
    assert check(always_yes, max_size=1).verdict == "verified"
