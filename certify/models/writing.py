"""Models as LP and MPS files, which HiGHS writes."""

import math
import re
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from certify.core.errors import UsageError
from certify.core.exact import number_text
from certify.formats.model_numbers import ENDLESS
from certify.models.display import condition_text
from certify.models.highs import silent_highs
from certify.models.model import Model
from certify.models.parts import intervals_of

SUFFIXES = (".lp", ".mps")
_PLAIN_NAME = re.compile(r"(?![eE]\d|(?i:inf|nan))[A-Za-z_][\w.(),]{0,200}", re.ASCII)
_KEYWORD = re.compile(r"(?i)m(ax|in)\w*|s\.?t\.?|subject|such|bounds?|free|bin\w*|gen\w*|integers?|semis?|sos|end|.*,")
#: HiGHS takes these for headings, wherever they stand in an MPS file.
_MPS_HEADINGS = ("name", "objsense", "qsection", "qcmatrix", "csection")
_STAND_INS = {1e30: None, -1e30: None, 2**53 - 1: None, 1 - 2**53: None}


def _printable(number: Any) -> float:
    """HiGHS prints 15 digits. Rounding a whole number, or taking it for infinite, would make another model."""
    if abs(number) >= ENDLESS or (number.denominator == 1 and Fraction(f"{float(number):.15g}") != number):
        raise UsageError(f"HiGHS cannot write {number_text(number)} exactly; use .json")
    return float(number)


def _names(model: Model, suffix: str) -> list[str]:
    """The labels where all are fit to be names, and else x0, x1, ... in order."""
    labels = model.candidates().labels
    are_plain = all(isinstance(x, str) and _PLAIN_NAME.fullmatch(x) and not _KEYWORD.fullmatch(x) for x in labels)
    are_plain = are_plain and not (suffix == ".mps" and any(x.lower() in _MPS_HEADINGS for x in labels))
    return list(labels) if are_plain else [f"x{i}" for i in range(len(labels))]


def _rows(model: Model) -> list[tuple[Any, Any, Any]]:
    rows: list[tuple[Any, Any, Any]] = []
    for place, (polynomial, relation, bound, when) in enumerate(model.constraints):
        intervals = intervals_of(relation, bound)
        if when or relation == "!=" or len(intervals) != 1 or any(len(term) > 2 for term in polynomial):
            raise UsageError(f"HiGHS writes only linear constraints, and not {condition_text(model, place)}")
        low, high = intervals[0]
        # MPS gives a range by its width, which cannot be negative, and which HiGHS prints with 15 digits.
        is_range = low is None or high is None or 0 <= high - low < 10**15
        rows += [(polynomial, low, high)] if is_range else [(polynomial, low, None), (polynomial, None, high)]
    kinds = {label: kind for label, kind, _, _ in model.variables}
    for place, clause in enumerate(model.clauses, start=len(model.constraints)):
        if any(kinds[label] != "binary" or value not in (0, 1) for label, value in clause):
            raise UsageError(f"HiGHS writes only clauses of binary variables, and not {condition_text(model, place)}")
        true = Model(model.variables, cost=[(2 * value - 1, label) for label, value in clause]).cost
        rows.append((true, 1 - sum(1 - value for _, value in clause), None))
    return rows + [(((1, label),), None, high) for label, _, low, high in model.variables if _is_empty(low, high)]


def _is_empty(low: Any, high: Any) -> bool:
    """Solvers differ on an upper bound below the lower one, so it is written as a row."""
    return low is not None and high is not None and high < low


def _limits(low: Any, high: Any, constant: Any = 0) -> tuple[float, float]:
    return (
        -math.inf if low is None else _printable(low - constant),
        math.inf if high is None else _printable(high - constant),
    )


def _range(low: Any, high: Any) -> tuple[float, float]:
    """dimod's stand-ins for no limit are written as none."""
    return _limits(*(end and _STAND_INS.get(end, end) for end in (low, high)))


def model_text(model: Model, suffix: str) -> str:
    """Fractions are rounded to the digits that HiGHS prints."""
    if suffix.lower() not in SUFFIXES:
        raise UsageError(f"a model is written as {' or '.join(SUFFIXES)}, not {suffix!r}")
    if any(kind == "spin" for _, kind, _, _ in model.variables) or any(len(term) > 3 for term in model.cost):
        raise UsageError(f"{suffix} cannot hold spin variables or products of three; use .json")
    highs, complaints = silent_highs()
    import highspy

    places = {label: place for place, label in enumerate(model.candidates().labels)}
    for place, ((_, kind, low, high), name) in enumerate(
        zip(model.variables, _names(model, suffix.lower()), strict=True)
    ):
        highs.addVar(*_range(low, None if _is_empty(low, high) else high))
        highs.passColName(place, name)
        if kind != "continuous":
            highs.changeColIntegrality(place, highspy.HighsVarType.kInteger)
    for place, (polynomial, low, high) in enumerate(_rows(model)):
        linear, constant = [term for term in polynomial if term[1:]], sum(t[0] for t in polynomial if not t[1:])
        columns, weights = [places[label] for _, label in linear], [_printable(weight) for weight, _ in linear]
        highs.addRow(*_limits(low, high, constant), len(linear), columns, weights)
        highs.passRowName(place, f"row{place}")
    _set_objective(highs, model, places)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix.lower()}")
        if highs.writeModel(str(path)).name == "kError" or any("ignor" in text for text in complaints):
            raise UsageError(f"HiGHS cannot write all of this model: {'; '.join(complaints)}")
        text = path.read_text()
    return _with_every_column(text, model) if suffix.lower() == ".mps" else text


def _with_every_column(text: str, model: Model) -> str:
    """HiGHS leaves out a column without entries, though its bounds and products name it. Gurobi refuses that."""
    top, heading, rest = text.partition("\nRHS\n")
    rows, _, columns = top.partition("\nCOLUMNS")
    listed = {words[0] for line in columns.split("\n") if (words := line.split()) and "'MARKER'" not in words}
    objective = re.findall(r"^ N +(\S+)", rows, re.MULTILINE)[0]
    for (_, kind, _, _), name in zip(model.variables, _names(model, ".mps"), strict=True):
        if name not in listed:
            entry, mark = f"\n    {name:<8}  {objective:<8}  0", "\n    MARK      'MARKER'                 "
            top += entry if kind == "continuous" else f"{mark}'INTORG'{entry}{mark}'INTEND'"
    return top + heading + rest


def _set_objective(highs: Any, model: Model, places: dict[Any, int]) -> None:
    products = []
    for weight, *labels in model.cost:
        if len(labels) == 2:
            products.append((places[labels[0]], places[labels[1]], _printable(weight * (1 + (labels[0] == labels[1])))))
        elif labels:
            highs.changeColCost(places[labels[0]], _printable(weight))
        else:
            highs.changeObjectiveOffset(_printable(weight))
    if products:
        columns, rows, weights = zip(*products, strict=True)
        starts = [sum(column < place for column in columns) for place in range(len(places))]
        highs.passHessian(len(places), len(products), 1, starts, rows, weights)  # 1 is the triangular format
