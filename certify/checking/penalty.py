"""How large must a penalty or a big-M be? The least value of a construction's parameter that passes."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import wraps
from typing import Any

from certify.checking.check import DEFAULT_STEP_TIMEOUT, check
from certify.checking.failure import Failure
from certify.checking.report import Report
from certify.core.annotations import signature_of
from certify.core.errors import UsageError, at, defined_at, did_you_mean
from certify.core.exact import Exact, exact
from certify.core.reduction import Reduction, require_reduction
from certify.core.timelimit import Deadline
from certify.core.verdict import Verdict
from certify.models.rounding import ADVICE

#: So many values are each refuted. Past them the search takes larger strides.
_TRIED_IN_TURN = 200
DEFAULT_MOST = 10**6


@dataclass(frozen=True, repr=False)
class LeastPenalty:
    """The result of `least_penalty`. It is true exactly if a value was found."""

    parameter: str
    #: The least value that passes; None if none was found.
    value: Any
    #: The check at that value, or else the last one.
    report: Report
    #: The largest value that was refuted, and the failure there. Its `source` is the instance that forces `value`.
    refuted: Any
    forced_by: Failure | None
    #: Whether each smaller value was refuted. If not, larger values were taken to be no worse.
    is_exhaustive: bool
    statement: str

    def __bool__(self) -> bool:
        return self.value is not None

    def to_json(self) -> dict[str, Any]:
        numbers = {name: str(n) if isinstance(n := vars(self)[name], Fraction) else n for name in ("value", "refuted")}
        forced_by = self.forced_by and self.forced_by.to_json()
        return vars(self) | numbers | {"report": self.report.to_json(), "forced_by": forced_by}

    def __str__(self) -> str:
        lines = [self.statement] + [str(self.report)] * (self.report.verdict != Verdict.REFUTED)
        if self.forced_by:
            lines.append(f"With {self.parameter} = {self.refuted}:\n{self.forced_by}")
        return "\n\n".join(lines)

    def __repr__(self) -> str:
        return f"<least {self.parameter}: {self.value}>"


def with_parameter(reduction: Reduction, parameter: str, value: Any) -> Reduction:
    """The reduction, with a keyword argument of its construction set."""
    require_reduction(reduction)
    _parameter_of(reduction, parameter)
    original = reduction.construct

    @wraps(original)
    def construct(*arguments: Any) -> Any:
        return original(*arguments, **{parameter: value})

    construct.__name__ = f"certify.with_parameter({reduction.python_name}, {parameter!r}, {value!r})"
    given: dict[str, Any] = {field.name: getattr(reduction, field.name) for field in fields(reduction)}
    given["construct"] = construct
    return _Adjusted(**given)


class _Adjusted(Reduction):
    @property
    def python_name(self) -> str:
        return self.construct.__name__


def _parameter_of(reduction: Reduction, wanted: str | None) -> str:
    names = list(signature_of(reduction.construct).parameters)[1 + reduction.randomized :]
    place = at(defined_at(reduction.construct))
    if reduction.parts or not names:
        raise UsageError(f"{reduction.name} has no parameter; give its function one, as in `penalty=2`{place}")
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted not in names:
        hint = did_you_mean(wanted or "", names)
        raise UsageError(f"the parameter to vary is one of {', '.join(names)}, not {wanted!r}{hint}{place}")
    return str(wanted)


def _as_written(number: Any, name: str) -> Exact:
    try:
        return exact(Fraction(repr(number)) if type(number) is float else number)
    except ValueError:
        raise UsageError(f"{name} must be a finite number, not {number!r}") from None


def least_penalty(
    reduction: Reduction,
    parameter: str | None = None,
    *,
    least: Any = 0,
    most: Any = DEFAULT_MOST,
    step: Any = 1,
    timeout: float | None = None,
    **options: Any,
) -> LeastPenalty:
    """The least of `least`, `least + step`, ... `most` that is right on all instances within the bound.

    Args:
        parameter: A keyword parameter of the construction; needed only if it has several.
        step: The construction gets floats if this or `least` is one, and else integers or fractions.
        timeout: Seconds for the whole search.
        options: Any other option of `check`. No instance past the bound is tried unless `examples` says so.
    """
    require_reduction(reduction)
    name = _parameter_of(reduction, parameter)
    start, end, stride = _as_written(least, "least"), _as_written(most, "most"), _as_written(step, "step")
    if stride <= 0 or end < start:
        raise UsageError("step must be positive, and most no smaller than least")
    if "resume" in options or "budget" in options:
        raise UsageError("each value is a sweep of its own, so resume and budget do not apply")
    if "instances" in options and not isinstance(options["instances"], reduction.source | None):
        options["instances"] = list(options["instances"])
    convert: Callable[[Any], Any] = float if float in (type(least), type(step)) else exact
    search = _Search(reduction, name, lambda place: convert(start + place * stride), Deadline(timeout), options)
    return search.run(int((end - start) // stride), step)


class _Search:
    """Values are known by their place on the grid."""

    def __init__(
        self, reduction: Reduction, name: str, value: Callable[[int], Any], deadline: Deadline, options: dict[str, Any]
    ) -> None:
        self._reduction, self._name, self._value, self._deadline = reduction, name, value, deadline
        self._options = {"examples": 0} | options | {"fail_fast": True}
        self._failure: Failure | None = None
        self._hangs_on_rounding = False

    def _check(self, place: int, **options: Any) -> Report:
        left = self._deadline.left()
        adjusted = with_parameter(self._reduction, self._name, self._value(place))
        report = check(adjusted, timeout=None if left is None else max(left, 0.001), **options)
        if report.failures:
            self._hangs_on_rounding = any(ADVICE in warning for warning in report.warnings)
        return report

    def _trial(self, place: int, *, whole: bool) -> Report:
        """The latest counterexample first, since it mostly refutes the next value too."""
        if self._failure is not None:
            shared = {key: value for key, value in self._options.items() if key in ("answers_only", "seed")}
            seconds = self._options.get("step_timeout") or DEFAULT_STEP_TIMEOUT
            report = self._check(place, instances=[self._failure.source], step_timeout=seconds, **shared)
            if report.failures or not whole:
                return report
        return self._check(place, **self._options)

    def _last_refuted(self, low: int, last: int) -> int:
        """How far the latest counterexample reaches, by doubling and then halving."""
        high, stride = last + 1, 1
        while high - low > 1:
            place = min(low + stride, last) if high > last else (low + high) // 2
            if failures := self._trial(place, whole=False).failures:
                low, stride, self._failure = place, 2 * stride, failures[0]
            else:
                high = place
        return low

    def run(self, last: int, step: Any) -> LeastPenalty:
        refuted, is_exhaustive = -1, True
        while (report := self._trial(refuted + 1, whole=True)).failures:
            refuted, self._failure = refuted + 1, report.failures[0]
            if refuted >= _TRIED_IN_TURN and not self._failure.timed_out:
                reached = self._last_refuted(refuted, last)
                refuted, is_exhaustive = reached, is_exhaustive and reached <= refuted + 1
            if refuted == last or self._failure.timed_out:
                break
        below = self._value(refuted) if refuted >= 0 else None
        found = LeastPenalty(self._name, None, report, below, self._failure, is_exhaustive, "")
        grid = f"from {self._value(0)} in steps of {step}"
        caveat = (
            "" if is_exhaustive else f" Past {self._value(_TRIED_IN_TURN)}, larger values were taken to be no worse."
        )
        if self._hangs_on_rounding:
            caveat += f" The failure at {below} hangs on a difference near rounding error. {ADVICE}."
        if report.failures:
            return replace(found, statement=f"No {self._name} {grid} up to {below} passes.{caveat}")
        value = self._value(refuted + 1)
        if not report:
            return replace(found, statement=f"The search ended at {self._name} = {value}, which was not settled.")
        statement = f"The least {self._name} that passes is {value}, {grid}.{caveat}"
        if self._failure is None:
            statement += " No smaller value was tried."
        elif self._failure.ties == "tied":
            statement += f" At {below} a wrong solution ties, so a value between the two may pass as well."
        return replace(found, value=value, statement=statement)
