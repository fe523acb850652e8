"""Built-in problems list what the first release listed, in the same order: checkpoints record it."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass
from itertools import islice

import pytest

from certify import InvalidInstance, fields
from certify.checking.family import Family
from certify.checking.fixed_fields import with_fixed_fields
from certify.core.reduction import reduction
from certify.problems import (
    Coloring,
    HamiltonianPath,
    MaxCut,
    Partition,
    SteinerTree,
    SubsetSum,
    VertexCover,
    all_problems,
)

# From version 0.1.0: for each problem, the sizes below the first number, and the digest that `digest` gave.
RELEASED = {
    "3-sat": (5, "dac7fb9344ab9079"),
    "binary-partial-coding": (4, "7c702edfb5ad705c"),
    "clique": (5, "1440e43319c96636"),
    "clique-cover": (5, "23f9175fdd0396db"),
    "coloring": (5, "8f3cf5b75249c304"),
    "coprime-jobs": (5, "bb54435e8ce43287"),
    "directed-hamiltonian-circuit": (4, "c879fe962ee4e22d"),
    "dominating-set": (5, "73d0ee16b77bbff5"),
    "exact-cover": (6, "a36c608a074d365c"),
    "exact-hitting-set": (6, "87d37c1724e8cddf"),
    "feedback-arc-set": (4, "92f75d69b8d5e8fe"),
    "feedback-vertex-set": (4, "0a400205f93a82f3"),
    "hamiltonian-circuit": (5, "218ffc1cc8ecc18b"),
    "hamiltonian-path": (5, "5fcc71cfda5fd578"),
    "hitting-set": (6, "19053324fdec1bd2"),
    "independent-set": (5, "4899062311f22ed5"),
    "integer-programming": (4, "9997b85bdf870a51"),
    "job-sequencing": (3, "b5104642c83a56c2"),
    "knapsack": (3, "d15813cd98fb52ce"),
    "max-cut": (4, "906d183683cc127d"),
    "not-all-equal-sat": (5, "4a82568612478395"),
    "partial-coding": (4, "4a6d055bbfca4300"),
    "partition": (5, "2a9093552f098fc7"),
    "pinwheel": (4, "e5fb65317de7fc4a"),
    "qubo": (3, "2cbe24ebe6afd771"),
    "sat": (5, "ae02a1e8c4f06c56"),
    "sequencing-within-intervals": (3, "3ea7d78d379c00f3"),
    "set-cover": (6, "796fb4e82250dde2"),
    "set-packing": (6, "aca1a158e4c4d2d7"),
    "stacker-crane": (4, "d752f4fbdfc87c66"),
    "steiner-tree": (4, "32bb463557ad9100"),
    "subset-product": (4, "aa2194fa21960684"),
    "subset-sum": (4, "d7f95fea0effb46e"),
    "three-dimensional-matching": (3, "b080f61ff4c5d4f2"),
    "vertex-cover": (5, "a50c5a0f1c03784e"),
    "windows": (4, "76b736b846fa66ed"),
}


def digest(problem, sizes):
    found = hashlib.sha256()
    for size in range(sizes):
        for place, instance in enumerate(islice(problem.instances(size), 3000)):
            described = [instance.to_json(), instance.measures()] if place % 20 == 0 else None
            found.update(json.dumps([repr(instance), described]).encode())
    return found.hexdigest()[:16]


def family(problem, **fixed):
    same = reduction(problem, problem)(lambda instance: instance)
    return Family.of(with_fixed_fields(same, fixed) if fixed else same, 10)


@pytest.mark.parametrize("name", RELEASED)
def test_the_listing_is_that_of_the_release(name):
    sizes, expected = RELEASED[name]
    assert digest(all_problems()[name], sizes) == expected


@pytest.mark.parametrize("problem", all_problems().values(), ids=all_problems())
def test_every_field_is_declared_and_is_named_in_the_reports_line(problem):
    kinds, line = fields.declared_kinds(problem), family(problem).description
    assert list(kinds) == [field.name for field in dataclasses.fields(problem)]
    assert all(name in line for name in kinds)


def test_the_line_speaks_only_of_what_is_listed():
    assert family(HamiltonianPath).description == (
        "Instances of size n: all with n vertices; edges: any set of unordered pairs of vertices, without loops."
    )
    assert family(VertexCover).description.endswith("; k: 0 to n + 1.")
    assert family(Coloring).description.endswith("; colors: 0 to n.")


def test_class_variables_of_a_subclass_still_shape_its_fields():
    @dataclass(frozen=True)
    class Route(HamiltonianPath):
        stops: int
        directed = True
        threshold_field = "stops"

    class PositiveTree(SteinerTree):
        least_weight = 1

    assert Route(2, [(1, 0)], 1).edges == ((1, 0),)
    assert Route.instance_count(2) == len(list(Route.instances(2))) == 4 * 4
    assert "of ordered pairs" in family(Route).description
    assert "stops: 0 to n + 1" in family(Route).description
    with pytest.raises(InvalidInstance, match="stops must be at least 0"):
        Route(2, [], -1)
    with pytest.raises(InvalidInstance, match="at least 1"):
        PositiveTree(2, [(0, 1, 0)], [], 0)


def test_a_plain_subclass_chooses_when_its_fields_are_checked():
    @dataclass(frozen=True)
    class FromText(Partition):
        def __post_init__(self):
            object.__setattr__(self, "sizes", [int(digit) for digit in self.sizes])
            super().__post_init__()

    assert FromText("12").sizes == (1, 2)
    assert fields.declared_kinds(FromText) is None


def test_a_subclass_gains_no_attribute_that_its_checkpoints_would_notice():
    class Mine(VertexCover):
        pass

    assert [name for name in vars(Mine) if not name.startswith("__")] == ["problem_name"]


def test_a_subclass_with_another_field_does_not_inherit_a_count_without_it():
    @dataclass(frozen=True)
    class Signed(SubsetSum):
        negated: bool = fields.flag()

    assert family(Signed).counter(2) == len(list(Signed.instances(2))) == 2 * SubsetSum.instance_count(2)


@pytest.mark.parametrize(("problem", "field", "size"), [(Coloring, "colors", 5), (MaxCut, "threshold", 4)])
def test_the_count_with_a_fixed_field_is_exact_or_absent(problem, field, size):
    listed = family(problem, **{field: 2})
    assert listed.counter(size) in (None, sum(1 for _ in listed.instances(size)))
    assert listed.counter(2) == sum(1 for _ in listed.instances(2))
