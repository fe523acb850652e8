"""The facts about density that Section 3 recalls from Holte et al. 1989."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations_with_replacement

from certify import Claim, Decision, HasAnswer, InstanceOf, lemma
from certify.core.verdict import Answer
from certify.problems.pinwheel import Pinwheel
from certify.problems.tuned.pinwheel_states import StateGraph


def density(instance: Pinwheel) -> Fraction:
    return sum((Fraction(1, period) for period in instance.periods), Fraction(0))


@dataclass(frozen=True)
class SearchedPinwheel(Pinwheel):
    """Decided by its state graph alone. The tuned solver starts from the density bound under test."""

    problem_name = "pinwheel"

    def decide(self) -> Decision:
        moves = StateGraph([(period, 1) for period in self.periods], 1).find_cycle()
        if moves is None:
            return Decision(Answer.NO, method="a search of all states")
        return Decision(Answer.YES, tuple(chain.from_iterable(moves)), method="a cycle of states")


def _short_periods(size: int) -> Iterator[SearchedPinwheel]:
    """All `size` periods up to 8, in sorted order only."""
    return map(SearchedPinwheel, combinations_with_replacement(range(1, 9), size) if size else ())


_INSTANCES = InstanceOf(SearchedPinwheel, max_size=5, instances=_short_periods)


@lemma(source=_INSTANCES, given=lambda source: density(source) >= 1)
def density_below_one(source: Pinwheel) -> HasAnswer:
    """A density of 1 or more has no schedule"""
    return HasAnswer(source, "no")


@lemma(source=_INSTANCES, given=lambda source: density(source) > 1)
def density_at_most_one(source: Pinwheel) -> HasAnswer:
    """A density above 1 has no schedule"""
    return HasAnswer(source, "no")


def _dense(size: int) -> Iterator[SearchedPinwheel]:
    """All `size` periods up to 12 of density 1, in sorted order only."""
    lists = map(SearchedPinwheel, combinations_with_replacement(range(1, 13), size))
    return (instance for instance in lists if density(instance) == 1)


@lemma(source=InstanceOf(SearchedPinwheel, max_size=5, instances=_dense))
def dense_schedules_are_exact(source: Pinwheel) -> bool:
    """At density 1, no cycle of the state graph, of any length, runs a job before its period is up"""
    import networkx

    states, graph = StateGraph([(period, 1) for period in source.periods], 1), networkx.DiGraph()
    waiting, early = [states.start], []
    for state in waiting:
        for job, slack in enumerate(states.counters(state)):
            if (following := states.after(state, (job,))) is not None:
                waiting += [following] * (following not in graph and following != states.start)
                graph.add_edge(state, following)
                early += [(state, following)] * (slack > 0)
    part = {state: i for i, members in enumerate(networkx.strongly_connected_components(graph)) for state in members}
    return all(part[state] != part[following] for state, following in early)


claims = [
    Claim(
        "density-bound",
        "A pinwheel instance can be scheduled only if its density is less than one.",
        published=[density_below_one],
        repaired=[density_at_most_one],
        finding="misprint",
        summary="less than 1, for at most 1",
        note="Section 3 says less than one. Its next sentence, and the introduction, have the right bound.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "density-one",
        "At a density of exactly 1, every period must be met exactly.",
        published=[dense_schedules_are_exact],
        expected="verified",
    ),
]
