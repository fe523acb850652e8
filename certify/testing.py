"""Keeping a reduction under regression test."""

import hashlib
import os
import re
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from certify.checking.check import DEFAULT_STEP_TIMEOUT, check
from certify.checking.checker import DEFAULT_EXAMPLES, default_sweep
from certify.checking.failure import Failure
from certify.checking.far.replay import replay
from certify.checking.obligations import Obligations, Settings
from certify.checking.report import Report
from certify.checking.sweep.plan import sets_its_bound
from certify.core.errors import CertifyError, UsageError
from certify.core.files import make_folder, write_atomically
from certify.core.jsonform import comparable, fields_of
from certify.core.reduction import Reduction, require_reduction
from certify.core.verdict import Verdict
from certify.formats.instances import SAVED_COUNTEREXAMPLE, ReadOptions, read_instance
from certify.formats.json_text import dump_json, parse_json
from certify.formats.text import read_text
from certify.proving.every_size import prove as proving
from pytest_certify import current_profile

__all__ = ["ReductionWarning", "assert_reduction"]

FOLDER = "certify-counterexamples"
#: For each profile: how far past the bound it sweeps, and its work. The quick one is the default check.
_PROFILES = {"quick": (0, DEFAULT_EXAMPLES), "deep": (1, 300)}


class ReductionWarning(UserWarning):
    """A check passed, but covered less than one might think."""


def assert_reduction(
    reduction: Reduction,
    *,
    max_size: int | None = None,
    examples: int | None = None,
    profile: str | None = None,
    saved_in: str | os.PathLike[str] | None = None,
    allow_tested: bool = True,
    prove: bool = False,
    **options: Any,
) -> Report:
    """Fail unless the reduction passes `check`. `unknown` fails.

    Each counterexample is saved as a small file. Commit it: it is tried first from then on.

    Args:
        max_size: The exhaustive bound of the quick profile. The deep one goes one size further.
        examples: The work of the check, in place of the profile's 50 or 300.
        profile: "quick" or "deep", in place of pytest's --certify-profile.
        saved_in: The folder for counterexamples, in place of one beside the calling file.
        allow_tested: Whether a verdict of `tested` passes.
        prove: Whether it must be `proved`, for every instance of its declared fields.
        options: Any other option of `check`.
    """
    __tracebackhide__ = True
    require_reduction(reduction)
    profile = profile or current_profile()
    if profile not in _PROFILES:
        raise UsageError(f"the profile is one of {', '.join(_PROFILES)}, not {profile!r}")
    home = Path(saved_in or Path(sys._getframe(1).f_code.co_filename).parent / FOLDER)
    folder = home / re.sub(r"[^\w-]+", "_", reduction.name)[:100]
    for file in sorted(folder.glob("*.json")):
        saved = parse_json(read_text(file), fractions=True)
        if saved.get("past_the_bound"):
            if failures := _replay_far(reduction, file, saved, options):
                shown = "\n\n".join(map(str, failures))
                raise AssertionError(
                    f"{reduction.name}: refuted\n\n{shown}\n\nThis is the saved counterexample {file}."
                )
            continue
        replayed = _replay(reduction, file, saved.get("seed", 0), options)
        if replayed.failures or not (replayed or replayed.skipped):
            raise AssertionError(f"{replayed}\n\nThis is the saved counterexample {file}.")
        for skip in replayed.skipped_by:
            if skip["step"] > 1:
                message = f"{reduction.name}: step {skip['step']}, {skip['reduction']}, skips the counterexample {file}"
                warnings.warn(message, ReductionWarning, stacklevel=2)
    further, drawn = _PROFILES[profile]
    examples = drawn if examples is None else examples
    if "instances" not in options and (max_size is not None or sets_its_bound(reduction) or "budget" in options):
        options["max_size"] = further + (reduction.default_max_size if max_size is None else max_size)
    elif further:
        options["_default"] = default_sweep(further + reduction.default_max_size, max(examples, drawn))
    report = (proving.prove if prove else check)(reduction, examples=examples, **options)
    if not report or (report.verdict == Verdict.TESTED and not allow_tested):
        files = [_save(reduction, failure, report.seed, folder) for failure in report.failures]
        raise AssertionError("\n\n".join([str(report), *files]))
    for warning in report.warnings:
        warnings.warn(f"{reduction.name}: {warning}", ReductionWarning, stacklevel=2)
    return report


def _replay_far(
    reduction: Reduction, file: Path, saved: Mapping[str, Any], options: Mapping[str, Any]
) -> list[Failure]:
    """It may be too large to settle, so it passes once the search that found it no longer fails on it."""
    source = read_instance(reduction.source, file, ReadOptions(format="json")).instance
    seconds = options.get("step_timeout") or DEFAULT_STEP_TIMEOUT
    settings = Settings(options.get("answers_only", False), saved.get("seed", 0), seconds, seconds)
    return replay(Obligations(reduction, settings), source, saved.get("solution"))


def _replay(reduction: Reduction, file: Path, seed: int, options: Mapping[str, Any]) -> Report:
    source = read_instance(reduction.source, file, ReadOptions(format="json")).instance
    shared = {name: options[name] for name in ("answers_only", "timeout") if name in options}
    return check(
        reduction,
        instances=[source],
        seed=seed,
        step_timeout=options.get("step_timeout", DEFAULT_STEP_TIMEOUT),
        **shared,
    )


def _save(reduction: Reduction, failure: Failure, seed: int, folder: Path) -> str:
    source = failure.source.to_json()
    data: dict[str, Any] = {
        "format": SAVED_COUNTEREXAMPLE,
        "version": 1,
        "reduction": reduction.name,
        "kind": failure.kind,
        "seed": seed,
    }
    if failure.is_past_the_bound:
        data["past_the_bound"] = True
        if failure.planted:
            data["solution"] = failure.source.solution_to_json(failure.planted[0])
    text = dump_json(data | {"source": source})
    file = folder / f"{failure.kind}-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
    try:
        if comparable(fields_of(reduction.source.from_json(source))) != comparable(fields_of(failure.source)):
            raise UsageError("it does not come back from JSON unchanged; give its problem to_json and from_json")
        make_folder(folder)
        write_atomically(file, text)
    except CertifyError as error:
        return f"The counterexample was not saved: {error}"
    return f"Saved as {file}. Commit it, and it will be tried first."
