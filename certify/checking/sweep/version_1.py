"""The fingerprint of a version 1 checkpoint, which took in the text of the built-in reductions of release 0.1.0.

That text is gone from the package, so `version_1.json.gz` holds what each of those objects fed to the digest, and
it is played back when the walk meets the object's successor. An event is text, `{"file": name}`, or the
number of a list of events that is played only once.
"""

import gzip
import json
from collections.abc import Mapping
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from certify.checking.sweep.walk import Walk, built_in_origin, file_of, is_built_in, package_of
from certify.core.digits import long_integers
from certify.core.jsonform import encode, fields_of, holds_library_value, is_record
from certify.core.problem import Problem, overrides
from certify.core.reduction import Reduction

_OPTIONS = ("name", "bijection", "randomized", "flips", "size")
_PARTS = ("construct", "precondition", "source", "target", "parts")


def as_in_version_1(instance: Problem) -> Any:
    """The JSON that went into the digest of the instances, where NumPy's values stood as their `repr`."""

    def written(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return list(map(written, value))
        if isinstance(value, Mapping):
            return {key: written(item) for key, item in value.items()}
        if is_record(value):
            return written(fields_of(value))
        return repr(value) if holds_library_value(value) and not isinstance(value, float | str) else value

    if overrides(type(instance), "to_json") or not holds_library_value(instance):
        return instance.to_json()
    return {"problem": instance.problem_name} | encode(written(fields_of(instance)))


def old_fingerprint(reduction: Reduction) -> tuple[str, set[Path]]:
    """The digest, and the user's files that it covers."""
    walk = _PlayingBack()
    with long_integers():
        walk.visit(reduction)
    return walk.digest.hexdigest(), {Path(file).resolve() for file in walk.files}


class _PlayingBack(Walk):
    def __init__(self) -> None:
        super().__init__()
        self._record = json.loads(gzip.decompress(Path(__file__).with_suffix(".json.gz").read_bytes()))
        self._played: set[int | str] = set()

    def _play(self, events: list[Any]) -> None:
        for event in events:
            if isinstance(event, str):
                self.digest.update(event.encode())
            elif (key := event if isinstance(event, int) else event["file"]) not in self._played:
                self._played.add(key)
                self._play(self._record["lists"][key] if isinstance(key, int) else [self._record["files"][key]])

    def visit(self, thing: Any) -> None:
        if isinstance(thing, FunctionType | ModuleType | type) and is_built_in(thing):
            file = Path(file_of(thing) or "")
            home = file.parent.name if file.stem == "__init__" else file.stem
            key = f"{home}:{getattr(thing, '__qualname__', '')}"
            self._play(self._record["definitions"].get(key, []))
        else:
            super().visit(thing)

    def visit_reduction(self, reduction: Reduction) -> None:
        """Whatever a reduction has from a built-in is taken as it was released."""
        self.packages |= {package_of(part) for part in (reduction.construct, reduction.source, reduction.target)}
        key, origin = built_in_origin(reduction) or (None, None)
        released = self._record["reductions"].get(key)
        if released and reduction is origin:
            return self._play(released["whole"])
        kept = [name for name in _OPTIONS + _PARTS if released and getattr(reduction, name) is getattr(origin, name)]
        own = {name: getattr(reduction, name) for name in _OPTIONS} | {"size": dict(reduction.size)}
        options = (released[name] if name in kept else repr(own[name]) for name in _OPTIONS)
        self.note_text(f"[{', '.join(options)}]")
        for name in _PARTS:
            if name in kept:
                self._play(released[name])
            else:
                self.visit(getattr(reduction, name))
