"""Problems under the deferred annotations of newer Pythons."""

import sys
from dataclasses import dataclass

import pytest

import certify


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_a_field_may_name_a_class_that_comes_later():
    @dataclass(frozen=True)
    class Early(certify.Problem):
        parts: tuple[Later, ...]  # noqa: F821

        def candidates(self):
            return certify.Subset(())

        def accepts(self, chosen):
            return not self.parts

    certify.reduction(Early, Early)(lambda source: source)

    class Later: ...

    assert certify.solve(Early((Later(),))).answer == "no"
