"""The functions that make kinds, and refuse wrong arguments with the user's line."""

import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from importlib import import_module
from typing import Any

from certify.core.errors import DefinitionError, InvalidInstance, at, describe_line, nearest_definition_line
from certify.core.fields.checks import sequence
from certify.core.fields.classes import Classes
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Graph, Pairs, WeightedPairs, Weights
from certify.core.fields.kind import REQUIRED, Kind
from certify.core.fields.labels import Count, Labels, LabelSource, Member, OnePair
from certify.core.fields.lists import Index, ListOf, Optional, Record, Repeats
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Flag, Numeric, Whole
from certify.core.fields.rationals import Rational, as_fraction
from certify.core.fields.structure import Structure

Listed = Iterable[Any] | Callable[..., Iterable[Any]] | None
Limit = int | Fraction | str | None

# Each function gives a `Kind`, but is typed `Any` so that it can stand where a field's default does.


def whole(least: int | None = None, most: int | None = None, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """An integer from `least` to `most`, where None is no limit."""
    _require_range(least, most)
    return Whole(least, most, default=default, listed=_listed(listed))


def fraction(
    least: Limit = None,
    most: Limit = None,
    *,
    above: Limit = None,
    below: Limit = None,
    default: Any = REQUIRED,
    listed: Listed = None,
) -> Any:
    """A `Fraction` from `least` to `most`. `above` and `below` are limits that are themselves left out."""
    _require(least is None or above is None, "give least or above, not both")
    _require(most is None or below is None, "give most or below, not both")
    low, high = _limit(above if least is None else least), _limit(below if most is None else most)
    kind = Rational(low, high, above is not None, below is not None, default=default, listed=_listed(listed))
    _require(low is None or high is None or kind.holds((low + high) / 2), f"no fraction lies between {low} and {high}")
    return kind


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
    """One of the labels or pairs of the field `of`. For an edge of a NetworkX graph, `of` is as in "graph.edges"."""
    name = _field_name(of)
    return (OnePair if name.endswith(".edges") else Member)(
        name.removesuffix(".edges"), default=default, listed=_listed(listed)
    )


def index(of: str, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """A position in the list `of`, or a number below the count `of`."""
    return Index(_field_name(of), default=default, listed=_listed(listed))


def subset(of: str, *, default: Any = REQUIRED, listed: Listed = None) -> Any:
    """Distinct labels or pairs of the field `of`, as a tuple."""
    return list_of(one_of(of), repeats="refuse", default=default, listed=listed)


def sets(of: str, *, default: Any = REQUIRED) -> Any:
    """A list of subsets of the field `of`. They may be empty, or equal."""
    return list_of(subset(of), default=default)


def classes(of: str, count: int | str | None = None, *, empty: bool = False, default: Any = REQUIRED) -> Any:
    """Colour classes, with each label of the field `of` in exactly one. `count` is a number or a field's name."""
    _require_flags(empty=empty)
    return Classes(_field_name(of), _length(count, "count"), empty, default=default)


def pairs(
    of: str,
    *,
    directed: bool = False,
    loops: bool = False,
    listed_loops: bool = True,
    planar: bool = False,
    bipartite: bool = False,
    tree: bool = False,
    forest: bool = False,
    connected: bool = False,
    max_degree: int | None = None,
    default: Any = REQUIRED,
) -> Any:
    """A set of pairs of labels of the field `of`: unordered and loop-free, unless the options say otherwise."""
    structure = _structure(planar, bipartite, tree, forest, connected, max_degree)
    return Pairs(_field_name(of), **_edge_options(directed, loops, listed_loops, structure), default=default)


def weighted_pairs(
    of: str,
    weight: Any = None,
    *,
    directed: bool = False,
    loops: bool = False,
    listed_loops: bool = True,
    planar: bool = False,
    bipartite: bool = False,
    tree: bool = False,
    forest: bool = False,
    connected: bool = False,
    max_degree: int | None = None,
    repeats: Repeats = "refuse",
    default: Any = REQUIRED,
) -> Any:
    """Pairs as (u, v, weight), with `whole(0)` weights unless given. Repeats that are kept are parallel edges."""
    structure = _structure(planar, bipartite, tree, forest, connected, max_degree)
    options = _edge_options(directed, loops, listed_loops, structure)
    return WeightedPairs(_field_name(of), _repeats(repeats), weight=_weight(weight), **options, default=default)


def weights(of: str, weight: Any = None, *, default: Any = REQUIRED) -> Any:
    """A dictionary with a number for each label or pair of the field `of`; `whole(0)` unless given."""
    return Weights(_field_name(of), _weight(weight), default=default)


def graph(
    *,
    weight: Any = None,
    directed: bool = False,
    loops: bool = False,
    listed_loops: bool = True,
    planar: bool = False,
    bipartite: bool = False,
    tree: bool = False,
    forest: bool = False,
    connected: bool = False,
    max_degree: int | None = None,
) -> Any:
    """A NetworkX `Graph`, or `DiGraph`. `weight=whole(...)` gives each edge the attribute "weight"."""
    import_module("networkx")  # a stored graph is read only once NetworkX is loaded
    structure = _structure(planar, bipartite, tree, forest, connected, max_degree)
    options = _edge_options(directed, loops, listed_loops, structure)
    return Graph(weight=None if weight is None else _weight(weight), **options)


def matrix(
    rows: int | str | None = None,
    columns: Any = None,
    entry: Any = None,
    *,
    symmetric: bool = False,
    zero_diagonal: bool = False,
    default: Any = REQUIRED,
) -> Any:
    """A tuple of rows of numbers, `whole(0)` unless given, as in `matrix("cities", whole(1), symmetric=True)`.

    `rows` and `columns` are numbers, or name a field that is as long. Without `rows` there may be any number of them,
    and without `columns` the matrix is square.
    """
    if entry is None and isinstance(rows, Numeric) and columns is None:
        rows, entry = None, rows
    elif entry is None and isinstance(columns, Kind):
        columns, entry = None, columns
    _require_flags(symmetric=symmetric, zero_diagonal=zero_diagonal)
    rows, columns = _length(rows, "rows"), None if columns == rows else _length(columns, "columns")
    is_square = columns is None or not (symmetric or zero_diagonal)
    _require(
        is_square, f"a matrix that {'is symmetric' if symmetric else 'has a diagonal'} is square; leave out columns"
    )
    return Matrix(_weight(entry, "an entry"), rows, columns, symmetric, zero_diagonal, default=default)


def list_of(
    entry: Any,
    *,
    length: int | str | None = None,
    repeats: Repeats = "keep",
    default: Any = REQUIRED,
    listed: Listed = None,
) -> Any:
    """A tuple of entries of one kind. `length` is a number, or the name of a field that is as long."""
    is_number = type(_length(length, "length")) is int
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


def _error(complaint: str) -> DefinitionError:
    return DefinitionError(complaint + at(describe_line(*nearest_definition_line(sys._getframe()))))


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise _error(complaint)


def _require_range(least: Any, most: Any) -> None:
    for limit in (least, most):
        _require(limit is None or type(limit) is int, f"a limit is an integer or None, not {limit!r}")
    _require(least is None or most is None or least <= most, f"no number is at least {least} and at most {most}")


def _require_flags(**flags: bool) -> None:
    for name, value in flags.items():
        _require(isinstance(value, bool), f"{name} is True or False, not {value!r}")


def _limit(limit: Limit) -> Fraction | None:
    try:
        return None if limit is None else as_fraction(limit, "a limit")
    except InvalidInstance as error:
        raise _error(str(error)) from None


def _length(length: Any, name: str) -> int | str | None:
    is_valid = length is None or isinstance(length, str) or (type(length) is int and length >= 0)
    _require(
        is_valid, f"{name} is a number or a name, not {length.called if isinstance(length, Kind) else repr(length)}"
    )
    return length  # type: ignore[no-any-return]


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


def _weight(kind: Any, role: str = "a weight") -> Numeric:
    given = kind.called if isinstance(kind, Kind) else repr(kind)
    complaint = f"{role} is declared as fields.whole(...) or fields.fraction(...), not as {given}"
    _require(kind is None or isinstance(kind, Numeric), complaint)
    return (kind or Whole(0)).as_entry(3)


def _repeats(repeats: Repeats) -> Repeats:
    _require(repeats in ("keep", "drop", "refuse"), f"repeats is 'keep', 'drop' or 'refuse', not {repeats!r}")
    return repeats


def _structure(
    planar: bool, bipartite: bool, tree: bool, forest: bool, connected: bool, degree: int | None
) -> Structure:
    _require_flags(planar=planar, bipartite=bipartite, tree=tree, forest=forest, connected=connected)
    _require(degree is None or (type(degree) is int and degree >= 0), f"max_degree must be 0 or more, not {degree!r}")
    return Structure(planar, bipartite, forest or tree, connected or tree, degree)


def _edge_options(directed: bool, loops: bool, listed_loops: bool, structure: Structure) -> dict[str, Any]:
    _require_flags(directed=directed, loops=loops, listed_loops=listed_loops)
    _require(not (loops and (structure.forest or structure.bipartite)), f"{structure} has no loops")
    return {"directed": directed, "loops": loops, "listed_loops": loops and listed_loops, "structure": structure}


def _listed(listed: Listed) -> Any:
    _require(not isinstance(listed, type), f"listed takes values, or a function that gives them, not {listed!r}")
    if listed is None or callable(listed):
        return listed
    is_collection = isinstance(listed, Iterable) and not isinstance(listed, str | bytes | dict)
    _require(is_collection, f"listed takes values, such as range(5), or a function that gives them, not {listed!r}")
    values = sequence(listed, "listed")
    _require(bool(values), "listed is empty, so no instance would be checked")
    return values
