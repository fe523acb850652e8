"""From bytes as people save them to lines of text. Every reader starts here."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from certify.core.errors import CertifyError, UsageError
from certify.formats import foreign, packing

MAX_FILE_BYTES = 64 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
#: Windows-1252 from Latin-1. Its five unused bytes stay as they are, so that different names stay different.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


class InputError(CertifyError, ValueError):
    """A file or an argument cannot be read. The message names the file, the line and the cause."""


@dataclass
class Text:
    """An input's text, with every line end as a newline, and the warnings that reading it gave."""

    name: str
    content: str
    warnings: list[str] = field(default_factory=list)
    #: Where the code page had to be guessed.
    guessed_encoding: bool = False

    @property
    def suffix(self) -> str:
        """That of the file's name, before any that compression adds."""
        stem, suffix = os.path.splitext(self.name.lower())
        return os.path.splitext(stem)[1] if suffix in packing.SUFFIXES else suffix

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, trimmed, with their numbers."""
        for number, line in enumerate(io.StringIO(self.content, newline="\n"), start=1):
            if trimmed := line.strip():
                yield number, trimmed

    def line_of(self, offset: int) -> int:
        return self.content.count("\n", 0, max(offset, 0)) + 1

    @property
    def last_line(self) -> int:
        return self.line_of(len(self.content.rstrip()))

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', line {line}'}: {cause}")

    def warn(self, line: int | None, what: str) -> None:
        self.warnings.append(str(self.error(line, what)))

    def note_names(self, names: Iterable[Any]) -> None:
        """Numbers read the same in every code page, so a guess matters only for names."""
        doubtful = next((name for name in names if not str(name).isascii()), None)
        if self.guessed_encoding and doubtful is not None:
            self.warn(None, f"not UTF-8, so read as Windows-1252; if {doubtful!r} is misspelt, give --encoding")


def read_text(where: str | os.PathLike[str], encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Text:
    """A file, or standard input for "-"."""
    name = "standard input" if where == "-" else str(where)
    try:
        with nullcontext(sys.stdin.buffer) if where == "-" else open(where, "rb") as file:
            too_large = where != "-" and os.fstat(file.fileno()).st_size > limit
            data = bytearray()
            while not too_large and (block := file.read(2**20)):  # in blocks, since a stream may never end
                data += block
                too_large = len(data) > limit
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    if too_large:
        raise InputError(f"{name}: the file is larger than the limit of {limit // 2**20} MiB")
    return decode_text(name, bytes(data), encoding, limit)


def decode_text(name: str, data: bytes, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Text:
    try:
        data = packing.unpacked(data, limit)
    except packing.CannotUnpack as error:
        raise InputError(f"{name}: {error}") from None
    if refusal := foreign.binary_refusal(data):
        raise InputError(f"{name}: {refusal}")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    in_xml = _XML_ENCODING.match(data[:200])
    declared = marked or encoding or _unmarked_utf16(data) or (in_xml[1].decode() if in_xml else None)
    guessed = False
    try:
        content = data.decode(declared or "utf-8")
    except LookupError:
        if not encoding:
            raise InputError(f"{name}, line 1: there is no text encoding called {declared!r}") from None
        raise UsageError(f"there is no text encoding called {encoding!r}") from None
    except UnicodeError as error:
        if declared:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{name}, line {line}: this is not valid {declared}") from None
        content, guessed = data.decode("latin-1").translate(_WINDOWS_1252), True
    # Joined files repeat the byte-order mark, and DOS ends a file with Ctrl-Z.
    text = Text(
        name, re.sub(r"\r\r?\n|\r", "\n", content.replace("\ufeff", "").rstrip("\x1a")), guessed_encoding=guessed
    )
    if "\0" in text.content:
        raise text.error(text.line_of(text.content.index("\0")), "a NUL byte, so this is not a text file")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    return None if max(even, odd) * 4 <= len(data[:400]) else "utf-16-le" if odd > even else "utf-16-be"


def quoted(value: str) -> str:
    return repr(value if len(value) <= 40 else value[:40] + "...")
