"""Noticing code whose result may depend on more than its input: what was checked of it then holds for no other call."""

import random
import sys
from collections.abc import Callable
from typing import Any

from certify.core.errors import at, describe_line
from certify.core.library_values import is_array
from certify.symbolic.vetting.reach import Place, Reach
from certify.symbolic.vetting.snapshot import Change, Snapshot

#: What can give another value each time, with no state that could be seen.
_ENTROPY = ("random", "_random", "numpy.random", "secrets", "uuid", "posix", "nt", "time", "datetime")


class Watch:
    """Over all that some functions can reach, from the moment that it is made."""

    def __init__(self, reach: Reach) -> None:
        self.reach = reach
        self.snapshot = Snapshot(reach)
        self._hidden = self._hidden_states()
        #: Whether only a second run can show that the code gives the same result again.
        self.may_vary = bool(reach.unknown) and any(
            _module_of(value).startswith(_ENTROPY) for value, _ in reach.unknown
        )

    def _hidden_states(self) -> list[tuple[Any, Place]]:
        """Those of arrays and random generators. A library may draw from a global one."""
        if not self.reach.unknown:
            return []
        states = [(_state_of(getattr(value, "__self__", value)), place) for value, place in self.reach.unknown]
        numpy_random = sys.modules.get("numpy.random")
        drawing = (place for value, place in self.reach.unknown if "random" in _module_of(value))
        place = next(drawing, self.reach.unknown[0][1])
        return [*states, ((random.getstate(), numpy_random and _state_of(numpy_random.mtrand._rand)), place)]

    def unseeded(self) -> str | None:
        place = self.reach.unseeded
        return place and f"it makes a random generator without a seed{at(describe_line(*place[:2]))}"

    def hidden_change(self) -> Change | None:
        """Since this was last asked."""
        before, self._hidden = self._hidden, self._hidden_states()
        return next(
            (Change(place) for (old, _), (new, place) in zip(before, self._hidden, strict=True) if old != new), None
        )

    def change(self) -> Change | None:
        """The gravest since the start. An iterator counts, since it cannot be looked at without using it up."""
        if self.reach.iterators:
            return Change(self.reach.iterators[0][1])
        cache = self.reach.exposed_cache()
        mildest = cache and Change(cache, is_growth=True)
        return min(self.snapshot.changes(), key=lambda change: change.is_growth, default=mildest)

    def from_the_start(self, function: Callable[[], Any]) -> Any:
        """Call a function with every cache as it first was."""
        latest = Snapshot(self.reach)
        self.snapshot.restore()
        if self.reach.exposed_cache():
            self.reach.clear_caches()
        try:
            return function()
        finally:
            latest.restore()


def _module_of(value: Any) -> str:
    owner = getattr(value, "__self__", None)
    subject = value if owner is None or isinstance(owner, type(sys)) else owner
    module = getattr(subject, "__module__", None) or type(subject).__module__
    return f"{module}" if isinstance(module, str) and module.partition(".")[0] in (*_ENTROPY, "numpy") else ""


def _state_of(value: Any) -> Any:
    if isinstance(value, random.Random) and not isinstance(value, random.SystemRandom):
        return value.getstate()
    if is_array(value) or type(value) is bytearray:
        return bytes(value) if type(value) is bytearray else value.tobytes()
    if type(value).__module__.startswith("numpy.random"):
        state = getattr(getattr(value, "bit_generator", getattr(value, "_bit_generator", None)), "state", {})
        inner = state.get("state", {})
        return [part.tobytes() if is_array(part) else part for part in inner.values()], state.get("has_uint32")
    return None
