"""The gate to every run on traced values.

`x is True`, `type(x)` and NumPy all behave differently under tracing, and no method of the traced value is
called. So code is traced only if all that it can reach is known to leave a record.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from certify.core.errors import at, describe_line
from certify.symbolic.traced import Untraceable as Untraceable
from certify.symbolic.vetting.reach import Reach
from certify.symbolic.vetting.snapshot import Snapshot

T = TypeVar("T")


class Monitor:
    """Stands for all the user's functions and objects that some runs will use.

    Turn `may_catch` off where one run stands for all values, since it cannot raise for just some.
    `vetted` saves a walk, if it took in all of these.
    """

    def __init__(self, *used: Any, may_catch: bool = True, vetted: Reach | None = None) -> None:
        serves = vetted is not None and vetted.objection is None and all(map(vetted.covers, used))
        self._reach = reach = vetted if vetted is not None and serves else Reach(*used)
        self.has_user_code = reach.has_user_code
        self.objection = reach.objection
        if reach.catches and not may_catch:
            self.objection = "it uses `try`" + at(describe_line(*reach.catches[:2]))

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call `function` on traced arguments. Raises `Untraceable` if the trace may be incomplete."""
        if self.objection:
            raise Untraceable(f"cannot be traced: {self.objection}")
        if self._reach.is_inert or not self.has_user_code:
            return function(*arguments)
        snapshot = Snapshot(self._reach)
        try:
            return function(*arguments)
        finally:
            self._reach.clear_caches()  # no traced value may outlive its run
            if (change := next(snapshot.changes(), None)) is not None:
                snapshot.restore()
                raise Untraceable(f"cannot be traced: it changes {change}")
