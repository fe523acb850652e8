"""Each tuned path against the definition, and the scheduling definitions against simulation."""

import json
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import solve
from certify.problems import (
    BinaryPartialCoding,
    Coloring,
    DirectedHamiltonianCircuit,
    HamiltonianCircuit,
    HamiltonianPath,
    PartialCoding,
    Pinwheel,
    Satisfiability,
    WindowsScheduling,
)
from certify.reductions import binary_coding_to_windows
from certify.solving.analysis import Analysis
from certify.solving.search import find_model
from certify.symbolic import terms
from certify.symbolic.encoding import coordinate_variables
from tests.support.oracles import brute_force, pinwheel_is_feasible, simulate


@st.composite
def codings(draw):
    """Few kinds of symbol with many copies, which is where the tuned rules act."""
    ranges = draw(st.lists(st.integers(2, 4), min_size=1, max_size=3))
    kinds = draw(st.lists(st.sets(st.integers(0, len(ranges) - 1), min_size=1), min_size=1, max_size=4))
    symbols = [kind for kind in kinds for _ in range(draw(st.integers(1, 5 if len(kind) > 1 else 2)))]
    return PartialCoding(ranges, draw(st.permutations(symbols[:8])))


@st.composite
def window_instances(draw):
    periods = draw(st.lists(st.sampled_from([1, 2, 3, 4, 4, 6, 6, 8, 9, 10, 12, 12]), max_size=5))
    machines, migration = draw(st.integers(1, 3)), draw(st.booleans())
    with_lengths = (machines == 1 or not migration) and draw(st.booleans())
    lengths = [draw(st.integers(1, 3)) for _ in periods] if with_lengths else None
    return WindowsScheduling(periods, machines, migration, lengths)


@st.composite
def colorings(draw):
    size = draw(st.integers(1, 9))
    graph = draw(Coloring.strategy(size))
    return replace(
        graph, colors=draw(st.integers(1, 4)), edges=graph.edges + draw(st.sampled_from([()] * 9 + [((0, 0),)]))
    )


TUNED = {
    "coding": codings(),
    "k-ary": st.builds(replace, codings(), arity=st.integers(2, 3)),
    "windows": window_instances(),
    "coloring": colorings(),
    "sat": Satisfiability.strategy(9),
    "circuit": HamiltonianCircuit.strategy(6),
    "directed": DirectedHamiltonianCircuit.strategy(5),
    "path": HamiltonianPath.strategy(5),
}


@pytest.mark.parametrize("kind", TUNED)
@given(st.data())
def test_tuned_answers_and_encodings_agree_with_the_definition(kind, data):
    instance = data.draw(TUNED[kind])
    expected = solve(instance, by_definition=True).answer
    assert solve(instance).answer == expected
    if (encoding := instance.encode(frozenset())) is not None:
        model = find_model(encoding.formula)
        assert (model is not None) == (expected == "yes")
        assert model is None or instance.accepts(instance.candidates().canonical(encoding.solution(model)))
    if (own := instance.all_solutions()) is not None:
        assert sorted(own) == sorted(brute_force(instance))


@pytest.mark.parametrize("kind", ["coding", "windows"])
@given(st.data())
def test_symmetry_breaking_never_narrows_the_coordinates_that_are_read(kind, data):
    instance = data.draw(TUNED[kind])
    analysis = Analysis(instance, by_definition=True)
    space = analysis.space
    read = sorted(data.draw(st.sets(st.sampled_from(range(len(space.ranges))), max_size=4))) if space.ranges else []
    encoding, variables = instance.encode(frozenset(read)), coordinate_variables(space)
    for _ in range(4 if encoding else 0):
        wanted = {i: data.draw(st.integers(0, space.ranges[i] - 1)) for i in read}
        fixed = [terms.eq(variables[i], value) for i, value in wanted.items()]
        model = find_model(encoding.formula, *fixed)
        assert (model is None) == (find_model(analysis.formula(space), *fixed) is None)
        if model is not None:
            solution = encoding.solution(model)
            assert instance.accepts(solution)
            assert {i: space.coordinates(solution)[i] for i in read} == wanted


@given(codings(), st.randoms())
def test_the_route_for_many_symbols_is_the_definition(instance, random):
    space = instance.candidates()
    for code in filter(
        None, [solve(instance).solution, *(space.solution(space.random_coordinates(random)) for _ in range(20))]
    ):
        assert instance._all_differ(code) == instance.accepts(code)


@given(window_instances(), st.randoms())
def test_the_windows_definition_is_slot_by_slot_simulation(instance, random):
    space = instance.candidates()
    solved = solve(instance).solution
    for solution in [space.solution(space.random_coordinates(random)) for _ in range(20)] + [solved] * (
        solved is not None
    ):
        starts, machines = instance.starts_and_machines(solution)
        assigned = machines if instance.assigns_machines else None
        assert instance.accepts(solution) == simulate(
            instance.periods, starts, instance.machines, assigned, instance.lengths
        )


@given(st.lists(st.integers(1, 9), max_size=4) | st.lists(st.integers(1, 4), min_size=5, max_size=6), st.integers(1, 3))
def test_pinwheel_answers_match_the_state_graph(periods, machines):
    expected = "yes" if pinwheel_is_feasible(periods, machines) else "no"
    assert solve(Pinwheel(periods, machines)).answer == expected
    tally = Counter(periods)
    assert solve(Pinwheel(tuple(tally), machines, tuple(tally.values()))).answer == expected


@given(st.lists(st.integers(1, 5), min_size=1, max_size=3), st.integers(1, 2), st.data())
def test_a_pinwheel_cycle_is_accepted_if_every_window_holds_its_job(periods, machines, data):
    slots = data.draw(st.lists(st.tuples(*[st.integers(0, len(periods) - 1)] * machines), min_size=1, max_size=6))
    windows = ((job, (slots * 7)[start : start + p]) for job, p in enumerate(periods) for start in range(len(slots)))
    expected = all(any(job in slot for slot in window) for job, window in windows)
    assert Pinwheel(periods, machines).accepts(sum(slots, ())) == expected


@pytest.mark.parametrize(
    ("instance", "answer"),
    [
        (Pinwheel((2, 3, 10**30)), "no"),
        (Pinwheel((2, 4, 10**30, 10**40)), "yes"),
        (Pinwheel((3, 4, 5, 20, 22, 10**30)), "yes"),
        (Pinwheel((2, 3, 6 * 10**30), counts=(1, 1, 10**30)), "no"),
        (Pinwheel((2, 10**30), counts=(1, 10**30)), "no"),
        (Pinwheel((2, 3, 6, 10**9), machines=2), "yes"),
        (WindowsScheduling((2 * 10**40, 4 * 3**90, 6 * 7**50)), "yes"),
        (WindowsScheduling((2 * 5**60, 2 * 3**90, 2 * 7**50)), "no"),
        (WindowsScheduling((10**20, 10**20, 10**20), lengths=(3 * 10**19,) * 3), "yes"),
        (WindowsScheduling((2 * 10**20, 3 * 10**20), lengths=(6 * 10**19,) * 2), "no"),
        (PartialCoding((10**30, 2), ((0,), (0, 1), (1,), (1,))), "no"),
        (PartialCoding((10**30, 2), ((0,), (0, 1), (0,))), "yes"),
    ],
)
def test_numbers_may_have_any_size(instance, answer):
    assert solve(instance, timeout=60).answer == answer


@pytest.mark.parametrize(
    ("attributes", "symbols"),
    [(2, [(0,), (0, 1)]), (3, [(0,), (0, 1), (0, 1, 2)]), (4, [(0,), (0, 1), (0, 1, 2), (0, 1, 2, 3)])],
)
def test_gadget_outputs_are_decided_from_their_shuffled_periods(attributes, symbols):
    full = [*symbols, symbols[-1]]  # a prefix code that uses up every word
    for source, answer in ((full, "yes"), ([*full, symbols[-1]], "no")):
        periods = list(binary_coding_to_windows(BinaryPartialCoding([2] * attributes, source)).target.periods)
        Random(0).shuffle(periods)
        assert solve(WindowsScheduling(periods)).answer == answer


def test_the_published_schedules(public_data):
    data = json.loads((public_data / "schedules.json").read_text())
    for name, problem in (("windows", WindowsScheduling), ("pinwheel", Pinwheel)):
        for entry in data[name]:
            assert solve(problem(entry["periods"])).answer == entry["answer"]
    for size, surface in data["pinwheel_pareto_surfaces"]["surfaces"].items():
        for periods in surface:
            assert solve(Pinwheel(periods)).answer == "yes"
            for job in range(int(size)):
                assert solve(Pinwheel([p - (i == job) for i, p in enumerate(periods)])).answer == "no"
    bus = [int(period) for period, jobs in data["real_inputs"][0]["jobs_by_period_ms"].items() for _ in range(jobs)]
    assert solve(WindowsScheduling(bus)).answer == "no"
    assert solve(WindowsScheduling([4 * period for period in bus])).answer == "yes"
