"""A Matrix Market file (NIST), as a graph's adjacency matrix. Row 1 is vertex 0."""

import re
from collections.abc import Iterator

from certify.formats.dimacs import GraphFile, miscount, read_size, read_vertex
from certify.formats.numbers import read_integer, read_real, read_whole_real
from certify.formats.tables import Row
from certify.formats.text import Text, quoted

#: Some collections write it with one %.
BANNER = re.compile(r"^[^\S\n]*%%?[^\S\n]*MatrixMarket[^\S\n]+(?=matrix|vector)(.*)", re.IGNORECASE | re.MULTILINE)
_WORDS = (("matrix",), ("coordinate", "array"), ("pattern", "integer", "real", "double"), ("general", "symmetric"))


def read_matrix_market(text: Text, weighted: bool) -> GraphFile:
    """Without `weighted`, an entry may be any real number."""
    start, (_, layout, field, symmetry) = _banner(text)
    is_dense = layout == "array"
    rows = ((number, line.split()) for number, line in text.lines() if number > start and line[0] not in "%#")
    number, words = next(rows, (start, []))
    if len(words) != 3 - is_dense:
        raise text.error(number, f"expected the size line `ROWS COLUMNS{'' if is_dense else ' ENTRIES'}`")
    size, columns = (read_size(text, number, word, "rows or columns") for word in words[:2])
    if size != columns:
        raise text.error(number, f"a graph needs a square matrix, and this one is {size} by {columns}")
    if is_dense:
        declared = size * (size + 1) // 2 if symmetry == "symmetric" else size * size
    else:
        declared = read_integer(text, number, words[2], "the number of entries", 0)
    entries = list(rows)
    if len(entries) != declared:
        raise miscount(text, text.last_line, "entries", declared, len(entries))
    graph = GraphFile(range(size), [], directed=symmetry == "general")
    shape = ["ROW", "COLUMN"] * (not is_dense) + ["VALUE"] * (field != "pattern")
    for number, words in entries:
        if len(words) != len(shape):
            raise text.error(number, f"expected `{' '.join(shape)}`, not {quoted(' '.join(words))}")
    zeros = []
    for number, words in _placed(entries, size, symmetry) if is_dense else entries:
        u, v = (read_vertex(text, number, word, size) for word in words[:2])
        if field != "pattern" and not read_real(text, number, words[2], "an entry"):
            if is_dense:
                continue
            zeros.append(number)
        weight = [read_whole_real(text, number, word, "a weight") if weighted else 1 for word in words[2:]]
        graph.add(number, u, v, *weight, first=1)
    if zeros and not weighted:
        text.warn(zeros[0], "took this entry for an edge, though its value is 0")
    return graph


def _banner(text: Text) -> tuple[int, list[str]]:
    found = BANNER.search(text.content)
    words, line = (found[1].lower().split(), text.line_of(found.start())) if found else ([], 1)
    if len(words) != len(_WORDS) or words[1:3] == ["array", "pattern"]:
        raise text.error(line, "expected a banner such as `%%MatrixMarket matrix coordinate pattern symmetric`")
    for word, known in zip(words, _WORDS, strict=True):
        if word not in known:
            raise text.error(line, f"a Matrix Market graph is {' or '.join(known)}, not {quoted(word)}")
    for number, above in text.lines():
        if number >= line:
            break
        if above[0] not in "%#":
            text.warn(number, "skipped this line above the banner")
    return line, words


def _placed(entries: list[Row], size: int, symmetry: str) -> Iterator[Row]:
    """An array goes column by column. A symmetric one has only its lower triangle."""
    places = ((i, j) for j in range(1, size + 1) for i in range(j if symmetry == "symmetric" else 1, size + 1))
    return ((number, [str(i), str(j), *words]) for (number, words), (i, j) in zip(entries, places, strict=True))
