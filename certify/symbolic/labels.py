"""A traced label: one of a fixed list of values, chosen by a term; and functions taken over every choice."""

import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import product
from math import prod
from typing import Any, NamedTuple

from certify.symbolic import terms
from certify.symbolic.logic import equal, truth_term
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Symbolic, Traced, int_term, path_in, pinned, plain, traced
from certify.symbolic.vetting.inspection import are_alike, is_flat

MAX_CASES = 4096
_MISSING = object()
_INEXACT = (float, complex, Decimal)
_COPYING = ("__copy__", "__deepcopy__", "__reduce_ex__")


class Choice(NamedTuple):
    """`options[term]`, which is now `options[position]`."""

    options: Sequence[Any]
    position: int
    term: Expr
    path: Path

    def where(self, test: Callable[[Any], Any]) -> Expr:
        """The condition under which the label passes a test, which may return a traced Boolean."""
        outcomes = [test(option) for option in self.options]
        if all(outcome is True for outcome in outcomes):
            return True
        return terms.or_(
            terms.and_((terms.eq(self.term, i), truth_term(outcome)))
            for i, outcome in enumerate(outcomes)
            if outcome is not False
        )


class Case(NamedTuple):
    """A plain value, the condition under which a traced one has it, and whether it has it now."""

    value: Any
    condition: Expr
    is_present: bool


def select(options: Sequence[Any], position: int, index: Expr, path: Path) -> Any:
    """`options[index]`, where `index` is within range and is now `position`."""
    if not isinstance(index, Term):
        return options[position]
    kinds = set(map(type, options))
    if kinds == {bool}:
        return traced(options[position], terms.or_(terms.eq(index, i) for i, o in enumerate(options) if o), path)
    if kinds == {int}:
        if all(option - i == options[0] for i, option in enumerate(options)):
            return traced(options[position], terms.add(index, options[0]), path)
        term: Expr = options[-1]
        for i in reversed(range(len(options) - 1)):
            term = terms.ite(terms.eq(index, i), options[i], term)
        return traced(options[position], term, path)
    if path_in(tuple(options)) is not None:
        if path.merges and (cases := _cases_of_each(options, position, index)):
            return one_of(cases, path)
        found = options[-1]
        for i in reversed(range(len(options) - 1)):
            found = if_then_else(traced(i == position, terms.eq(index, i), path), options[i], found)
        return found
    label = TracedLabel(Choice(tuple(options), position, index, path))
    # No object can stand in for None under `is`, for a function, or for NaN, which containers find by identity.
    has_nan = not kinds.isdisjoint(_INEXACT) and any(option != option for option in options)
    return pinned(label) if has_nan or type(None) in kinds or any(map(callable, options)) else label


def _cases_of_each(options: Sequence[Any], position: int, index: Term) -> list[Case] | None:
    """For options of mixed shapes. Merged two at a time, their repeated values would pile up."""
    shapes = {
        len(option) if type(option) is tuple else type(option) in (int, bool, Traced) or None for option in options
    }
    if len(shapes) == 1 and None not in shapes:
        return None
    found = []
    for i, option in enumerate(options):
        if (cases := cases_of(option)) is None:
            return None
        is_here = terms.eq(index, i)
        found += [Case(c.value, terms.and_((is_here, c.condition)), c.is_present and i == position) for c in cases]
    return found


def if_then_else(condition: Any, then: Any, otherwise: Any, /) -> Any:
    """`then if condition else otherwise`. Both are computed first."""
    if type(condition) is not Traced:
        return then if condition else otherwise
    truth, path = truth_term(condition), condition.path
    a, b = int_term(then), int_term(otherwise)
    if a is not None and b is not None and type(plain(then)) is type(plain(otherwise)):
        value = plain(then) if condition.value else plain(otherwise)
        if type(value) is bool:
            a, b = terms.as_bool(a), terms.as_bool(b)
        return traced(value, terms.ite(truth, a, b), path)
    if type(then) is tuple and type(otherwise) is tuple and len(then) == len(otherwise):
        return tuple(if_then_else(condition, x, y) for x, y in zip(then, otherwise, strict=True))
    first, second = _as_choice(then, path), _as_choice(otherwise, path)
    if first is None or second is None:
        return then if condition else otherwise
    if first.options is second.options:
        position = first.position if condition.value else second.position
        return select(first.options, position, terms.ite(truth, first.term, second.term), path)
    position = first.position if condition.value else len(first.options) + second.position
    index = terms.ite(truth, first.term, terms.add(second.term, len(first.options)))
    return select([*first.options, *second.options], position, index, path)


def _as_choice(value: Any, path: Path) -> Choice | None:
    if type(value) is TracedLabel:
        return choice_of(value)
    cases = cases_of(value)
    return None if cases is None else _choice_among(cases, path)


def _choice_among(cases: Sequence[Case], path: Path) -> Choice:
    """The last case also stands wherever none holds."""
    index: Expr = len(cases) - 1
    for i in reversed(range(len(cases) - 1)):
        index = terms.ite(cases[i].condition, i, index)
    position = next((i for i, case in enumerate(cases) if case.is_present), len(cases) - 1)
    return Choice([case.value for case in cases], position, index, path)


def cases_of(value: Any) -> list[Case] | None:
    """Every plain value that a traced one can have, or None if they are too many. The conditions exclude each other."""
    kind = type(value)
    if kind is TracedLabel:
        options, position, index, _ = choice_of(value)
        return [Case(option, terms.eq(index, i), i == position) for i, option in enumerate(options)]
    if kind is Traced:
        if type(value.value) is bool:
            return [Case(True, value.term, value.value), Case(False, terms.not_(value.term), not value.value)]
        numbers = _possible_numbers(value.term)
        return numbers and [Case(n, terms.eq(value.term, n), n == value.value) for n in numbers]  # type: ignore[return-value]
    if path_in(value) is None:
        return [Case(value, True, True)]
    parts: Any = [cases_of(part) for part in value] if kind is tuple else [None]
    if None in parts or prod(map(len, parts)) > MAX_CASES:
        return None
    joined = (tuple(zip(*combination, strict=True)) for combination in product(*parts))
    return [Case(values, terms.and_(conditions), all(present)) for values, conditions, present in joined]


def _possible_numbers(number: Expr) -> list[int] | None:
    """May hold some that it never takes."""
    found: set[int] = set()
    waiting, seen = [number], set()
    while waiting and len(found) <= MAX_CASES:
        part = waiting.pop()
        if not isinstance(part, Term):
            found.add(part)
        elif part.op == "ite":
            waiting += () if part in seen else part.args[1:]
            seen.add(part)
        elif part.low is None or part.high is None or part.high - part.low >= MAX_CASES:
            return None
        else:
            found.update(range(part.low, part.high + 1))
    return None if len(found) > MAX_CASES else sorted(found)


def one_of(cases: Sequence[Case], path: Path) -> Any:
    """The value of whichever case holds. Their conditions must exclude each other."""
    if all(type(case.value) is bool for case in cases):
        true = [case for case in cases if case.value]
        return traced(any(case.is_present for case in true), terms.or_(case.condition for case in true), path)
    groups: dict[Any, list[Case]] = {}
    first: dict[Any, Any] = {}
    for case in cases:
        value = case.value
        if path.merges and type(value) is tuple and is_flat(value, remember=False):
            earlier = first.setdefault(value, value)
            value = earlier if are_alike(earlier, value) else value
        groups.setdefault((type(value), value) if type(value) in (bool, int, str) else id(value), []).append(case)
    merged = [
        Case(group[0].value, terms.or_(case.condition for case in group), any(case.is_present for case in group))
        for group in groups.values()
    ]
    if all(type(case.value) is int for case in merged):
        choice, term = _choice_among(merged, path), merged[-1].value
        for case in reversed(merged[:-1]):
            term = terms.ite(case.condition, case.value, term)
        return traced(choice.options[choice.position], term, path)
    if len(merged) == 2:
        return if_then_else(traced(merged[0].is_present, merged[0].condition, path), merged[0].value, merged[1].value)
    return select(*_choice_among(merged, path))


def lifted(function: Callable[..., Any], *arguments: Any) -> Any:
    """A function that changes nothing, taken on each combination of values that its arguments can have."""
    path = path_in(arguments)
    if path is None:
        return function(*arguments)
    cases = cases_of(arguments)
    if cases is None:
        return function(*map(pinned, arguments))
    results, failures = [], []
    for case in cases:
        try:
            if case.condition is not False:
                results.append(case._replace(value=function(*case.value)))
        except (LookupError, ArithmeticError, ValueError, TypeError, AttributeError) as error:
            failures.append(case._replace(value=error))
    present = next((case.value for case in failures if case.is_present), None)
    succeeds = traced(present is None, terms.not_(terms.or_(case.condition for case in failures)), path)
    if failures and not (path.require(succeeds) and results):
        raise present or failures[0].value
    return one_of(results, path)


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda label, other: lifted(compare, label, other)


def _on_the_label_itself(change: Callable[..., Any]) -> Callable[..., Any]:
    return lambda label, *arguments: change(pinned(label), *arguments)


class TracedLabel(Symbolic):
    """Every attribute is the label's own, so certify reaches its parts through `choice_of`."""

    __slots__ = ("choice", "equalities")

    def __init__(self, choice: Choice) -> None:
        parts = {"choice": choice, "equalities": {}, "value": choice.options[choice.position], "path": choice.path}
        for name, value in parts.items():
            object.__setattr__(self, name, value)

    def pin(self) -> Any:
        options, position, index, path = choice_of(self)
        path.assume(terms.eq(index, position))
        return options[position]

    def __getattribute__(self, name: str) -> Any:
        if name in _COPYING:
            return object.__getattribute__(self, name)
        choice = choice_of(self)
        if name == "__class__":
            kind = type(plain(self))
            choice.path.assume(choice.where(lambda option: type(option) is kind))
            return kind
        found = [getattr(option, name, _MISSING) for option in choice.options]
        if any(value is _MISSING or callable(value) for value in found):
            return getattr(pinned(self), name)
        return select(found, *choice[1:])

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"{type(plain(self)).__name__!r} object has no attribute {name!r}")

    def __eq__(self, other: Any) -> Any:
        choice, known = choice_of(self), _equalities_of(self)
        if (is_constant := is_flat(other)) and other in known:
            return known[other]
        is_constant = is_constant and is_flat(choice.options)
        compare = operator.eq if is_constant else equal
        value = plain(compare(plain(self), other))
        result = traced(value, choice.where(lambda option: compare(option, other)), choice.path)
        if is_constant:
            known[other] = result
        return result

    def __ne__(self, other: Any) -> Any:
        return (self == other) ^ True

    def __hash__(self) -> int:
        return hash(pinned(self))

    def __getitem__(self, key: Any) -> Any:
        choice = choice_of(self)
        if type(key) is int and all(type(o) is tuple and -len(o) <= key < len(o) for o in choice.options):
            return select([option[key] for option in choice.options], *choice[1:])
        if all(type(option) in (tuple, list, dict, str) for option in choice.options) and type(key) is not slice:
            return lifted(operator.getitem, self, key)
        return pinned(self)[key]

    def __iter__(self) -> Any:
        options = choice_of(self).options
        if all(
            isinstance(o, tuple) and type(o).__iter__ is tuple.__iter__ and len(o) == len(options[0]) for o in options
        ):
            return iter([select(column, *choice_of(self)[1:]) for column in zip(*options, strict=True)])
        return iter(pinned(self))

    def __bool__(self) -> bool:
        return bool(lifted(bool, self))

    def __len__(self) -> int:
        return int(lifted(len, self))

    def __contains__(self, item: Any) -> bool:
        return bool(lifted(operator.contains, self, item))

    def __index__(self) -> int:
        return operator.index(pinned(self))

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __reversed__ = _on_the_label_itself(reversed)
    __setattr__, __delattr__ = _on_the_label_itself(setattr), _on_the_label_itself(delattr)
    __setitem__, __delitem__ = _on_the_label_itself(operator.setitem), _on_the_label_itself(operator.delitem)


for _name in ("iadd", "isub", "imul", "ior", "iand", "ixor"):
    setattr(TracedLabel, f"__{_name}__", _on_the_label_itself(getattr(operator, _name)))

choice_of: Callable[[Any], Choice] = vars(TracedLabel)["choice"].__get__
_equalities_of: Callable[[Any], dict[Any, Any]] = vars(TracedLabel)["equalities"].__get__
