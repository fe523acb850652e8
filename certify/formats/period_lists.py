"""Jobs as a list of periods, or as a table with names, counts and lengths."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from operator import itemgetter

from certify.formats.numbers import GROUPED, looks_numeric, read_integer
from certify.formats.tables import (
    Row,
    cells_of,
    find_header,
    guess_separator,
    refuse_error_cells,
    require_under_headings,
)
from certify.formats.text import Text, quoted

_COLUMNS = {
    "period": ("period", "periods", "interval", "window", "cycletime", "cycle"),
    "name": ("name", "names", "job", "jobname", "task", "taskname", "message", "label"),
    "count": ("count", "counts", "copies", "quantity", "qty", "multiplicity"),
    "length": ("length", "lengths", "duration", "wcet"),
}
_UNIT = re.compile(r"\s*(?:[(\[](.*)[)\]]|[ _](?:in )?(ms|us|µs|ns|s|slots))$")
_BRACKETS = ("()", "[]", "{}")
_ROW_NUMBER = re.compile(r"[0-9]{1,7}[.):]|\([0-9]{1,7}\)|\[[0-9]{1,7}\]")


@dataclass
class JobList:
    """One entry per row of the input, standing for `counts[i]` equal jobs."""

    periods: list[int] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)
    lengths: list[int] | None = None
    names: list[str] | None = None


def read_jobs(text: Text) -> JobList:
    table = find_header(text, _is_header)
    if table:
        return _read_table(text, *table)
    rows = list(cells_of(text, guess_separator(text))) if re.match(r"\s*\"?[^\W\d]", text.content) else []
    if (
        rows
        and all(len(cells) == 2 and not looks_numeric(cells[0]) for _, cells in rows)
        and looks_numeric(rows[0][1][1])
    ):
        return _read_table(text, (0, ["name", "period"]), iter(rows))
    return _read_list(text)


def _column(title: str) -> tuple[str | None, str | None]:
    """What a column holds, and its unit."""
    unit = _UNIT.search(title.lower()) if len(title) < 100 else None
    word = re.sub(r"[\s_:#-]", "", title.lower()[: unit.start() if unit else None])
    return next((role for role, words in _COLUMNS.items() if word in words), None), unit and (unit[1] or unit[2])


def _is_header(cells: list[str]) -> bool:
    return any(_column(cell)[0] == "period" for cell in cells) and not any(
        re.match(r"[(\[]?[0-9]", cell) for cell in cells
    )


def _read_table(text: Text, header: Row, rows: Iterator[Row]) -> JobList:
    place = _columns(text, *header)
    jobs = JobList(lengths=[] if "length" in place else None, names=[] if "name" in place else None)
    for number, cells in rows:
        if not re.match(r"#+ |##?$", cells[0]):
            refuse_error_cells(
                text, number, [cells[i] for role, i in place.items() if role != "name" and i < len(cells)]
            )
        if cells == header[1] or (cells[0].startswith("#") and not any(map(looks_numeric, cells))):
            if len(cells) == len(header[1]) and re.fullmatch(r"###+|#\S+[!?]", cells[place["period"]]):
                text.warn(number, "took this line for a comment, and not for a spreadsheet's error")
            continue
        require_under_headings(text, number, cells, header[1])
        cell = {role: cells[i] if i < len(cells) else "" for role, i in place.items()}
        if cell.get("name", "").lower().rstrip(":") in ("total", "sum", "grand total"):
            raise text.error(number, f"{quoted(cell['name'])} looks like a total, not a job; remove or rename it")
        if len(cells) <= max(place.get("count", 0), place.get("length", 0)) and cell["period"]:
            raise text.error(number, f"the row stops short, with {len(cells)} of {len(header[1])} cells")
        period, copies = _entry(text, number, cell["period"])
        jobs.periods.append(period)
        jobs.counts.append(copies * read_integer(text, number, cell.get("count") or "1", "a count", 0))
        if jobs.lengths is not None:
            jobs.lengths.append(read_integer(text, number, cell["length"] or "1", "a length", 1))
        if jobs.names is not None:
            jobs.names.append(cell["name"] or f"line {number}")
    if not jobs.periods:
        raise text.error(header[0], "there are no jobs under the header")
    text.note_names(jobs.names or ())
    return jobs


def _columns(text: Text, line: int, titles: list[str]) -> dict[str, int]:
    place: dict[str, int] = {}
    for i, title in enumerate(titles):
        role = _column(title)[0]
        if role in place and role != "name":
            raise text.error(line, f"both {quoted(titles[place[role]])} and {quoted(title)} could be the {role}")
        if role is not None:
            place.setdefault(role, i)
        elif title.lower() == "id" and not any(_column(other)[0] == "name" for other in titles):
            place["name"] = i
        elif title:
            text.warn(line, f"ignored the column {quoted(title)}; those read are {', '.join(_COLUMNS)}")
    units = {_column(titles[place[role]])[1] for role in ("period", "length") if role in place} - {None}
    if len(units) > 1:
        raise text.error(line, "periods and lengths have different units; give both in slots")
    return place


def _entry(text: Text, line: int, token: str) -> tuple[int, int]:
    """`30`, or `30x6` for six jobs of period 30."""
    period, times, copies = re.sub(r"[X×]", "x", token).partition("x")
    if times and not looks_numeric(period.strip()):
        period, times = token, ""
    return read_integer(text, line, period.strip(), "a period", 1), read_integer(
        text, line, copies.strip(), "a count", 1
    ) if times else 1


def _question_comments(text: Text) -> None:
    """A column that is too narrow shows ####. Next to a comment in words, that is only a rule."""
    lines = {number: line.strip() for number, line in text.lines() if "#" in line}
    worded = {number for number, line in lines.items() if re.match(r"#++.*?\w", line)}
    narrow = []
    for number, line in lines.items():
        comment = re.findall(r"#[^\s,;|\"')\]}]*+", line)[0]
        refuse_error_cells(text, number, [comment])
        is_bare = re.fullmatch(r"###++[^A-Za-z]*+", line[line.index("#") :]) and comment.strip("#") == ""
        if is_bare and (line[0] != "#" or worded.isdisjoint((number - 1, number + 1))):
            narrow.append(number)
    for number in narrow[:1]:
        text.warn(number, "took #### for a comment, and not for a number that a spreadsheet had no room for")


def _read_list(text: Text) -> JobList:
    _question_comments(text)
    lines = [(number, kept) for number, line in text.lines() if (kept := line.partition("#")[0].strip())]
    while len(lines) > 1 and not re.search(r"[0-9]", lines[0][1]) and re.search(r"\w\w", lines[0][1]):
        text.warn(lines.pop(0)[0], "took this line for a title")
    if lines:
        lines[0] = lines[0][0], re.sub(r"^periods?\s*[:=]?\s*", "", lines[0][1], flags=re.IGNORECASE)
    bracketed = bool(lines) and lines[0][1][:1] + lines[-1][1][-1:] in _BRACKETS
    if bracketed:
        lines[0] = lines[0][0], lines[0][1][1:]
        lines[-1] = lines[-1][0], lines[-1][1][:-1]
    chunks = [(number, chunk) for number, line in lines for chunk in _chunks(text, number, line)]
    _refuse_commas_in_numbers(text, chunks)
    if not bracketed:
        chunks = _without_row_numbers(text, chunks)
        _question_counting(text, chunks)
    jobs = JobList()
    for number, chunk in chunks:
        for token in chunk.split(","):
            if re.match(r"0[0-9]", token):
                raise text.error(
                    number, f"{quoted(chunk)} is ambiguous; write it without a leading 0 or a thousands separator"
                )
            period, copies = _entry(text, number, token)
            jobs.periods.append(period)
            jobs.counts.append(copies)
    if not jobs.periods and not bracketed:
        raise text.error(text.last_line, "there are no periods")
    return jobs


def _without_row_numbers(text: Text, chunks: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Numbers such as `1.` and `2)` are dropped. Bare ones could be periods, so they are refused."""
    marks = [_ROW_NUMBER.fullmatch(chunk) for _, chunk in chunks]
    numbers = [chunk.strip(".:()[]") for _, chunk in chunks[::2]]
    is_marked = len(chunks) % 2 == 0 and all(marks[::2]) and not any(marks[1::2])
    if is_marked and (numbers == ["1"] or (len(numbers) > 1 and all(int(a) < int(b) for a, b in pairwise(numbers)))):
        return chunks[1::2]
    rows = [[word for _, chunk in row for word in chunk.split(",")] for _, row in groupby(chunks, key=itemgetter(0))]
    widths = set(map(len, rows))
    if len(rows) < 2 or widths == {1}:
        return chunks
    is_table = len(widths) == 1
    runs = [*zip(*rows, strict=True)] if is_table else [tuple(row[0] for row in rows if len(row) > 1)]
    runs += [tuple(rows[0])] * (is_table and len(rows) == 2 and len(rows[0]) > 2)
    if any(map(_counts_up, runs)):
        raise text.error(
            chunks[0][0],
            "1, 2, ... could be row numbers or periods; add a header such as `id period`, or put brackets around all",
        )
    if is_table and len(rows[0]) <= 3 and not re.search(r",[ \t]*+\n", text.content):
        text.warn(
            chunks[0][0], f"took every number in {len(rows[0])} columns for a period; if some are not, add a header"
        )
    return chunks


def _question_counting(text: Text, chunks: list[tuple[int, str]]) -> None:
    """Row numbers in a table that has lost its line ends, or the number of jobs above their periods."""
    words = [word for _, chunk in chunks for word in chunk.split(",")]
    lines = [number for number, _ in chunks]
    if len(words) % 2 == 0 and _counts_up(words[::2]) and not _counts_up(words) and len(set(lines)) < len(words):
        text.warn(lines[0], "took 1, 2, ... for periods, and not for row numbers; brackets around the list settle that")
    elif len(words) > 2 and chunks[0][1] == str(len(words) - 1) and lines[0] < lines[1] == lines[-1]:
        text.warn(lines[0], f"took {words[0]} for a period, and not for the number of jobs")


def _counts_up(words: Sequence[str]) -> bool:
    return len(words) > 1 and all(re.sub(r"\.0*$", "", word) == str(i) for i, word in enumerate(words, start=1))


def _chunks(text: Text, number: int, line: str) -> list[str]:
    """The runs of a line between separators other than a bare comma."""
    if grouped := re.search(r"(?<![0-9])[0-9]{1,3}[\u00a0\u202f][0-9]{3}(?![0-9])", line):
        raise text.error(number, f"{quoted(grouped[0])} is ambiguous; write it without a thousands separator")
    line = re.sub(r" ?([xX×]) ?", r"\1", " ".join(line.split()))
    if re.search(r"[,;] ?[,;] ?[0-9]", line):
        raise text.error(number, "a period is missing between two separators")
    words = [word.strip(",") for word in re.split(r"[ ;]", line)]
    for word in words:
        if word.startswith('"') and GROUPED.fullmatch(word.strip('"')):
            read_integer(text, number, word.strip('"'), "a period")
    return [word.replace('"', "") for word in words if word]


def _refuse_commas_in_numbers(text: Text, chunks: list[tuple[int, str]]) -> None:
    """A comma parts periods, unless the input has other separators and each comma could be a number's own."""
    with_commas = [(number, chunk) for number, chunk in chunks if "," in chunk]
    doubtful = [GROUPED.fullmatch(chunk) or re.fullmatch(r"[0-9]+,[0-9]+", chunk) for _, chunk in with_commas]
    if not with_commas or not all(doubtful):
        return
    number, chunk = with_commas[0]
    if len(chunks) > 1 or re.fullmatch(r"1(,[0-9]{3})+", chunk):
        raise text.error(
            number,
            f"{quoted(chunk)} is ambiguous: one number, or several? Use one kind of separator, and none inside numbers",
        )
    if re.fullmatch(r"[0-9]{1,2},[0-9]{3}", chunk) and ",0" not in chunk:
        text.warn(number, f"read {quoted(chunk)} as two periods")
