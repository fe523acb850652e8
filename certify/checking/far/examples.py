"""Running Hypothesis from inside a library: seeded, silent, and leaving no files behind."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


class _Falsified(Exception):
    pass


class _Stop(BaseException):
    """Leaves Hypothesis without its trying to shrink anything."""


def draw_and_shrink(strategy: Any, fails: Callable[[Any], bool], examples: int, seed: int, seconds: float) -> bool:
    """Call `fails` on drawn examples, and on ever simpler ones once it returns True.

    The caller keeps what it needs from those calls. Returns False if time ran out first.
    """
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
        with _isolated():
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
    """Keep a run independent of its surroundings.

    Hypothesis mixes in constants from whichever local modules are imported, and caches them in the
    working folder. There is no setting for this, so two of its internals are swapped where they exist.
    A run inside a user's own Hypothesis test would also be refused as nested.
    """
    from unittest.mock import patch

    from hypothesis import control
    from hypothesis.internal.conjecture import providers

    with ExitStack() as stack:
        if all(hasattr(providers, name) for name in ("_get_local_constants", "CONSTANTS_CACHE", "Constants")):
            cache = type(providers.CONSTANTS_CACHE)(1024)
            stack.enter_context(patch.object(providers, "_get_local_constants", vars(providers)["Constants"]))
            stack.enter_context(patch.object(providers, "CONSTANTS_CACHE", cache))
        if hasattr(control, "_current_build_context"):
            stack.enter_context(control._current_build_context.with_value(None))
        yield
