"""LP files, which HiGHS parses. This adds names with brackets, and guards what HiGHS would misread."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from certify.formats.model_numbers import as_written, require_unrounded
from certify.formats.text import Text, quoted
from certify.models.highs import silent_highs

_SECTIONS = (
    r"m(?:ax|in)(?:imi[sz]e|imum)?|subject[ \t]+to|such[ \t]+that|s\.?t\.?|bounds?|sos|end|semi(?:s|-continuous)?"
)
_BINARY, _GENERAL = "bin(?:ary|aries)?", "gen(?:erals?)?|integers?"
MARK = re.compile(rf"(?:\s|\\.*)*+(?:{_SECTIONS})(?![\w(])", re.IGNORECASE)
_HEADING = re.compile(rf"^[ \t]*+({_SECTIONS}|{_BINARY}|{_GENERAL})(?!\S|[ \t]*+:)", re.IGNORECASE | re.MULTILINE)
_LONG_WHOLE = re.compile(r"(?<![^\s<=>+\[:-])(\d{16,}+)(?:\.0*+)?(?![\d.:]|[eE][-+]?\d)", re.ASCII)
#: As gurobipy names variables: x[0], or x[a,-1]. Brackets around products follow an operator, and hold ^ or *.
_INDEX = re.compile(r"(?<=[^\s+:\[-])\[[^\s\[\]^*]*+\]")
#: Private-use characters stand in for those that HiGHS does not take in a name.
_HIDDEN = {ord(mark): 0xF0000 + ord(mark) for mark in "[]+-:<=>/"}
_SHOWN = {hidden: mark for mark, hidden in _HIDDEN.items()}
#: What word processors make of operators and spaces.
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2264": "<=", "\u2265": ">=", "\u00a0": " ", "\u202f": " "}
)
_TIMES = frozenset("×·⋅∗÷")
#: Headings of other dialects, which HiGHS takes for variables.
_FOREIGN_HEADINGS = ("int", "sec", "sin", "free")


def read_lp(text: Text) -> dict[str, Any]:
    """The fields of a `Model`. A file of which HiGHS ignores a part is refused."""
    content = re.sub(r"\\.*", "", text.content).translate(_TYPOGRAPHY)
    for number, line in enumerate(content.split("\n"), start=1):
        for digits in _LONG_WHOLE.findall(line):
            require_unrounded(text, number, digits)
    highs = _parsed(text, _INDEX.sub(lambda index: index[0].translate(_HIDDEN), content))
    from certify.models.adapters import from_highs

    fields = from_highs.fields_of(highs, as_written, lambda name: name.translate(_SHOWN))
    names = {variable[0] for variable in fields["variables"]}
    _refuse_algebra(text, names)
    _question_bounds(text, fields)
    binaries = set(_binaries(text, content, names))
    return fields | {"variables": [_as_binary(*v) if v[0] in binaries else v for v in fields["variables"]]}


def _line_of(text: Text, name: str) -> int:
    return text.line_of(max(0, text.content.find(name)))


def _refuse_algebra(text: Text, names: set[str]) -> None:
    """Almost any sign may be in a name, so `2 (x + y)` would have the variables `(x` and `y)`."""
    is_closed = any(name.count("(") < name.count(")") for name in names)
    for name in sorted(names):
        if name[-1] in ",;":
            why = "has no separators"
        elif (is_closed and name.count("(") > name.count(")")) or (name[0] == "(" and name[1:-1] in names):
            why = "has no parentheses, so multiply them out"
        elif not _TIMES.isdisjoint(name) or (name[-1] in "²³" and name[:-1] in names):
            why = "writes `2 x` for a multiple, and `[ x ^ 2 ]` for a square"
        else:
            continue
        raise text.error(_line_of(text, name), f"{quoted(name)} is no name; LP {why}")


def _question_bounds(text: Text, fields: dict[str, Any]) -> None:
    """Two slips that LP takes at their word: a bound on a misspelt name, and one below the implied 0."""
    rows = [fields["cost"], *(constraint[0] for constraint in fields["constraints"])]
    used = {name for row in rows for weight, *names in row if weight for name in names}
    folded, doubts = {name.casefold(): name for name in sorted(used)}, []
    for name, _, *limits in fields["variables"]:
        if name not in used and (other := folded.get(name.casefold())):
            doubts.append((name, f"{quoted(name)} is in no constraint, and is another variable than {quoted(other)}"))
        if limits and limits[1] < limits[0] == 0:
            doubts.append((name, f"{quoted(name)} has a negative upper bound, and its lower bound is still 0"))
    for name, what in doubts[:3]:
        text.warn(_line_of(text, name), what)


def _parsed(text: Text, content: str) -> Any:
    highs, complaints = silent_highs()
    with TemporaryDirectory() as folder:
        Path(folder, "model.lp").write_text(content + "\n", encoding="utf-8", errors="replace")
        status = highs.readModel(str(Path(folder, "model.lp"))).name
    dropped = [each for each in complaints if re.search(r"(?i)\b(?:ignor|duplicate)", re.sub(r"`.*`|-->.*", "", each))]
    if status == "kError" or dropped:
        cause, _, place = next(iter(dropped or complaints), "it is malformed").partition("\n")
        line = re.search(r":([0-9]+):[0-9]+$", place)
        cause = cause[:200].translate(_SHOWN)
        raise text.error(min(int(line[1]), text.last_line) if line else None, f"HiGHS cannot read all of it: {cause}")
    return highs


def _binaries(text: Text, content: str, names: set[str]) -> Iterator[str]:
    """The names under Binary. Refuses a word in such a list that could be a heading as well as a variable."""
    for heading, following in pairwise(_HEADING.finditer(content)):
        listed = content[heading.end() : following.start()].split()
        if not re.fullmatch(f"{_BINARY}|{_GENERAL}", heading[1], re.IGNORECASE) or not names.issuperset(listed):
            continue
        doubtful = [word for word in listed if word.lower() in _FOREIGN_HEADINGS and content.split().count(word) == 1]
        if following[1] in names and content[following.end() :].strip():
            doubtful.append(following[1])
        if doubtful:
            line = content.count("\n", 0, heading.end()) + 1
            raise text.error(line, f"in this section, {quoted(doubtful[0])} could be a variable or a heading")
        if heading[1][0] in "bB":
            yield from listed


def _as_binary(name: str, kind: str, low: Any = 0, high: Any = 1) -> tuple[Any, ...]:
    """HiGHS lets bounds widen a binary variable. For Gurobi and SCIP they only narrow it."""
    low, high = max(low, 0), min(high, 1)
    return (name, "binary") if (low, high) == (0, 1) else (name, "integer", low, high)
