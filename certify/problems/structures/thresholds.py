"""The optimisation form of a problem with a threshold, derived from that problem's own definition."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Self, cast

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance
from certify.core.exact import Exact
from certify.core.fields.declaration import kinds_of
from certify.core.jsonform import fields_of
from certify.core.optimization import Optimization
from certify.core.problem import Problem
from certify.core.spaces import Space
from certify.symbolic.helpers import any_of, count


class ThresholdForm(Optimization):
    """A candidate is feasible if some threshold accepts it, and is worth the tightest that does."""

    decision: ClassVar[type[Problem]]
    threshold: ClassVar[str]
    #: The least and the greatest value that a feasible solution might have.
    span: ClassVar[Callable[[Any], tuple[int, int]]]

    def at(self, threshold: int) -> Any:
        """The decision problem's instance with this threshold."""
        given = fields_of(self)
        values = tuple(threshold if name == self.threshold else given[name] for name in kinds_of(self.decision))
        return _instance(cast(type, self.decision), values, repr(values))

    @property
    def _loosest(self) -> Any:
        return self.at(type(self).span(self)[not self.maximize])

    def candidates(self) -> Space:
        return self._loosest.candidates()  # type: ignore[no-any-return]

    def accepts(self, solution: Any, /) -> Any:
        return self._loosest.accepts(solution)

    def objective(self, solution: Any, /) -> Any:
        low, high = type(self).span(self)
        while low < high:
            middle = (low + high + self.maximize) // 2
            is_met = bool(self.at(middle).accepts(solution))
            if self.maximize:
                low, high = (middle, high) if is_met else (low, middle - 1)
            else:
                low, high = (low, middle) if is_met else (middle + 1, high)
        return low

    def _reaching(self, value: Exact) -> Problem | None:
        methods = ("candidates", "accepts", "objective")
        derived = next(base for base in type(self).__mro__ if "decision" in vars(base))
        if self.maximize != derived.maximize or any(  # type: ignore[attr-defined]
            getattr(type(self), name) is not getattr(ThresholdForm, name) for name in methods
        ):
            return None
        low, high = type(self).span(self)
        return self.at(int(value)) if low <= value <= high else _Unreachable(self)

    def explain(self, candidate: Any, /) -> str | None:
        return self._loosest.explain(candidate)  # type: ignore[no-any-return]

    def drawing(self, solution: Any = None, /) -> Drawing | None:
        return self._loosest.drawing(solution)  # type: ignore[no-any-return]

    def solution_to_json(self, solution: Any, /) -> Any:
        return self._loosest.solution_to_json(solution)

    def solution_from_json(self, data: Any, /) -> Any:
        return self._loosest.solution_from_json(data)

    def measures(self) -> Mapping[str, int]:
        return {name: size for name, size in self._loosest.measures().items() if name != self.threshold}

    @classmethod
    def of(cls, instance: Problem, /) -> Self:
        """The same instance without its threshold."""
        if not isinstance(instance, cls.decision):
            raise InvalidInstance(f"{cls.__name__}.of takes a {cls.decision.__name__}, not {instance!r}")
        return cls(**{name: getattr(instance, name) for name in kinds_of(cls.decision) if name != cls.threshold})

    def __getattr__(self, name: str) -> Any:
        """The decision problem's conveniences, such as `neighbors`."""
        if name.startswith("_") or name == self.threshold or not hasattr(self.decision, name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self._loosest, name)


class FewestParts(ThresholdForm):
    """Where the threshold is how many numbers a solution may use. Which numbers it uses does not matter."""

    def objective(self, part: Mapping[Any, Any], /) -> Any:
        return count(any_of([value == number for value in part.values()]) for number in range(len(part)))


@dataclass(frozen=True)
class _Unreachable(Problem):
    """For a value past the best conceivable, which the threshold's field may refuse."""

    form: ThresholdForm

    def candidates(self) -> Space:
        return self.form.candidates()

    def accepts(self, solution: Any, /) -> bool:
        return False


@lru_cache(maxsize=512)
def _instance(problem: type[Problem], values: tuple[Any, ...], text: str) -> Problem:
    """`text` keeps labels apart that are equal, such as 1 and True."""
    return problem(*values)


def form_of(
    decision: type[Problem],
    name: str,
    threshold: str,
    span: Callable[[Any], tuple[int, int]],
    summary: str,
    *,
    maximize: bool = False,
    base: type[ThresholdForm] = ThresholdForm,
) -> Any:
    """A class with the decision problem's fields, less the threshold."""
    kinds = {field: kind for field, kind in kinds_of(decision).items() if field != threshold}
    body = {
        "__module__": "certify.problems.optimization_forms",
        "__doc__": f"{summary} The optimisation form of {decision.problem_name}, without its `{threshold}`.",
        "__annotations__": dict.fromkeys(kinds, Any),
        "decision": decision,
        "threshold": threshold,
        "span": span,
        "maximize": maximize,
        "default_max_size": decision.default_max_size,
    }
    return dataclass(frozen=True)(type(name, (base,), body | kinds))
