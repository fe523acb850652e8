"""Which built-in reductions are proved, without the wait.

An entry counts only while the files that it rests on are as they were; otherwise the proof is run.
A slow test holds the record to the prover. To write it afresh: `python -m certify.proving.every_size.record`.
"""

import hashlib
import inspect
import json
from pathlib import Path
from typing import Any

from certify.core.reduction import Reduction
from certify.proving.every_size.attempt import Attempt, NotProved
from certify.reductions import all_reductions

RECORD = Path(__file__).with_name("record.json")
_CATALOGUE = ("certify.problems.", "certify.reductions.")


def can_be_proved(reduction: Reduction) -> bool:
    try:
        Attempt(reduction).run()
    except NotProved:
        return False
    return True


def digest_of(reduction: Reduction) -> str:
    """Of its own file, those of its problems, and all in the catalogue that these import."""
    owners: list[Any] = [reduction.construct, *reduction.source.__mro__, *reduction.target.__mro__]
    texts: dict[str, str] = {}
    for owner in owners:
        module = inspect.getmodule(owner)
        if module and module.__name__.startswith(_CATALOGUE) and module.__name__ not in texts:
            texts[module.__name__] = Path(inspect.getfile(module)).read_text(encoding="utf-8")
            owners += [value for value in vars(module).values() if callable(value) or inspect.ismodule(value)]
    return hashlib.sha256("".join(text for _, text in sorted(texts.items())).encode()).hexdigest()[:16]


def is_proved(reduction: Reduction) -> bool | None:
    """For a built-in reduction, or a chain of them. None for any other, of which only `prove` can tell."""
    record, built_in = json.loads(RECORD.read_text(encoding="utf-8")), all_reductions()
    if built_in.get(reduction.name) is reduction:
        return reduction.name in record and (record[reduction.name] == digest_of(reduction) or can_be_proved(reduction))
    if any(built_in.get(step.name) is not step for step in reduction.steps):
        return None
    return all(step.name in record for step in reduction.steps) and can_be_proved(reduction)


if __name__ == "__main__":
    proved = {name: digest_of(reduction) for name, reduction in all_reductions().items() if can_be_proved(reduction)}
    RECORD.write_text(json.dumps(proved, indent=2) + "\n", encoding="utf-8")
