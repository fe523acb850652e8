"""Problems under the deferred annotations of newer Pythons."""

import sys
from dataclasses import dataclass
from fractions import Fraction

import pytest

import certify
from certify.formats.python_files import load_module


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


MODULE = """
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING
import certify
from certify.formats.python_files import load_module
from certify import fields
if TYPE_CHECKING:
    from collections.abc import Sequence

def total(sizes: Sequence[int], chosen: Sequence[int]) -> Sequence:
    return sum(size for i, size in enumerate(sizes) if i in chosen)

@dataclass(frozen=True)
class Half(certify.Problem):
    sizes: Sequence[int] = fields.numbers(1)

    def candidates(self) -> Sequence:
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen: Sequence[int]) -> Sequence:
        return 2 * total(self.sizes, chosen) == sum(self.sizes)

@dataclass(frozen=True)
class Share(certify.Problem):
    parts: Sequence[int]
    share: Fraction

@certify.reduction(Half, Half)
def same(source: Sequence, extra: Sequence[int] = ()) -> Sequence:
    def keep(chosen: Sequence[int]) -> Sequence[int]:
        return chosen
    return certify.Certificate(Half(source.sizes), keep, keep)

@certify.lemma(n=certify.Whole(0))
def grows(n: Sequence) -> Sequence:
    return n * n >= n
"""


def test_annotations_may_name_what_only_a_type_checker_imports(tmp_path):
    file = tmp_path / "deferred.py"
    file.write_text("from __future__ import annotations" * (sys.version_info < (3, 14)) + MODULE)
    module, small = load_module(str(file)), {"max_size": 1, "examples": 0}
    assert certify.check(module.same, **small, jobs=2, resume=tmp_path / "sweep.json").verdict == "verified"
    assert certify.prove(module.same, **small).verdict == "proved"
    assert certify.solve(module.Half((2,) * 41)).answer == "no"  # too many to try, so the code is read
    assert certify.check_lemma(module.grows, examples=0)
    share = module.Share((1,), Fraction(1, 3))
    assert module.Share.from_json(share.to_json()) == share
