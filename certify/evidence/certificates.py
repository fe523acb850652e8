"""Writing certificate files. `schema.json` describes them."""

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from certify.checking.failure import Failure
from certify.checking.translators import Translation
from certify.core import jsonform
from certify.core.errors import LimitExceeded, ShapeError
from certify.core.files import write_atomically
from certify.core.problem import Problem, overrides
from certify.core.reduction import Certificate, Reduction
from certify.core.variables import Variables
from certify.core.verdict import Answer, FailureKind
from certify.evidence.answers import DEFAULT_SECONDS, answer_evidence
from certify.evidence.optimum_cases import optimum_case
from certify.evidence.translator_data import node_list, translator_data
from certify.evidence.verifier.expressions import translated_between
from certify.evidence.verifier.files import FORMAT, MAX_CERTIFICATE_BYTES, VERSION
from certify.formats.json_text import dump_json
from certify.proving.outcome import Counterexample
from certify.solving.analysis import Analysis

_RECORD = "This is a record to re-run, not a proof."
_TRANSLATOR_SECONDS = 20


def certificate(kind: str, **content: Any) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, "kind": kind, **content}


def write_certificate(path: str | os.PathLike[str], data: Mapping[str, Any]) -> None:
    text = dump_json(data, stable=True)
    if len(text) > MAX_CERTIFICATE_BYTES:
        raise LimitExceeded(f"the certificate would be larger than the limit of {MAX_CERTIFICATE_BYTES // 2**20} MiB")
    write_atomically(path, text)


def gaps_in(data: Any) -> list[str]:
    """Why a certificate's no-answers, if any, will not verify."""
    answers = [data, *(case.get(side) or {} for case in data.get("cases", ()) for side in ("source", "target"))]
    reasons = [answer.get("reason", {}) for answer in answers]
    return [
        f"a no has no checkable reason, so `verify` will exit 3: {r['why']}"
        for r in reasons
        if r.get("kind") == "unchecked"
    ]


def reduction_certificate(
    reduction: Reduction, source: Problem, built: Certificate, seed: int, warnings: list[str]
) -> dict[str, Any]:
    """Raises `BadTranslation` if a translator is seen to fail on a solution."""
    side = None
    if reduction.flips and (built.forward or built.backward):
        side = "target" if overrides(reduction.target, "obstruction") else "source"
    data = certificate(
        "reduction",
        reduction=reduction.name,
        seed=seed if reduction.randomized else None,
        flips=reduction.flips,
        obstruction=side,
        source=source.to_json(),
        target=built.target.to_json(),
    )
    first, second = map(Analysis, translated_between(data, source, built.target))
    for direction, translate, origin, destination in (
        (FailureKind.FORWARD, built.forward, first, second),
        (FailureKind.BACKWARD, built.backward, second, first),
    ):
        data[direction.value] = None
        if translate is None:
            warnings.append(f"the reduction gives no {direction} translator for this instance")
        elif reduction.optimizes:
            warnings.append(f"the {direction} translator holds only for optimal solutions, so it is not stored")
        elif any(isinstance(each.space, Variables) and each.space.scope for each in (origin, destination)):
            warnings.append(f"the {direction} translator is not stored, as some variables have no end of values")
        else:
            translation = Translation(direction, translate, origin, destination, _TRANSLATOR_SECONDS)
            data[direction.value] = translator_data(translation, warnings)
    return data


def counterexample_certificate(
    examples: Iterable[tuple[str, Failure | Counterexample]], seconds: float | None = DEFAULT_SECONDS
) -> dict[str, Any]:
    """Each example comes with the name of what it refutes."""
    cases = []
    for subject, example in examples:
        case = {"kind": str(example.kind), "subject": subject}
        cases.append(
            case | (_failure_case(example, seconds) if isinstance(example, Failure) else _lemma_case(example, seconds))
        )
    return certificate("counterexample", cases=cases)


def _failure_case(failure: Failure, seconds: float | None) -> dict[str, Any]:
    case: dict[str, Any] = {
        "flips": failure.flips,
        "seed": failure.seed,
        "source": answer_evidence(failure.source, None, seconds),
    }
    if failure.refused_fields is not None:
        case["refused"] = jsonform.encode(failure.refused_fields)
    elif isinstance(failure.target, Problem) and failure.kind != FailureKind.MALFORMED_TARGET:
        case["target"] = answer_evidence(failure.target, None, seconds)
    if failure.excess is not None:
        case["measure"], case["limit"] = failure.excess
    if failure.kind in (FailureKind.FORWARD, FailureKind.BACKWARD) and failure.solved is not None:
        if failure.flips:
            case["obstruction"] = "target" if overrides(type(failure.target), "obstruction") else "source"
        other = translated_between(case, failure.source, failure.target)[failure.kind == FailureKind.FORWARD]
        case["solution"], case["image"] = failure.solved.solution_to_json(failure.solution), None
        with suppress(ShapeError):  # null stands for an image that is not even a candidate
            case["image"] = other.solution_to_json(other.candidates().canonical(failure.image))
    return case | optimum_case(failure)


def _lemma_case(example: Counterexample, seconds: float | None) -> dict[str, Any]:
    if example.formula is not None:
        nodes, (root,) = node_list([example.formula])
        return {"formula": nodes[: root + 1], "values": dict(example.values)}
    if example.target is None or example.answer is None or (example.kind == "gadget" and example.answer == Answer.YES):
        return {}
    case = {
        "claimed": "no" if example.answer == Answer.YES else "yes",
        "target": answer_evidence(example.target, None, seconds),
    }
    return case | (
        {"source": answer_evidence(example.source, None, seconds)}
        if example.source not in (None, example.target)
        else {}
    )


def sweep_certificate(command: str, result: Mapping[str, Any]) -> dict[str, Any]:
    """`result` is a report's or a claim's JSON, with its bound, counts and seed."""
    versions = {name: version(name) for name in ("certify", "z3-solver", "hypothesis", "sympy")}
    versions["python"] = ".".join(map(str, sys.version_info[:3]))
    return certificate("sweep", notice=_RECORD, command=command, versions=versions, result=dict(result))
