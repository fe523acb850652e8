"""Writing files whole or not at all."""

import os
import secrets
from pathlib import Path

from certify.core.errors import UsageError


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one."""
    data = text.encode("utf-8", "backslashreplace")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device, which must not be replaced
            return
        destination = Path(path).resolve()
        draft = destination.with_name(f".{destination.name}.{secrets.token_hex(4)}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, destination)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a hopeless destination before the work starts, so that no result is lost to it."""
    if Path(path).is_dir():
        raise UsageError(f"cannot write {path}: it is a folder")
    if not Path(path).resolve().parent.is_dir() and not Path(path).exists():
        raise UsageError(f"cannot write {path}: its folder does not exist")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None
