"""Saying so where a pass rests on little: a field that stayed small, or few instances with one of the answers."""

from collections.abc import Mapping, Sized

from certify.checking.far.cases import Case
from certify.checking.tally import Counts
from certify.core.fields.declaration import kinds_of
from certify.core.fields.graphs import Edges
from certify.core.fields.kind import REQUIRED, joined
from certify.core.fields.numbers import Whole
from certify.core.jsonform import fields_of
from certify.core.problem import Problem
from certify.core.verdict import Answer

#: Two colour classes, or two rows, hide many a fault.
_TRIVIAL = 2
_FEW = 10


def thin_warnings(settled: list[tuple[Case, Answer]], swept: Counts, bound: int, optimizes: bool) -> list[str]:
    """`settled` are the instances of the search whose answers were compared."""
    if not any(case.size > bound for case, _ in settled):
        return [f"no instance larger than size {bound} could be checked"]
    warnings, answers = [], [Answer.YES] if optimizes else [Answer.YES, Answer.NO]
    extents = {answer: _largest([case.instance for case, its in settled if its == answer]) for answer in answers}
    overall = _largest([case.instance for case, _ in settled])
    if small := _in_words(overall):
        warnings.append(f"the search stayed small in a field: {small}")
    for answer in answers:
        number = swept[answer] + sum(its == answer for _, its in settled)
        kind = "feasible instance" if optimizes else f"{answer}-instance"
        if 0 < number < _FEW:
            warnings.append(f"only {number} {kind}{'s were' if number > 1 else ' was'} among those checked")
        elif small := _in_words({name: n for name, n in extents[answer].items() if overall[name] > _TRIVIAL}):
            warnings.append(f"the search's {kind}s stayed small in a field: {small}")
    return warnings


def _in_words(extents: Mapping[str, int]) -> str:
    return joined([f"{name} reached {extent}" for name, extent in extents.items() if extent <= _TRIVIAL])


def _largest(instances: list[Problem]) -> dict[str, int]:
    largest: dict[str, int] = {}
    for instance in instances:
        for name, extent in _extents(instance).items():
            largest[name] = max(extent, largest.get(name, 0))
    return largest


def _extents(instance: Problem) -> dict[str, int]:
    """The length or the magnitude of each field that can be larger. One with a default is mostly meant to keep it."""
    found, kinds = {}, kinds_of(type(instance))
    for name, value in fields_of(instance).items():
        kind = kinds.get(name)
        if hasattr(type(instance), name) or (kind is not None and kind.default is not REQUIRED):
            continue
        if isinstance(kind, Whole):
            if kind.most is None or kind.least is None or kind.most - kind.least > _TRIVIAL:
                found[f"`{name}`"] = abs(value)
        elif type(value) is int and (kind is None or kind.is_sized):
            found[f"`{name}`"] = abs(value)
        elif isinstance(value, Sized) and (kind is None or kind.is_sized or isinstance(kind, Edges)):
            found[f"the length of `{name}`"] = len(value)
    return found
