"""MPS files, free or fixed, as the fields of a model.

HiGHS is not used for these, as its reader passes over what it does not know: an objective's name, some spellings of
the sense, and every column from one called `name` onwards. Here each line is understood or refused.
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from certify.formats.model_numbers import ENDLESS, as_written, require_unrounded
from certify.formats.text import InputError, Text, quoted

MARK = re.compile(r"^[ \t]*ROWS[ \t]*$", re.IGNORECASE | re.MULTILINE)
_SENSES = {stem + ending: stem == "MAX" for stem in ("MAX", "MIN") for ending in ("", "IMIZE", "IMISE", "IMUM")}
#: PuLP gives the sense only in this comment.
_PULP_SENSE = re.compile(r"^\*SENSE:(Maximize|Minimize)[ \t]*$", re.IGNORECASE | re.MULTILINE)
#: Under that comment PuLP 4 negates a maximum's objective, and PuLP 3 does not. Only their exponents tell them apart.
_PULP_3_NUMBER = re.compile(r"\s-?[0-9]\.[0-9]{12}e(?:\+|-0)[0-9]")
_PULP_4_NUMBER = re.compile(r"\s-?[0-9]\.[0-9]{12}e(?:[0-9]|-[1-9]\b)")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_NUMBER = re.compile(r"(?i)[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ed][+-]?[0-9]++)?|inf|infinity)")
_LONG_WHOLE = re.compile(r"[+-]?([0-9]{16,}+)(?:\.0*)?")
#: The columns of the six fields, and the gaps between them.
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
#: Which limits each kind of bound sets. "value" is the number on its line.
_BOUNDS: dict[str, dict[str, Any]] = {
    "LO": {"lower": "value"},
    "LI": {"lower": "value"},
    "UP": {"upper": "value"},
    "UI": {"upper": "value"},
    "FX": {"lower": "value", "upper": "value"},
    "FR": {"lower": -math.inf, "upper": math.inf},
    "MI": {"lower": -math.inf},
    "PL": {"upper": math.inf},
    "BV": {},
}


def read_mps(text: Text) -> dict[str, Any]:
    """The fields of a `Model`, but each constraint is (terms, low, high)."""
    try:
        return _Reader(text, str.split).fields()
    except InputError as error:
        try:  # only in the fixed format may a name hold spaces
            return _Reader(text, _fixed_fields).fields()
        except InputError:
            raise error from None


def _fixed_fields(line: str) -> list[str]:
    found = _FIXED.fullmatch(line.ljust(61))
    return [field.strip() for field in found.groups() if field.strip()] if found else line.split()


class _Reader:
    def __init__(self, text: Text, split: Callable[[str], list[str]]) -> None:
        self._text, self._split, self._line = text, split, 1
        self._senses = {sense.upper().startswith("MAX") for sense in _PULP_SENSE.findall(text.content)}
        self._is_negated = True in self._senses and _PULP_4_NUMBER.search(text.content) is not None
        self._objective: str | None = None
        self._kinds: dict[str, str] = {}
        self._rows: dict[str, dict[str, Any]] = {}
        #: For each column, its `lower` and `upper` as far as they are given, and the `line` of its last bound.
        self._columns: dict[str, dict[str, Any]] = {}
        self._integers: set[str] = set()
        self._binaries: set[str] = set()
        self._is_marked = False
        self._sides: dict[str, dict[str, Any]] = {"RHS": {}, "RANGES": {}}
        self._set_names: dict[str, str] = {}
        self._products: dict[tuple[str, str], Any] = {}
        self._section = ""
        self._warnings: list[tuple[int | None, str]] = []

    def _error(self, cause: str) -> InputError:
        return self._text.error(self._line, cause)

    def _lines(self) -> Iterator[list[str]]:
        """The words of each line of data, while `_section` follows the headings."""
        known = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA", *_WITH_ARGUMENT[:4]}
        lines = self._text.content.split("\n")
        for number, line in enumerate(lines, start=1):
            self._line, words = number, line.split()
            if not words or line[0] == "*":
                continue
            if self._section == "ENDATA":
                if re.search(r"(?im)^(?:NAME|ROWS|Q[A-Z]+)\b", "\n".join(lines[number - 1 :])):
                    raise self._error("there is more of a model after ENDATA")
                self._warnings.append((number, "ignored what follows ENDATA"))
                return
            first, is_early = words[0].upper(), not self._kinds
            is_argument = len(words) == 1 and (
                (self._section == "OBJNAME" and self._objective is None)
                or (self._section.startswith("OBJSENS") and first in _SENSES)
            )
            has_argument = first in _WITH_ARGUMENT and (is_early or (len(words) == 2 and line[0].isalpha()))
            if is_argument or not (len(words) == 1 or has_argument):
                yield self._without_comment(self._split(line))
            elif first == "QSECTION" and words[1:] == [self._objective_row()]:
                self._section = "QUADOBJ"
            elif first not in known:
                raise self._error(f"certify does not read the MPS section {quoted(words[0])}")
            else:
                self._section = first
                if words[1:] and first != "NAME":
                    yield words[1:]
        if self._section != "ENDATA":
            raise self._text.error(self._text.last_line, "the file stops short: there is no ENDATA")

    def _without_comment(self, words: list[str]) -> list[str]:
        """A $ in place of the next row begins a comment."""
        start = 2 if self._section == "ROWS" else 3
        marked = (i for i in range(start, len(words)) if words[i][0] == "$" and words[i] not in self._kinds)
        return words[: next(marked, None)]

    def _number(self, word: str, may_be_endless: bool = False) -> Any:
        if not _NUMBER.fullmatch(word):
            raise self._error(f"expected a number, not {quoted(word)}")
        if whole := _LONG_WHOLE.fullmatch(word):
            require_unrounded(self._text, self._line, whole[1])
        number = float(word.lower().replace("d", "e"))  # Fortran's exponent
        if may_be_endless and abs(number) >= ENDLESS:
            return math.copysign(math.inf, number)
        if math.isinf(number) or (not number and re.match(r"[^eEdD]*[1-9]", word)):
            raise self._error(f"{quoted(word)} is out of a float's range")
        return as_written(number)

    def _put(self, table: dict[Any, Any], key: Any, value: Any, what: str) -> None:
        if key in table:
            raise self._error(f"{what} is given twice")
        table[key] = value

    def _pairs(self, words: list[str], may_be_endless: bool = False) -> Iterator[tuple[str, Any]]:
        if len(words) not in (2, 4):
            raise self._error(f"expected a name, and then one or two rows with their numbers, in {self._section}")
        for row, word in zip(words[::2], words[1::2], strict=True):
            if row not in self._kinds:
                raise self._error(f"{quoted(row)} is no row")
            yield row, self._number(word, may_be_endless and self._kinds[row] != "N")

    def _require_one_set(self, name: str) -> None:
        if (first := self._set_names.setdefault(self._section, name)) != name:
            raise self._error(
                f"{self._section} has two sets, {quoted(first)} and {quoted(name)}; solvers differ on that"
            )

    def _read_sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise self._error(f"the sense is MAX or MIN, not {quoted(' '.join(words))}")
        if self._is_negated:
            raise self._error("PuLP 4 negated the objective, so either this sense or the comment *SENSE must go")
        self._senses.add(_SENSES[words[0].upper()])

    def _read_objective_name(self, words: list[str]) -> None:
        if self._objective is not None:
            raise self._error("the objective is named twice")
        self._objective = " ".join(words)

    def _read_row(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise self._error(f"expected N, L, G or E and a row's name, not {quoted(' '.join(words))}")
        self._put(self._kinds, words[1], words[0].upper(), f"the row {quoted(words[1])}")
        self._rows[words[1]] = {}

    def _read_column(self, words: list[str]) -> None:
        name, marks = words[0], [word.upper().strip("'\"") for word in words[-2:]]
        if marks[0] == "MARKER" and not _NUMBER.fullmatch(words[-1]):
            if marks[1] not in ("INTORG", "INTEND"):
                raise self._error(f"certify does not read the marker {quoted(words[-1])}")
            self._is_marked = marks[1] == "INTORG"
            return
        if name in self._columns and (
            name != next(reversed(self._columns)) or self._is_marked != (name in self._integers)
        ):
            raise self._error(f"two columns are called {quoted(name)}")
        self._columns.setdefault(name, {})
        if self._is_marked:
            self._integers.add(name)
        for row, value in self._pairs(words[1:]):
            self._put(self._rows[row], name, value, f"the entry of {quoted(name)} in {quoted(row)}")

    def _read_side(self, words: list[str]) -> None:
        if len(words) % 2:
            self._require_one_set(words.pop(0))
        for row, value in self._pairs(words, may_be_endless=True):
            self._put(self._sides[self._section], row, value, f"the {self._section} entry of {quoted(row)}")

    def _column(self, name: str) -> dict[str, Any]:
        """HiGHS writes files that name a column first in its bounds or products."""
        if name not in self._columns:
            if " " in name:  # a short line of the free format can fit in one fixed field
                raise self._error(f"{quoted(name)} is no column")
            self._warnings.append((self._line, f"took {quoted(name)} for a variable, though it is not under COLUMNS"))
        return self._columns.setdefault(name, {})

    def _read_bound(self, words: list[str]) -> None:
        kind, *rest = words[0].upper(), *words[1:]
        if kind not in _BOUNDS:
            what = "semi-continuous variables" if kind in ("SC", "SI") else f"the bound {quoted(words[0])}"
            raise self._error(f"certify does not read {what}")
        # The set's name may be missing, and a bound that needs no number may have one.
        has_number = "value" in _BOUNDS[kind].values() or len(rest) == 3
        has_number |= len(rest) == 2 and rest[0] in self._columns and rest[1] not in self._columns
        if len(rest) - has_number not in (1, 2):
            raise self._error(f"expected `{kind} SET COLUMN{' NUMBER' * has_number}`")
        value, name = self._number(rest.pop(), may_be_endless=True) if has_number else None, rest.pop()
        if rest:
            self._require_one_set(rest[0])
        column = self._column(name)
        column["line"] = self._line
        for side, limit in _BOUNDS[kind].items():
            self._put(column, side, value if limit == "value" else limit, f"the {side} bound of {quoted(name)}")
        if kind in ("LI", "UI", "BV"):
            (self._binaries if kind == "BV" else self._integers).add(name)

    def _read_product(self, words: list[str]) -> None:
        if len(words) not in (3, 5):
            raise self._error("expected two columns and a number")
        for name in (words[0], *words[1::2]):
            self._column(name)
        for other, word in zip(words[1::2], words[2::2], strict=True):
            # QMATRIX lists the whole of a symmetric matrix, and QUADOBJ one triangle.
            for pair in dict.fromkeys([(words[0], other), (other, words[0])][: 1 + (self._section == "QUADOBJ")]):
                self._put(self._products, pair, self._number(word), f"the product of {pair[0]!r} and {pair[1]!r}")

    def _objective_row(self) -> str | None:
        free = [row for row, kind in self._kinds.items() if kind == "N"]
        if self._objective is not None and self._objective not in free:
            raise self._text.error(None, f"OBJNAME gives {quoted(self._objective)}, which is no N row")
        return self._objective or next(iter(free), None)

    def _variable(self, name: str, given: dict[str, Any]) -> tuple[Any, ...]:
        self._line = given.get("line", self._line)
        low, high = given.get("lower", 0), given.get("upper", math.inf)
        if high < 0 and "lower" not in given:
            raise self._error(
                f"{quoted(name)} has a negative upper bound and no lower one, which solvers read differently; "
                "give it MI or LO"
            )
        if low == math.inf or high == -math.inf:
            raise self._error(f"{quoted(name)} has an infinite bound on the wrong side")
        if name in self._binaries:
            low, high = max(low, 0), min(high, 1)
        elif name not in self._integers:
            return name, "continuous", low, high
        elif not given:
            high = 1
        return (name, "binary") if (low, high) == (0, 1) else (name, "integer", low, high)

    def _constraint(self, row: str) -> tuple[Any, ...]:
        kind, side, width = self._kinds[row], self._sides["RHS"].get(row, 0), self._sides["RANGES"].get(row)
        if width is None:
            low, high = -math.inf if kind == "L" else side, math.inf if kind == "G" else side
        elif kind == "L" or (kind == "E" and width < 0):
            low, high = side - abs(width), side
        else:
            low, high = side, side + abs(width)
        if not (low < math.inf and high > -math.inf):
            raise self._text.error(None, f"the row {quoted(row)} has an infinite limit on the wrong side")
        return [(weight, name) for name, weight in self._rows[row].items()], low, high

    def _cost(self) -> list[tuple[Any, ...]]:
        """The objective's right-hand side is minus its constant, and it holds half of x'Qx."""
        if any(self._products.get((v, u)) != weight for (u, v), weight in self._products.items()):
            raise self._text.error(None, "QMATRIX is not symmetric; a triangle goes under QUADOBJ")
        row = self._objective_row() or ""
        if self._objective is None and sum(kind == "N" for kind in self._kinds.values()) > 1:
            self._warnings.append((None, f"took {quoted(row)}, the first of several N rows, for the objective"))
        linear = [(weight, name) for name, weight in self._rows.get(row, {}).items()]
        return [(-self._sides["RHS"].get(row, 0),), *linear, *((w / 2, *pair) for pair, w in self._products.items())]

    def fields(self) -> dict[str, Any]:
        readers = {"OBJNAME": self._read_objective_name, "ROWS": self._read_row, "COLUMNS": self._read_column}
        readers |= dict.fromkeys(("OBJSENSE", "OBJSENS"), self._read_sense) | {"BOUNDS": self._read_bound}
        readers |= dict.fromkeys(self._sides, self._read_side) | dict.fromkeys(
            ("QUADOBJ", "QMATRIX"), self._read_product
        )
        for words in self._lines():
            if self._section not in readers:
                raise self._error(f"expected a section such as ROWS, not {quoted(' '.join(words))}")
            readers[self._section](words)
        if len(self._senses) > 1:
            raise self._text.error(None, "the file says both to maximise and to minimise")
        if self._is_negated and _PULP_3_NUMBER.search(self._text.content):
            raise self._text.error(None, "*SENSE has one meaning in PuLP 3 and another in PuLP 4; use OBJSENSE instead")
        found = {
            "variables": [self._variable(name, given) for name, given in self._columns.items()],
            "constraints": [self._constraint(row) for row, kind in self._kinds.items() if kind != "N"],
            "cost": [(-weight if self._is_negated else weight, *names) for weight, *names in self._cost()],
            "maximize": True in self._senses,
        }
        if bare := next((name for name, given in self._columns.items() if name in self._integers and not given), None):
            self._warnings.append(
                (None, f"integer columns without bounds, such as {quoted(bare)}, were read as binary")
            )
        for line, what in self._warnings[:10]:
            self._text.warn(line, what)
        return found
