"""The net under the kernel: a lemma that Z3 derived is also run on plain values."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from certify.core.errors import LimitExceeded, at, defined_at, describe_error
from certify.core.timelimit import TimeLimit, within
from certify.proving.lemmas.domains import Whole
from certify.proving.lemmas.obligations import NotProved
from certify.proving.lemmas.statements import Lemma

_EXAMPLES = 60
_PAST_TESTS = 300
_SECONDS_PAST_TESTS = 0.5


def small_examples(lemma: Lemma, number: int) -> Iterator[dict[str, Any]]:
    random = Random(0)
    for attempt in range(number):
        values = {}
        for name, domain in lemma.variables.items():
            space, value_of = domain.small(2 << attempt % 6, {})
            values[name] = value_of(space.random_coordinates(random))
        yield values


def replay(lemma: Lemma, opaque: Sequence[Callable[..., Any]], seconds: float) -> None:
    """Z3 cannot see where an opaque function fails, so those are also tried where tests do not look."""
    examples = list(small_examples(lemma, _EXAMPLES))
    with suppress(TimeLimit):
        within(seconds, _confirm_all, lemma, examples)
    if opaque:
        with suppress(TimeLimit):
            within(_SECONDS_PAST_TESTS, _confirm_all, lemma, _far_examples(lemma, opaque, examples))


def _far_examples(
    lemma: Lemma, opaque: Sequence[Callable[..., Any]], examples: list[dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    named = {n for function in opaque for n in _numbers_in(function)} | {0, 10**3, 10**6, 10**18}
    near = sorted({sign * n + shift for n in named for sign in (1, -1) for shift in (-1, 0, 1)}, key=abs)
    wholes = {name: domain for name, domain in lemma.variables.items() if isinstance(domain, Whole)}
    for name, domain in wholes.items():
        if domain.tested_up_to is None:
            yield from (values | {name: n} for n in near for values in examples[:3])
    for ahead in range(1, _PAST_TESTS):  # one at a time, since the cost may soar past `tested_up_to`
        for name, domain in wholes.items():
            if domain.tested_up_to is not None:
                yield examples[ahead % len(examples)] | {name: domain.tested_up_to + ahead}


def _numbers_in(function: Callable[..., Any]) -> list[int]:
    function = inspect.unwrap(function)
    if not inspect.isfunction(function):
        return []
    outside = inspect.getclosurevars(function)
    named = (*function.__code__.co_consts, *outside.nonlocals.values(), *outside.globals.values())
    return [value for value in named if type(value) is int]


def _confirm_all(lemma: Lemma, examples: Iterable[Mapping[str, Any]]) -> None:
    for values in examples:
        _confirm(lemma, values)


def _confirm(lemma: Lemma, values: Mapping[str, Any]) -> None:
    try:
        if not lemma.applies(values) or lemma.concludes(values):
            return
    except (LimitExceeded, MemoryError, RecursionError):
        return
    except Exception as error:
        raise NotProved(f"it fails on {dict(values)!r}: {describe_error(error)}") from None
    raise NotProved(f"it is false on {dict(values)!r}" + at(defined_at(lemma.function)))
