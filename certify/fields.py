"""Declare what a problem's fields are, and certify checks, lists and draws its instances.

    @dataclass(frozen=True)
    class Cover(certify.Problem):
        vertices: tuple = fields.labels()
        edges: tuple = fields.pairs("vertices")
        k: int = fields.whole(0)

A field may name earlier ones. `default` is the field's default. `listed` gives the values that a
sweep tries, or is a function of earlier fields and `size` that does; it never changes what is an instance.
"""

from certify.core.fields.declaration import declared_kinds
from certify.core.fields.declare import (
    classes,
    clauses,
    count,
    flag,
    fraction,
    graph,
    index,
    labels,
    list_of,
    matrix,
    numbers,
    one_of,
    optional,
    pairs,
    record,
    records,
    sets,
    subset,
    weighted_pairs,
    weights,
    whole,
)

__all__ = [
    "classes",
    "clauses",
    "count",
    "declared_kinds",
    "flag",
    "fraction",
    "graph",
    "index",
    "labels",
    "list_of",
    "matrix",
    "numbers",
    "one_of",
    "optional",
    "pairs",
    "record",
    "records",
    "sets",
    "subset",
    "weighted_pairs",
    "weights",
    "whole",
]
