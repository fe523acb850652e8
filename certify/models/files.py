"""Models from LP and MPS files."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from certify.core.errors import UsageError
from certify.formats import mps
from certify.formats.model_numbers import endless_numbers
from certify.formats.text import InputError, Text, read_text
from certify.models import lp
from certify.models.adapters import Unsupported
from certify.models.origin import Origin
from certify.models.parts import between


class FileLimit(InputError, UsageError, Unsupported):
    """A file that certify cannot read or write. Where a construction goes through one, that is no failure of it."""


@contextmanager
def as_file_limit() -> Iterator[None]:
    try:
        yield
    except (InputError, UsageError) as error:
        raise FileLimit(str(error)) from None


def format_of(text: Text) -> str | None:
    """The content counts for more than the name."""
    if lp.MARK.match(text.content):
        return "lp"
    return "mps" if mps.MARK.search(text.content) else {".lp": "lp", ".mps": "mps"}.get(text.suffix)


def parse_model(text: Text, name: str | None) -> dict[str, Any]:
    """The fields of a `Model`, and its `origin`. `name` is the format."""
    if name == "lp":
        fields = lp.read_lp(text)
    elif name == "mps":
        fields = mps.read_mps(text)
        fields["constraints"] = [between(*row) for row in fields["constraints"]]
    else:
        raise text.error(None, "this is no LP or MPS file")
    text.note_names(variable[0] for variable in fields["variables"])
    return fields | {"origin": Origin("file", lost_limits=endless_numbers(text))}


def read_model(path: str | os.PathLike[str]) -> dict[str, Any]:
    """What `parse_model` gives. The origin keeps the warnings, for `solve` and `check` to give."""
    if not os.path.exists(path):
        raise UsageError(f"{path}: there is no such file")
    with as_file_limit():
        text = read_text(path)
        if not text.content.strip():
            raise text.error(1, "the input is empty")
        fields = parse_model(text, format_of(text))
    return fields | {"origin": replace(fields["origin"], warnings=tuple(text.warnings))}
