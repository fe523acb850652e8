"""Running a definition or a translator on a traced solution: by its source where that can be read."""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from certify.core.errors import describe_error
from certify.core.spaces import Space, Subset
from certify.reading.runtime.run import Run
from certify.symbolic.encoding import allow_for_copied_set, traced_solution
from certify.symbolic.monitor import Monitor
from certify.symbolic.rationals import FractionPath
from certify.symbolic.traced import Path, Untraceable
from certify.symbolic.vetting.reach import Reach

T = TypeVar("T")

#: Calls one of the user's functions on a traced value.
Call = Callable[[Callable[[Any], Any], Any], Any]


class Follower(Monitor):
    """`used` are all the user's functions and objects that the runs involve."""

    def __init__(self, *used: Any, reads: bool = True, vetted: Reach | None = None) -> None:
        super().__init__(*used, vetted=vetted)
        self._reads = reads
        #: Why some of the code is traced as it stands, with the line.
        self.unread = self.objection

    def follow(
        self, trace: Callable[[Any, Call], T], space: Space, point: Sequence[int], path: Path | None = None
    ) -> tuple[Path, T]:
        """What `trace` makes of the solution at a point, and the path on which that holds.

        A caller that needs the path of a run that raises gives the one to use for it.
        """
        path, result = self._run_on(trace, partial(traced_solution, space, point), Path() if path is None else path)
        if isinstance(space, Subset):  # iterating over the whole solution has left just one point on the path anyway
            allow_for_copied_set(space, point, path)
        else:
            _refuse_copied_set(path)
        return path, result

    def follow_on(self, trace: Callable[[Any, Call], T], solution_on: Callable[[Path], Any]) -> tuple[Path, T]:
        """As `follow`, for the traced solution that `solution_on` makes."""
        path, result = self._run_on(trace, solution_on, FractionPath())
        _refuse_copied_set(path)
        return path, result

    def _run_on(
        self, trace: Callable[[Any, Call], T], solution_on: Callable[[Path], Any], path: Path
    ) -> tuple[Path, T]:
        refusal = None
        if self._reads and self.objection is None:
            run = Run()
            try:
                result = self.run(trace, solution_on(run), run.output)
                run.confirm()
                self.unread = self.unread or run.unread
                return run, result
            except Exception as error:
                refusal = str(error) if isinstance(error, Untraceable) else describe_error(error)
        result = self.run(trace, solution_on(path), operator.call)
        if refusal is not None:  # otherwise the code really raises at this point
            self._reads, self.unread = False, refusal
        return path, result


def _refuse_copied_set(path: Path) -> None:
    if path.may_have_copied_a_set:
        raise Untraceable("cannot be traced: it may depend on the order of a copy of a set")
