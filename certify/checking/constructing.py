"""Running a construction so that it cannot change its source, and noticing if it has state."""

import copy
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from types import FrameType
from typing import Any, TypeVar

from certify.checking.state import Watch
from certify.core.errors import at, defined_at, describe_line, is_generated
from certify.core.jsonform import comparable, encode, fields_of
from certify.core.problem import Problem
from certify.core.reduction import Certificate, Reduction
from certify.core.timelimit import within
from certify.symbolic.vetting.inspection import attributes_of, file_owner, has_flat_attributes
from certify.symbolic.vetting.reach import Reach

T = TypeVar("T")

#: The warning under this key lowers the verdict.
STATE = "state"
_EDIT = "edited source"
_ALWAYS_RERUN = 64


def warn_of_state(warnings: dict[str, str], subject: str, finding: str) -> None:
    warnings.setdefault(STATE, f"{subject} may give another result on another call: {finding}")


class Constructor:
    """`seconds` limits each run of the construction."""

    def __init__(self, reduction: Reduction, seconds: float) -> None:
        self._reduction, self._seconds = reduction, seconds
        functions = [part for step in (reduction, *reduction.steps) for part in (step.construct, step.precondition)]
        self.is_built_in = not Reach(*functions).has_user_code
        self._watch = Watch(Reach(*functions, reduction.source, reduction.target))
        self._place = at(defined_at(reduction.steps[0].construct))
        self._doubts = 0
        source = reduction.source
        self._has_caches = source.__eq__ is not object.__eq__ and any(
            type(member) is cached_property for base in source.__mro__ for member in vars(base).values()
        )

    def build(self, source: Problem, seed: int, warnings: dict[str, str], has_flat_fields: bool) -> Certificate:
        if self.is_built_in or (has_flat_fields and self._watch.reach.is_inert):
            return self._run(source, seed)
        self._watch.hidden_change()
        certificate = self.again(source, seed, warnings)
        if STATE not in warnings and (finding := self._state(source, seed, certificate)):
            warn_of_state(warnings, "the construction", finding)
        return certificate

    def unseen(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function, and then undo what it did to the state that the construction can reach."""
        return function(*arguments) if self.is_built_in else self._watch.from_the_start(lambda: function(*arguments))

    def _run(self, source: Problem, seed: int) -> Certificate:
        return within(self._seconds, self._reduction, source, seed)

    def again(self, source: Problem, seed: int, warnings: dict[str, str]) -> Certificate:
        """A new certificate. The source is as it was afterwards."""
        saved = dict(attributes_of(source))
        watch = None if has_flat_attributes(source) else Watch(Reach.of_data(source))
        if watch is None or not watch.reach.unknown:  # then any edit can be undone
            try:
                # What the construction does to the value of a cached property must not last either.
                certificate = self._run(copy.copy(source) if self._has_caches else source, seed)
            finally:
                is_edited = _undo_edits(source, saved, watch)
            if not is_edited:
                return certificate
        given = _deep_copy(source)
        watch = Watch(Reach.of_data(given))
        certificate = self._run(given, seed)
        if _EDIT not in warnings and (watch.change() or watch.hidden_change()):
            place = self._line_of_edit(source, seed) or self._place
            warnings[_EDIT] = f"the construction changes its source in place, so it was run on a copy{place}"
        return certificate

    def _line_of_edit(self, source: Problem, seed: int) -> str:
        given = _deep_copy(source)
        watch, lines, found = Watch(Reach.of_data(given)), [("", 0)], list[str]()

        def on_event(frame: FrameType, event: str, argument: Any) -> Callable[..., Any] | None:
            if not found and (watch.change() or watch.hidden_change()):
                found.append(at(describe_line(*lines[-1])))
            if found or file_owner(frame.f_code.co_filename) != "user" or is_generated(frame.f_code):
                return None
            lines[-1] = (frame.f_code.co_filename, frame.f_lineno)
            return on_event

        def run() -> None:
            earlier = sys.gettrace()
            sys.settrace(on_event)
            try:
                self._reduction(given, seed)
            finally:
                sys.settrace(earlier)

        with suppress(Exception):
            within(min(self._seconds, 1), run)
        return found[0] if found and lines[-1][0] else ""

    def _state(self, source: Problem, seed: int, certificate: Certificate) -> str | None:
        watch = self._watch
        if finding := watch.unseeded():
            return finding
        change, has_drawn = watch.change(), watch.hidden_change()
        if change is not None and not change.is_growth:
            return f"it changes {change}"
        if change is None and not has_drawn and not watch.may_vary:
            return None
        self._doubts += 1
        if not has_drawn and self._doubts > _ALWAYS_RERUN and self._doubts.bit_count() > 1:
            return None
        others = []
        with suppress(Exception):
            if change is not None:  # what a cache holds may have been changed in place
                others.append(self.again(source, seed, {}).target)
            others.append(watch.from_the_start(lambda: self.again(source, seed, {})).target)
        if has_drawn and watch.hidden_change():  # one that seeds the generator first leaves it as before
            return f"it draws from {has_drawn}"
        if len(others) < 1 + bool(change) or not all(_is_same(other, certificate.target) for other in others):
            return f"it changes {change}" if change else f"two runs gave different targets{self._place}"
        return None


def _undo_edits(source: Problem, saved: dict[str, Any], watch: Watch | None) -> bool:
    if watch is not None:
        is_edited = watch.change() is not None
        watch.snapshot.restore()
        return is_edited
    now = attributes_of(source)
    edited = [name for name, value in saved.items() if now.get(name, saved) is not value]
    for name in edited:
        object.__setattr__(source, name, saved[name])
    return bool(edited)


def _deep_copy(source: Problem) -> Problem:
    """A label that equals only itself stays itself."""
    try:
        labels = getattr(source.candidates(), "labels", ())
    except Exception:  # deciding the source will say what is wrong
        labels = ()
    return copy.deepcopy(source, {id(label): label for label in labels})


def _is_same(first: Problem, second: Problem) -> bool:
    a, b = fields_of(first), fields_of(second)
    return bool(comparable(a) == comparable(b) or encode(a) == encode(b))
