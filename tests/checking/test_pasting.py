"""The lines of a failure run where the user's own names are in scope."""

import pytest

from certify import Certificate, check, reduction
from certify.problems import Partition


def shifted(by):
    @reduction(Partition, Partition)
    def construct(source):
        return Certificate(source, forward=lambda chosen: {i + by for i in chosen})

    return construct


by_one = shifted(1)
nameless = reduction(Partition, Partition)(lambda source: Certificate(source, forward=lambda chosen: set()))
keep = reduction(Partition, Partition)(lambda source: Certificate(source, forward=lambda chosen: chosen))


@pytest.mark.parametrize("call", ["by_one", "shifted(by=2)", "nameless", "(keep >> by_one)"])
def test_a_reduction_is_called_what_its_user_can_call_it(call):
    (failure,) = check(eval(call), instances=[Partition((1, 3, 2))]).failures
    scope = dict(globals())
    exec(failure.as_python(), scope)
    assert (failure.call, scope["image"]) == (call, failure.image)
