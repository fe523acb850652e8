"""The functions that make kinds, and refuse wrong arguments with the user's line."""

import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

from certify.core.errors import DefinitionError, at, describe_line, nearest_definition_line
from certify.core.fields.checks import sequence
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Graph, Pairs, WeightedPairs, Weights
from certify.core.fields.kind import REQUIRED, Kind
from certify.core.fields.labels import Count, Labels, LabelSource, Member
from certify.core.fields.lists import Index, ListOf, Optional, Record, Repeats
from certify.core.fields.numbers import Flag, Whole

Listed = Iterable[Any] | Callable[..., Iterable[Any]] | None

# Each function gives a `Kind`, but is typed `Any` so that it can stand where a field's default does.


def whole(least: int | None = None, most: int | None = None, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """An integer from `least` to `most`, where None is no limit."""
    _require_range(least, most)
    return Whole(least, most, default=default, listed=_listed(listed))


def flag(*, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """True or False."""
    return Flag(default=default, listed=_listed(listed))


def labels(*, default: Any = REQUIRED) -> Any:
    """Distinct hashable values, such as vertices. A number n is read as 0 to n - 1."""
    return Labels(default=default)


def count(*, default: Any = REQUIRED) -> Any:
    """How many there are of something, such as variables. Other fields can take 0 to n - 1 for its labels."""
    return Count(default=default)


def one_of(of: str, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """One of the labels of the field `of`."""
    return Member(_field_name(of), default=default, listed=_listed(listed))


def index(of: str, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """A position in the list `of`, or a number below the count `of`."""
    return Index(_field_name(of), default=default, listed=_listed(listed))


def subset(of: str, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """Distinct labels of the field `of`, as a tuple."""
    return list_of(one_of(of), repeats="refuse", default=default, listed=listed)


def sets(of: str, *, default: Any = REQUIRED) -> Any:
    """A list of subsets of the field `of`. They may be empty, or equal."""
    return list_of(subset(of), default=default)


def pairs(
    of: str, *, directed: bool = False, loops: bool = False, listed_loops: bool = True, default: Any = REQUIRED
) -> Any:
    """A set of pairs of labels of the field `of`: unordered and loop-free, unless the options say otherwise."""
    return Pairs(_field_name(of), **_edge_options(directed, loops, listed_loops), default=default)


def weighted_pairs(
    of: str,
    weight: Any = None,
    *,
    directed: bool = False,
    loops: bool = False,
    listed_loops: bool = True,
    repeats: Repeats = "refuse",
    default: Any = REQUIRED,
) -> Any:
    """Pairs as (u, v, weight), with `whole(0)` weights unless given. Repeats that are kept are parallel edges."""
    options = _edge_options(directed, loops, listed_loops)
    return WeightedPairs(_field_name(of), _repeats(repeats), weight=_weight(weight), **options, default=default)


def weights(of: str, weight: Any = None, *, default: Any = REQUIRED) -> Any:
    """A dictionary with a number for each label or pair of the field `of`; `whole(0)` unless given."""
    return Weights(_field_name(of), _weight(weight), default=default)


def graph(*, weight: Any = None, directed: bool = False, loops: bool = False, listed_loops: bool = True) -> Any:
    """A NetworkX `Graph`, or `DiGraph`. `weight=whole(...)` gives each edge the attribute "weight"."""
    import_module("networkx")  # a stored graph is read only once NetworkX is loaded
    return Graph(weight=None if weight is None else _weight(weight), **_edge_options(directed, loops, listed_loops))


def list_of(
    entry: Any,
    *,
    length: int | str | None = None,
    repeats: Repeats = "keep",
    default: Any = REQUIRED,
    listed: Listed = None,
) -> Any:
    """A tuple of entries of one kind. `length` is a number, or the name of a field that is as long."""
    is_number = type(length) is int and length >= 0
    _require(is_number or length is None or isinstance(length, str), f"length is a number or a name, not {length!r}")
    kind = _part(entry, "an entry")
    kind = kind if is_number else kind.as_entry(4 if repeats == "keep" else 8)
    return ListOf(kind, length, _repeats(repeats), default=default, listed=_listed(listed))


def numbers(
    least: int | None = None,
    most: int | None = None,
    *,
    length: int | str | None = None,
    repeats: Repeats = "keep",
    default: Any = REQUIRED,
    listed: Listed = None,
) -> Any:
    """A tuple of integers from `least` to `most`. Here `listed` gives the values of one entry."""
    return list_of(whole(least, most, listed=listed), length=length, repeats=repeats, default=default)


def record(*unnamed: Any, **parts: Any) -> Any:
    """A tuple of named parts, such as `record(weight=whole(0), value=whole(0))`."""
    _require(bool(parts) and not unnamed, "a record takes its parts by name, as in record(weight=fields.whole(0))")
    return Record(tuple(parts), tuple(_part(part, name) for name, part in parts.items()))


def records(*unnamed: Any, **parts: Any) -> Any:
    """A list of records."""
    return list_of(record(*unnamed, **parts))


def clauses(of: str, *, shortest: int = 0, longest: int | None = None, default: Any = REQUIRED) -> Any:
    """A list of clauses of DIMACS literals, over as many variables as the count `of`."""
    _require(type(shortest) is int and shortest >= 0, f"shortest must be 0 or more, not {shortest!r}")
    _require_range(shortest, longest)
    return list_of(Clause(_field_name(of), shortest, longest), default=default)


def optional(kind: Any, *, default: Any = None, listed: Listed = None) -> Any:
    """None, or a value of the kind."""
    present = kind if isinstance(kind, Weights) else _part(kind, "an optional value")
    return Optional(present, default=default, listed=_listed(listed))


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise DefinitionError(complaint + at(describe_line(*nearest_definition_line(sys._getframe()))))


def _require_range(least: Any, most: Any) -> None:
    for limit in (least, most):
        _require(limit is None or type(limit) is int, f"a limit is an integer or None, not {limit!r}")
    _require(least is None or most is None or least <= most, f"no number is at least {least} and at most {most}")


def _field_name(of: Any) -> str:
    given = "the field itself" if isinstance(of, Kind) else repr(of)
    _require(isinstance(of, str), f'give the name of a field in quotes, such as "vertices", not {given}')
    return str(of)


def _part(kind: Any, role: str) -> Kind:
    _require(isinstance(kind, Kind), f"{role} needs a kind, such as fields.whole(0), not {kind!r}")
    _require(
        not isinstance(kind, LabelSource | Weights), f"{role} cannot be {kind.called}; make that a field of its own"
    )
    return kind  # type: ignore[no-any-return]


def _weight(kind: Any) -> Whole:
    _require(kind is None or isinstance(kind, Whole), f"a weight is declared as fields.whole(...), not as {kind!r}")
    return (kind or Whole(0)).as_entry(3)


def _repeats(repeats: Repeats) -> Repeats:
    _require(repeats in ("keep", "drop", "refuse"), f"repeats is 'keep', 'drop' or 'refuse', not {repeats!r}")
    return repeats


def _edge_options(directed: bool, loops: bool, listed_loops: bool) -> dict[str, Any]:
    options = {"directed": directed, "loops": loops, "listed_loops": listed_loops}
    for name, value in options.items():
        _require(isinstance(value, bool), f"{name} is True or False, not {value!r}")
    return options | {"listed_loops": loops and listed_loops}


def _listed(listed: Listed) -> Any:
    _require(not isinstance(listed, type), f"listed takes values, or a function that gives them, not {listed!r}")
    if listed is None or callable(listed):
        return listed
    is_collection = isinstance(listed, Iterable) and not isinstance(listed, str | bytes | dict)
    _require(is_collection, f"listed takes values, such as range(5), or a function that gives them, not {listed!r}")
    values = sequence(listed, "listed")
    _require(bool(values), "listed is empty, so no instance would be checked")
    return values
