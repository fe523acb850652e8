"""Running Hypothesis from inside a library: seeded, silent, and leaving no files behind."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

_swapping = threading.Lock()
#: A thread's id for each run that is under way, and Hypothesis's own function while there are any.
_runs: list[int] = []
_originals: list[Callable[[], Any]] = []


class _Falsified(Exception):
    pass


class _Stop(BaseException):
    """Leaves Hypothesis without its trying to shrink anything."""


def draw_and_shrink(strategy: Any, fails: Callable[[Any], bool], examples: int, seed: int, seconds: float) -> bool:
    """Call `fails` on drawn examples, and on ever simpler ones once it returns True.

    The caller keeps what it needs from those calls. Returns False if time ran out first.
    """
    with _isolated():  # also while `given` is applied, which is when it looks for a test around it
        return _run(strategy, fails, examples, seed, seconds)


def _run(strategy: Any, fails: Callable[[Any], bool], examples: int, seed: int, seconds: float) -> bool:
    import hypothesis
    from hypothesis.errors import Flaky, Unsatisfiable

    end = time.monotonic() + seconds
    errors: list[Exception] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def attempt(example: Any) -> None:
        if time.monotonic() > end:
            raise _Stop
        try:
            failed = fails(example)
        except Exception as error:
            if type(error).__module__.startswith("hypothesis"):
                raise
            errors.append(error)
            raise _Stop from None
        if failed:
            raise _Falsified

    try:
        attempt()
    except (_Falsified, Flaky, Unsatisfiable):
        return True
    except _Stop:
        if errors:
            raise errors[0] from errors[0].__cause__
        return False
    return True


@contextmanager
def _isolated() -> Iterator[None]:
    """Keep a run independent of its surroundings. Inside a user's own Hypothesis test it would be refused as nested."""
    from hypothesis import control

    context = getattr(control, "_current_build_context", None)
    with _without_local_constants(), context.with_value(None) if context else nullcontext():
        yield


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis mixes in constants from whichever local modules are imported, and caches them in the working folder.

    There is no setting for this, so one of its internals is swapped from the start of the first run to the end of the
    last. Other threads get what they would without it.
    """
    from hypothesis.internal.conjecture import providers

    names = vars(providers)
    if not {"_get_local_constants", "CONSTANTS_CACHE", "Constants"} <= names.keys():
        yield
        return
    cache = names["CONSTANTS_CACHE"].cache  # each thread has its own
    with _swapping:
        if not _runs:
            _originals[:] = [names["_get_local_constants"]]
            names["_get_local_constants"] = lambda: (
                names["Constants"]() if threading.get_ident() in _runs else _originals[0]()
            )
        _runs.append(threading.get_ident())
    try:
        cache.clear()
        yield
    finally:
        with _swapping:
            _runs.remove(threading.get_ident())
            if not _runs:
                names["_get_local_constants"] = _originals[0]
        cache.clear()
