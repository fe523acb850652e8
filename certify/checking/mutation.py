"""Is the bound big enough? Perturb the constructed target, and see whether the check would notice."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from certify.checking.check import DEFAULT_STEP_TIMEOUT
from certify.checking.family import Family
from certify.checking.obligations import Obligations, Settings
from certify.checking.tally import Tally
from certify.core.errors import OutsidePrecondition, UsageError
from certify.core.jsonform import fields_of
from certify.core.library_values import is_array, is_graph
from certify.core.problem import Problem
from certify.core.reduction import Certificate, Reduction, require_reduction
from certify.core.verdict import FailureKind
from certify.models.model import Model

#: A perturbed target that is no instance at all, or is merely larger, says nothing about the bound.
_TELLING = set(FailureKind) - {
    FailureKind.CRASH,
    FailureKind.MALFORMED_TARGET,
    FailureKind.ROUND_TRIP,
    FailureKind.SIZE,
}
#: These only list what the other fields refer to.
_LABEL_FIELDS = ("vertices", "universe")


@dataclass(frozen=True)
class Mutant:
    """One kind of perturbation. `size` and `kind` are those of the first failure that it caused."""

    change: str
    #: On how many instances it was tried, and how many of those were not settled.
    tried: int = 0
    unknown: int = 0
    size: int | None = None
    kind: FailureKind | None = None

    @property
    def noticed(self) -> bool:
        return self.kind is not None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"noticed": self.noticed}

    def __str__(self) -> str:
        if self.noticed:
            return f"{self.change}: noticed at size {self.size} ({self.kind})"
        unsettled = f", {self.unknown:,} of them not settled" if self.unknown else ""
        return f"{self.change}: NOT noticed on {self.tried:,} instances{unsettled}"


def mutate(
    reduction: Reduction,
    *,
    max_size: int | None = None,
    answers_only: bool = False,
    seed: int = 0,
    step_timeout: float | None = None,
) -> list[Mutant]:
    """For a reduction that passes, which slips in its construction a sweep to `max_size` would notice.

    One that goes unnoticed means that the bound is too small, or that the change is harmless.
    """
    require_reduction(reduction)
    if not dataclasses.is_dataclass(reduction.target):
        raise UsageError(f"only a dataclass can be perturbed, and {reduction.target.__name__} is none")
    seconds = step_timeout or DEFAULT_STEP_TIMEOUT
    settings = Settings(answers_only, seed, seconds, seconds)
    original = Obligations(reduction, settings)
    family = Family.of(reduction, 3 * seconds)
    bound = reduction.default_max_size if max_size is None else max_size
    mutants: dict[str, Mutant] = {}
    for size in range(bound + 1):
        for source in family.instances(size):
            try:
                certificate = reduction(source, original.seeds(source)[0] or 0)
            except OutsidePrecondition:
                continue
            for change, target in _perturbations(certificate.target):
                mutant = mutants.setdefault(change, Mutant(change))
                if not mutant.noticed:
                    tally = _check_perturbed(original, source, certificate, target)
                    kind = next((kind for kind in tally.failures if kind in _TELLING), None)
                    unknown = mutant.unknown + tally.counts.unknown
                    mutants[change] = Mutant(change, mutant.tried + 1, unknown, size if kind else None, kind)
    return sorted(mutants.values(), key=lambda mutant: (mutant.noticed, mutant.change))


def _check_perturbed(original: Obligations, source: Problem, certificate: Certificate, target: Problem) -> Tally:
    # An author who dropped a job would have written translators to match, so the old ones count only
    # where solutions keep their shape.
    kept = certificate if _shape(target) == _shape(certificate.target) else Certificate(target, value=certificate.value)
    is_mapped = original.reduction.bijection and certificate.forward and certificate.backward
    perturbed = replace(
        original.reduction,
        construct=lambda _: replace(kept, target=target),
        size={},
        parts=(),
        randomized=False,
        bijection=False,
        parsimonious=original.reduction.keeps_counts and not is_mapped,
    )
    tally = Tally()
    Obligations(perturbed, original.settings).check(source, tally)
    return tally


def _shape(instance: Problem) -> Any:
    space = instance.candidates()
    return getattr(space, "labels", None), len(space.ranges), getattr(space, "choices", None)


def _perturbations(target: Any) -> Iterator[tuple[str, Problem]]:
    for name, value in fields_of(target).items():
        for change, changed in _model_changes(name, value) if isinstance(target, Model) else _changes(name, value):
            try:
                perturbed = replace(target, **{name: changed})
                perturbed.candidates()
            except Exception:  # whatever the constructor refuses is no instance
                continue
            yield change, perturbed


def _model_changes(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if name == "maximize":
        yield "sense reversed", not value
    elif name != "variables" and value:
        yield from _changes(name, value)
        for sign, step in (("+", 1), ("-", -1)):
            if name == "cost":
                yield f"last coefficient of cost {sign} 1", (*value, (step, *value[-1][1:]))
            elif name == "constraints":
                left, *rest = value[-1]
                yield f"last bound of constraints {sign} 1", (*value[:-1], ((*left, (-step,)), *rest))


def _changes(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if name in _LABEL_FIELDS:
        return
    if type(value) is int:
        yield f"{name} + 1", value + 1
        yield f"{name} - 1", value - 1
    elif is_graph(value) and (edges := list(value.edges)):
        for which, edge in (("first", edges[0]), ("last", edges[-1])):
            graph = value.copy()
            graph.remove_edge(*edge)
            yield f"{which} edge of {name} dropped", graph
    elif is_array(value) and value.size and value.dtype.kind in "iuf":
        for sign, step in (("+", 1), ("-", -1)):
            array = value.copy()
            array.flat[-1:] = value.ravel()[-1:].astype(float if value.dtype.kind == "f" else int) + step
            yield f"last of {name} {sign} 1", array
    elif type(value) in (tuple, list, set, frozenset) and value:
        kind = type(value)
        items = list(value) if kind in (tuple, list) else sorted(value, key=repr)
        yield f"first of {name} dropped", kind(items[1:])
        yield f"last of {name} dropped", kind(items[:-1])
        if all(type(item) is int for item in items):
            yield f"last of {name} + 1", kind([*items[:-1], items[-1] + 1])
            yield f"last of {name} - 1", kind([*items[:-1], items[-1] - 1])
