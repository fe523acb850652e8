"""Instances that keep a solver busy."""

from itertools import combinations

from certify.problems import Satisfiability


def pigeons(holes):
    """One pigeon more than there are holes."""
    rows = [range(1 + pigeon * holes, 1 + (pigeon + 1) * holes) for pigeon in range(holes + 1)]
    apart = [(-a, -b) for hole in zip(*rows, strict=True) for a, b in combinations(hole, 2)]
    return Satisfiability(holes * (holes + 1), [*map(tuple, rows), *apart])
