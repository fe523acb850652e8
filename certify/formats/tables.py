"""Rows of cells from CSV, TSV or aligned text, with the separator found from the header."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from certify.formats.numbers import looks_numeric
from certify.formats.text import Text, quoted

_SEPARATORS = ("\t", ";", ",", "|")
#: What Excel, LibreOffice and Google Sheets put in a cell that has no value, in their main languages.
_ERROR_CELL = re.compile(
    r"#(?:N/[ABD]|NV|Н/Д|GETTING_DATA)|Err:[0-9]{3}|#[¡¿]?(?:DIV/0|REF|VALUE|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED"
    r"|CONNECT|BUSY|UNKNOWN|PYTHON|ERROR|WERT|BEZUG|ZAHL|VALEUR|NOM|NOMBRE|NUL|VALOR|VALORE|NOME|NULO|RIF|DEEL/0"
    r"|WAARDE|VERW|NAAM|GETAL|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ИМЯ|ЧИСЛО)[!?]",
    re.IGNORECASE,
)

Row = tuple[int, list[str]]


def cells_of(text: Text, separator: str | None) -> Iterator[Row]:
    """The rows that are not empty, each with its line. None splits at white space."""
    if separator is None:
        yield from ((number, line.split()) for number, line in text.lines())
        return
    reader = csv.reader(io.StringIO(text.content, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise text.error(reader.line_num, f"this is not valid CSV: {error}") from None


def find_header(
    text: Text,
    is_header: Callable[[list[str]], bool],
    fits_under: Callable[[list[str], list[str]], bool] = lambda header, cells: False,
) -> tuple[Row, Iterator[Row]] | None:
    """The last header-like row above the data, and the rows after it. What is above it is a title.

    The data begins at a number, or at a row that `fits_under` a header.
    """
    found: tuple[int, str | None, list[str]] | None = None
    for number, line in islice(text.lines(), 50):
        splits = _ways_to_split(line)
        header = next((split for split in splits if is_header(split[1])), None)
        if found and line[0] != "#" and any(s == found[1] and fits_under(found[2], cells) for s, cells in splits):
            break
        if header:
            found = number, *header
        elif not line.startswith("#") and _is_data(splits, below_header=found is not None):
            break
    if found is None:
        return None
    # Blanking the title keeps line numbers, and keeps its stray quotes from the CSV reader.
    below = Text(text.name, "\n" * (found[0] - 1) + text.content.split("\n", found[0] - 1)[-1])
    rows = cells_of(below, found[1])
    return next(rows), rows


def _ways_to_split(line: str) -> list[tuple[str | None, list[str]]]:
    """By each separator in the line, the likeliest first. With none, it is one column, or aligned text."""
    splits: list[tuple[str | None, list[str]]] = [(s, _split(line, s)) for s in _SEPARATORS if s in line]
    return sorted(splits, key=lambda split: -len(split[1])) or [("\t", _split(line, "\t")), (None, line.split())]


def _is_data(splits: list[tuple[str | None, list[str]]], below_header: bool) -> bool:
    """A title may hold a number, such as a year, but not numbers alone."""
    if below_header:
        return any(looks_numeric(cell) for _, cells in splits for cell in cells)
    return any(any(cells) and all(looks_numeric(cell) for cell in cells if cell) for _, cells in splits)


def _split(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def guess_separator(text: Text) -> str | None:
    first = next((line for _, line in text.lines() if line[0] not in "#%"), "")
    return next((separator for separator in _SEPARATORS if separator in first), None)


def require_under_headings(text: Text, line: int, cells: list[str], headings: list[str]) -> None:
    if any(cells[len(headings) :]):
        raise text.error(
            line, f"there are {len(cells)} cells under {len(headings)} headings, as with an unquoted 1,000"
        )


def refuse_error_cells(text: Text, line: int, cells: list[str]) -> None:
    """They begin as comments do. A column that is too narrow shows ####, which among other cells is no comment."""
    for cell in cells:
        is_narrow = len(cell) > 2 and not cell.strip("#") and any(other.strip("#") for other in cells)
        if is_narrow or _ERROR_CELL.fullmatch(cell):
            raise text.error(line, f"{quoted(cell)} is a spreadsheet's error, and no value; repair or remove the row")
