"""JSON in and out, with exact integers, and limits on nesting and digits."""

import json
import re
from collections import Counter
from functools import partial
from itertools import accumulate
from typing import Any

from certify.core.digits import MAX_DIGITS, from_digits, long_integers
from certify.formats.text import InputError, Text, quoted

MAX_NESTING = 100
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


def parse_json(text: Text, *, fractions: bool = False) -> Any:
    """With `fractions`, numbers that are not whole are kept as floats; without, they are refused."""
    _require_shallow(text)
    if text.guessed_encoding:
        text.note_names(string[0].strip('"') for string in _STRING.finditer(text.content))

    def refuse(token: str, cause: str) -> InputError:
        return text.error(text.line_of(text.content.find(token)), cause)

    def whole(token: str) -> int:
        if len(token) > MAX_DIGITS:
            raise refuse(token, f"a number has {len(token):,} digits, and the limit is {MAX_DIGITS:,} digits")
        return from_digits(token)

    def decimal(token: str) -> int | float:
        if fractions:
            return float(token)
        if not re.fullmatch(r"-?[0-9]+\.0+", token):
            raise refuse(token, f"{quoted(token)} is not a whole number, written out")
        return whole(token.partition(".")[0])

    def constant(token: str) -> Any:
        raise refuse(token, f"{token} is not a whole number")

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = json.dumps(Counter(key for key, _ in pairs).most_common(1)[0][0])
            raise text.error(text.line_of(text.content.rfind(key)), f"the key {key} appears twice")
        return found

    # Python's own conversion is much faster, so it is used unless some number is very long.
    has_long_numbers = re.search(r"(?<![0-9])[0-9]{600}", text.content)
    try:
        return json.loads(
            text.content,
            parse_int=whole if has_long_numbers else None,
            parse_float=decimal,
            parse_constant=constant,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        ends_early = error.pos >= len(text.content.rstrip()) or error.msg.startswith("Unterminated")
        raise text.error(
            error.lineno, "the JSON stops short" if ends_early else f"this is not valid JSON: {error.msg}"
        ) from None


def _require_shallow(text: Text) -> None:
    marks = re.sub(r"[^\[\]{}\n]+", "", _STRING.sub("", text.content))
    steps = {"[": 1, "{": 1, "]": -1, "}": -1, "\n": 0}
    for place, depth in enumerate(accumulate(map(steps.__getitem__, marks))):
        if depth > MAX_NESTING:
            raise text.error(
                marks.count("\n", 0, place) + 1, f"the JSON is nested past the limit of {MAX_NESTING} levels"
            )


def dump_json(data: Any, *, stable: bool = False) -> str:
    """One key to a line at the top, compact below. `stable` sorts keys, so equal data gives equal bytes."""
    with long_integers():
        if not isinstance(data, dict) or not data:
            return json.dumps(data) + "\n"
        compact = partial(json.dumps, sort_keys=stable, separators=(",", ":") if stable else None)
        lines = [f" {json.dumps(key)}: {compact(data[key])}" for key in (sorted(data) if stable else data)]
    return "{\n" + ",\n".join(lines) + "\n}\n"
