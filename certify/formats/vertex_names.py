"""Noticing when a name in an edge list is a piece of some other notation, and no vertex."""

import re
import unicodedata

from certify.formats.numbers import looks_numeric
from certify.formats.tables import Row
from certify.formats.text import Text, quoted

_PUNCTUATION = "()[]{}<>'\",;:"
_MISSING = ("n/a", "na", "nan", "<na>", "null", "none", "\\n", "?")
_CONNECTOR = re.compile(r"<?(?:-+|=+)>|<-+|--+|[→←↔⟶–—]")
_TWO_NUMBERS = re.compile(r"[0-9]++\s*+(?:[-–:\s]|--|->)\s*+[0-9]++")
_NUMBERS = re.compile(r"[0-9]++(?:\s++[0-9]++)+")
#: As SciPy prints a sparse matrix.
_IN_BRACKETS = re.compile(r"\([0-9]++, ?[0-9]++\)")
_FIX = "give two vertices to a line, with nothing around them"


def _opened(name: str) -> int:
    """How many more brackets it opens than it closes. A quote or an angle counts only at an end."""
    name = unicodedata.normalize("NFKC", name)  # full-width brackets
    depth = sum(map(name.count, "([{")) - sum(map(name.count, ")]}"))
    return depth + (name[0] in "<'\"" and name[-1] not in ">'\"") - (name[-1] in ">'\"" and name[0] not in "<'\"")


def question_names(text: Text, rows: list[Row], worded: list[tuple[int, str]]) -> None:
    """`worded` has each end that is no number, with its line."""
    lines = {name: number for number, name in reversed(worded)}
    marked = {name for name in lines if not name.isalnum()}
    for number, cells in rows if marked else ():
        if cells[0] in marked and _opened(cells[0]) > 0 and any(_opened(cell) < 0 for cell in cells[1:]):
            raise text.error(number, f"{quoted(cells[0])} is no vertex, as its bracket or quote closes later; {_FIX}")
    doubts, ends = [], {end for _, cells in rows for end in cells[:2]} if marked else ()
    for name in sorted(marked, key=lines.__getitem__):
        core = name.strip(_PUNCTUATION)
        is_ragged = name[-1] in ",;:" or (name[-1] != "'" and _opened(name) != 0)  # v' is an ordinary name
        is_known = core != name and (core in ends or looks_numeric(core))
        if _CONNECTOR.fullmatch(name) or (is_ragged and is_known and name[0] not in "<>"):
            raise text.error(lines[name], f"{quoted(name)} is no vertex; {_FIX}")
        if is_ragged or (core in ends and core != name and name[-1] + name[0] in ("''", '""')):
            doubts.append((name, "with its punctuation"))
    doubts += [(name, "though it may mark a missing value") for name in lines if name.lower() in _MISSING]
    if len(rows) == 1 and all(map(_TWO_NUMBERS.fullmatch, rows[0][1][:2])):
        doubts.append((rows[0][1][0], "and not for an edge"))
    if all(_IN_BRACKETS.fullmatch(cells[0]) and looks_numeric(cells[1]) and not cells[2:] for _, cells in rows):
        raise text.error(rows[0][0], f"{quoted(rows[0][1][0])} could be a vertex, or an edge with its weight; {_FIX}")
    doubts += [(name, "though it holds several numbers") for name in lines if _NUMBERS.fullmatch(name)]
    if len(rows) > 1 and len({cells[1] for _, cells in rows}) == 1 and rows[0][1][1] in ("-", ":", "=", "to"):
        doubts.append((rows[0][1][1], "though it is in the middle of each line"))
    if len(worded) < len(rows):
        doubts.insert(0, (worded[0][1], "though most vertices are numbers"))
    for name, why in doubts[:1]:
        text.warn(lines[name], f"took {quoted(name)} for a vertex, {why}")
