"""What a counterexample certificate stores for a wrong optimum, a wrong value, or a lost solution."""

from contextlib import suppress
from typing import Any

from certify.checking.failure import Failure
from certify.core.errors import ShapeError
from certify.core.exact import number_to_json
from certify.core.jsonform import encode
from certify.core.verdict import FailureKind
from certify.models.model import Model

_MAX_CASES = 20_000


def optimum_case(failure: Failure) -> dict[str, Any]:
    """The keys that `verifier.optima` reads; none for a failure of another kind."""
    if failure.kind == FailureKind.LOST and not failure.flips:
        return {"solution": failure.source.solution_to_json(failure.solution), "images": _images(failure)}
    if failure.optima is None:
        return {}
    case: dict[str, Any] = {"optima": [None if value is None else number_to_json(value) for value in failure.optima]}
    if failure.claimed is not None:
        case["value"] = number_to_json(failure.claimed)
    if failure.solved is not None:
        other = failure.target if failure.side == "source" else failure.source
        case |= {"side": failure.side, "solution": failure.solved.solution_to_json(failure.solution), "image": None}
        with suppress(ShapeError):  # null stands for no image, or for one that is not even a candidate
            case["image"] = other.solution_to_json(other.candidates().canonical(failure.image))
    return case


def _images(failure: Failure) -> list[Any] | None:
    """Pairs of a target's solution and its image. For a model, the values that the translator read stand for it."""
    is_model, cases = isinstance(failure.target, Model), failure.cases
    if cases is None or len(cases) > _MAX_CASES or (is_model and any(case.read is None for case in cases)):
        return None
    return [
        [
            [[encode(label), number_to_json(value)] for label, value in (case.read or {}).items()]
            if is_model
            else failure.target.solution_to_json(case.solution),
            failure.source.solution_to_json(case.image),
        ]
        for case in cases
    ]
