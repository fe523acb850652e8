"""Where a sweep has got to, and the file that lets another run continue from there."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from certify.checking.obligations import Obligations
from certify.checking.sweep.fingerprint import fingerprint
from certify.checking.sweep.version_1 import old_fingerprint
from certify.checking.tally import Tally
from certify.core.errors import UsageError
from certify.core.files import require_writable, write_atomically

FORMAT = "certify-checkpoint"
VERSION = 2


@dataclass(frozen=True)
class Position:
    """Every instance before `offset` among those of `size`, and every smaller one, is in `tally`."""

    size: int = 0
    offset: int = 0
    tally: Tally = field(default_factory=Tally)
    #: The tally as it stood when the last size was completed.
    completed: Tally = field(default_factory=Tally)
    #: For each kind of failure, in the order found: its size, its shard's offset, its place there, its message.
    found: dict[str, tuple[int, int, int, str]] = field(default_factory=dict)
    #: The digest of the instances so far, kept only if there is a checkpoint.
    instances: str = ""


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str], obligations: Obligations) -> None:
        require_writable(path)
        self._path = Path(path)
        self._reduction = obligations.reduction
        digest, self._files = fingerprint(obligations.reduction)
        self.warnings: list[str] = []
        #: That of the file that was loaded.
        self.version = VERSION
        self._identity = {
            "reduction": obligations.reduction.name,
            "answers_only": obligations.settings.answers_only,
            "seed": obligations.settings.seed,
            "fingerprint": digest,
        }

    def save(self, position: Position) -> None:
        state = vars(position) | {"tally": position.tally.to_json(), "completed": position.completed.to_json()}
        data = {"format": FORMAT, "version": VERSION, **self._identity, "position": state}
        write_atomically(self._path, json.dumps(data, indent=1) + "\n")

    def load(self, max_size: int | None) -> Position:
        """The saved position, or the start if there is no file yet."""
        if not self._path.exists() or not self._path.stat().st_size:
            return Position()
        data, position = read_checkpoint(self._path)
        self.version = data["version"]
        digest, covered = (
            old_fingerprint(self._reduction) if data["version"] == 1 else (self._identity["fingerprint"], self._files)
        )
        for key, value in (self._identity | {"fingerprint": digest}).items():
            if data.get(key) != value:
                changed = (
                    "the reduction's code has changed" if key == "fingerprint" else f"it has {key}={data.get(key)!r}"
                )
                raise UsageError(f"cannot resume from {self._path}: {changed}; delete it to start again")
        if max_size is not None and (position.size, position.offset) > (max_size + 1, 0):
            raise UsageError(f"cannot resume from {self._path}: it is already past size {max_size}")
        return position if self._seem_unchanged(self._files - covered) else Position()

    def _seem_unchanged(self, unrecorded: set[Path]) -> bool:
        """Version 1 left out some of the user's modules. For those, there are only the files' dates to go by."""
        files = sorted(file for file in unrecorded if file.stat().st_size)
        newer = [file for file in files if file.stat().st_mtime_ns > self._path.stat().st_mtime_ns]
        if files:
            names = ", ".join(file.name for file in newer or files)
            outcome = "newer, so the sweep started again" if newer else "older, so taken to be unchanged"
            self.warnings.append(f"the version 1 checkpoint {self._path.name} does not record {names} ({outcome})")
        return not newer


def read_checkpoint(path: Path) -> tuple[dict[str, Any], Position]:
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise ValueError
        if data["version"] > VERSION:
            raise UsageError(f"{path} is a version {data['version']} checkpoint; this certify reads up to {VERSION}")
        state = data["position"]
        return data, Position(
            int(state["size"]),
            int(state["offset"]),
            Tally.from_json(state["tally"]),
            Tally.from_json(state["completed"]),
            {kind: (int(a), int(b), int(c), str(text)) for kind, (a, b, c, text) in state["found"].items()},
            str(state["instances"]),
        )
    except UsageError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UsageError(f"{path} is not a readable checkpoint, and was left as it is") from None
