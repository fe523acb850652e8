"""CERTIFY_TEST_PROGRAMS sets how many programs are generated."""

import os
from collections import Counter

import pytest

from tests.programs.routes import Program

BATCHES = 4
PROGRAMS = int(os.environ.get("CERTIFY_TEST_PROGRAMS", 240))


@pytest.mark.parametrize("batch", range(BATCHES))
def test_each_route_agrees_with_brute_force(batch):
    seen = sum((Program(seed).check() for seed in range(batch, PROGRAMS, BATCHES)), Counter())
    print(dict(seen))
    routes = ("read without a fork", "traced", "refused", "backtracked", "decided by table", "decided by Z3")
    assert all(seen[route] for route in (*routes, "verified", "refuted")), seen
