"""A constructor has run before `accepts` does, so it is vetted only where it can run again."""

import dataclasses
from dataclasses import dataclass

import networkx as nx
import pytest

import certify
from certify import fields
from certify.problems import Coloring
from certify.solving.analysis import Analysis
from certify.solving.counting import count_solutions
from certify.symbolic.vetting.reach import Reach

PATH = [(v, v + 1) for v in range(19)]


@dataclass(frozen=True)
class Planar(Coloring):
    def __post_init__(self):
        super().__post_init__()
        if not nx.is_planar(self.to_networkx()):
            raise ValueError("not planar")


@dataclass(frozen=True)
class Declared(certify.Problem):
    vertices: tuple = fields.labels()

    def __post_init__(self):
        object.__setattr__(self, "is_forest", nx.is_forest)
        object.__setattr__(self, "order", len(nx.path_graph(self.vertices)))

    @classmethod
    def on(cls, vertices):
        return cls(vertices)


class Extended(Planar):
    def accepts(self, colors):
        return super().accepts(colors) and colors[0] == 0


class Rebuilding(Planar):
    def accepts(self, colors):
        return __class__(2, [(colors[0], 1)], 2).colors == 2


def test_a_library_call_in_post_init_leaves_accepts_readable():
    @certify.reduction(Coloring, Planar)
    def identity(graph):
        return certify.Certificate(Planar(graph.vertices, graph.edges, graph.colors), lambda c: c, lambda c: c)

    report = certify.check(identity, instances=[Coloring(20, PATH, 3)])
    assert (report.verdict, list(report.warnings)) == ("verified", [])
    assert Reach(Extended(20, PATH, 3).accepts).objection is None


@pytest.mark.parametrize("instance", [Planar(20, PATH, 3), Declared(3)])
def test_a_constructor_that_can_run_again_is_vetted(instance):
    kind = type(instance)
    assert Reach(lambda chosen: len(instance.vertices)).objection is None
    for translate in (
        lambda chosen: kind(chosen),
        lambda chosen: dataclasses.replace(instance, vertices=chosen),
        lambda chosen: instance.__post_init__(),
        lambda chosen: instance.__init__(chosen),
        lambda chosen: instance.ladder(),
        lambda chosen: instance.from_json(chosen),
    ):
        assert "networkx" in Reach(translate).objection


def test_so_is_one_that_is_reached_through_a_method():
    instance = Declared(3)
    assert "networkx" in Reach(lambda chosen: instance.on(chosen)).objection
    assert "networkx" in Reach(Rebuilding(20, PATH, 3).accepts).objection


def test_what_a_constructor_stores_is_vetted():
    instance = Declared(3)
    assert Reach(lambda chosen: instance.order).objection is None
    assert "networkx" in Reach(lambda chosen: instance.is_forest(chosen)).objection


def test_a_frozen_class_with_checks_of_its_own_is_not_taken_for_a_plain_value():
    @dataclass(frozen=True)
    class Noted:
        log: list

        def __post_init__(self):
            self.log.append(1)

    class Counted(certify.Problem):
        def candidates(self):
            return certify.Subset(range(8))

        def accepts(self, chosen):
            log = []
            for label in range(8):
                if label in chosen:
                    Noted(log)
            return len(log) == 3

    assert count_solutions(Analysis(Counted()), None).number == 56
