"""`Model`: variables, constraints, clauses and an objective, with exact numbers."""

import copy
import os
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from certify.core import jsonform
from certify.core.drawing import Drawing
from certify.core.errors import DefinitionError, InvalidInstance, ShapeError, at, defined_at
from certify.core.exact import Exact, exact, number_from_json, number_to_json
from certify.core.optimization import Optimization, Optimum
from certify.core.problem import Decision
from certify.core.variables import Variables
from certify.core.verdict import Answer
from certify.models import adapters, display, parts
from certify.models.optimum import optimum
from certify.models.origin import Origin
from certify.models.search import first_solution
from certify.solving.effort import spend_in_python
from certify.symbolic.helpers import all_of, any_of, implies, negate

_PLAIN_NUMBERS = frozenset({int, Fraction})


@dataclass(frozen=True, repr=False)
class Model(Optimization):
    """Named variables under linear and quadratic constraints and clauses, with an objective `cost`.

    A variable is "binary", "spin", ("integer", low, high) or ("continuous", low, high), where None is no limit.
    A polynomial maps labels, and tuples of labels, to coefficients. A constraint is (polynomial, relation, bound),
    with literals as a fourth entry if it applies only when they hold. A clause is a list of literals (label, value).
    A solution maps each label to its value.
    """

    variables: Any = ()
    constraints: Any = ()
    clauses: Any = ()
    cost: Any = ()
    maximize: bool = False
    _origin = Origin()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if own := vars(cls).keys() & {"accepts", "objective", "candidates"}:
            complaint = f"a Model is solved from its fields, so {cls.__name__} cannot have its own {min(own)!r}"
            raise DefinitionError(complaint + at(defined_at(cls)))

    def __post_init__(self) -> None:
        if self.maximize not in (True, False):
            raise InvalidInstance(f"maximize is True or False, not {self.maximize!r}")
        try:
            variables = parts.variables_of(self.variables)
            normal = parts.Normaliser(variables)
            vars(self).update(
                variables=variables,
                constraints=tuple(map(normal.constraint, self.constraints)),
                clauses=tuple(map(normal.literals, self.clauses)),
                cost=normal.polynomial(self.cost),
                maximize=bool(self.maximize),
            )
            if normal.has_floats:
                vars(self)["_origin"] = Origin(has_floats=True)
        except TypeError as error:
            raise InvalidInstance(f"not a model: {error}; Model.of takes another library's model") from None

    @classmethod
    def of(cls, model: Any, /, *, at_most: Any = None, at_least: Any = None) -> Self:
        """A model of dimod, PuLP, Pyomo, CP-SAT, PySAT, CNFgen or HiGHS. The options bound its objective."""
        own = jsonform.fields_of(model) | {"origin": model._origin} if isinstance(model, Model) else None
        made = cls._made(**(own or adapters.fields_from(model)))
        if at_most is not None or at_least is not None:
            constraints = (*made.constraints, parts.between(made.cost, at_least, at_most))
            made = cls._made(made._origin, **jsonform.fields_of(made) | {"constraints": constraints})
        # A translator may ask a variable for its name, which PuLP 4 knows only while the problem exists.
        weakref.finalize(made, id, model).atexit = False
        return made

    @classmethod
    def _made(cls, origin: Origin, **fields: Any) -> Self:
        made = cls(**fields)
        vars(made)["_origin"] = replace(origin, has_floats=origin.has_floats or made._origin.has_floats)
        return made

    @classmethod
    def read(cls, path: str | os.PathLike[str], /) -> Self:
        """An LP or MPS file."""
        from certify.models.files import read_model

        return cls._made(**read_model(path))

    @classmethod
    def _read_text(cls, text: Any, name: str | None, overrides: Mapping[str, Any]) -> Self | None:
        """For the common reader. None if the text is neither LP nor MPS."""
        from certify.models.files import format_of, parse_model

        name = name or format_of(text)
        return cls._made(**parse_model(text, name) | dict(overrides)) if name in ("lp", "mps") else None

    def write(self, path: str | os.PathLike[str], /) -> None:
        """As LP or MPS, by the file's suffix."""
        from certify.core.files import write_atomically
        from certify.models.files import as_file_limit
        from certify.models.writing import model_text

        with as_file_limit():
            text = model_text(self, os.path.splitext(path)[1])
        write_atomically(path, text)

    @cached_property
    def _space(self) -> Variables:
        return Variables(self.variables, self._origin.idle)

    @cached_property
    def _whole_constraints(self) -> tuple[Any, ...]:
        """Each with whole coefficients and limits, which traced integers can follow."""
        found = []
        for polynomial, relation, bound, when in self.constraints:
            intervals = parts.intervals_of(relation, bound)
            ends = tuple((end,) for interval in intervals for end in interval if end is not None)
            whole, scale = parts.scaled(polynomial + ends)
            limits = tuple(tuple(end and int(end * scale) for end in interval) for interval in intervals)
            found.append((whole[: len(polynomial)], limits, relation == "!=", when))
        return tuple(found)

    def candidates(self) -> Variables:
        return self._space

    def _conditions(self, x: Mapping[Any, Any]) -> Iterator[Any]:
        for polynomial, intervals, is_outside, when in self._whole_constraints:
            total = parts.total_of(polynomial, x)
            inside = any_of([all_of((a is None or total >= a, b is None or total <= b)) for a, b in intervals])
            holds = negate(inside) if is_outside else inside
            yield implies(all_of([x[label] == value for label, value in when]), holds) if when else holds
        for clause in self.clauses:
            yield any_of([x[label] == value for label, value in clause])

    def accepts(self, x: Mapping[Any, Any]) -> Any:
        if type(x) is dict and _PLAIN_NUMBERS.issuperset(map(type, x.values())):
            spend_in_python(len(self.constraints))
            clauses = (any(x[label] == value for label, value in clause) for clause in self.clauses)
            return parts.are_met(self.constraints, x) and all(clauses)
        return all_of(self._conditions(x))

    def objective(self, x: Mapping[Any, Any]) -> Any:
        return parts.total_of(self.cost, x)

    def explain(self, x: Mapping[Any, Any]) -> str | None:
        broken = (place for place, holds in enumerate(self._conditions(x)) if not holds)
        return next((f"it breaks {display.condition_text(self, place)}" for place in broken), None)

    def decide(self) -> Decision:
        found, method = first_solution(self)
        return Decision(Answer.NO if found is None else Answer.YES, found, method=method)

    def _optimum(self, start: Any) -> Optimum:
        return optimum(self, start)

    def _input_warnings(self) -> tuple[str, ...]:
        return self._origin.warnings

    def _doubts(self, optimum: Exact | None, seconds: float | None) -> tuple[str, ...]:
        from certify.models.rounding import doubts_about

        return doubts_about(self, optimum, seconds)

    def _reaching(self, value: Exact) -> Self:
        if not any(term[1:] for term in self.cost) and value == parts.total_of(self.cost, {}):
            return self
        level = copy.copy(self)  # its parts are in normal form already
        vars(level).pop("_whole_constraints", None)
        vars(level)["constraints"] += ((self.cost, ">=" if self.maximize else "<=", exact(value), ()),)
        return level

    def _is_unconstrained(self) -> bool:
        return not self.constraints and not self.clauses and all(self._space.ranges)

    def measures(self) -> dict[str, int]:
        found = {name: len(getattr(self, name)) for name in ("variables", "constraints", "clauses")}
        polynomials = [self.cost, *(constraint[0] for constraint in self.constraints)]
        return found | {"terms": sum(map(len, polynomials)) + sum(map(len, self.clauses))}

    def drawing(self, solution: Any = None) -> Drawing | None:
        broken = () if solution is None else [i for i, holds in enumerate(self._conditions(solution)) if not holds]
        return display.drawing(self, solution, broken)

    @classmethod
    def from_json(cls, data: Mapping[str, Any], /) -> Self:
        """Fractions are strings such as "1/3"."""

        def numbers(value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(map(numbers, value))
            return value if not value or type(value) is float else number_from_json(value)

        def polynomial(given: Any) -> Any:
            if isinstance(given, dict):
                return {label: numbers(weight) for label, weight in given.items()}
            return [(numbers(term[0]), *term[1:]) for term in given]

        given = {name: jsonform.decode(value) for name, value in data.items() if name != "problem"}
        try:
            if not isinstance(variables := given.get("variables", ()), dict):
                given["variables"] = [(*entry[:2], *numbers(entry[2:])) for entry in variables]
            given["constraints"] = [
                (polynomial(left), relation, numbers(bound), *when)
                for left, relation, bound, *when in given.get("constraints", ())
            ]
            return cls(**given | {"cost": polynomial(given.get("cost", ()))})
        except (TypeError, ValueError, IndexError) as error:
            raise InvalidInstance(f"not a model: {error}") from None

    def solution_to_json(self, solution: Any, /) -> Any:
        values = self._space.canonical(solution)
        return [[jsonform.encode(label), number_to_json(value)] for label, value in values.items()]

    def solution_from_json(self, data: Any, /) -> Any:
        return self._space.canonical(self.values_from_json(data))

    def values_from_json(self, data: Any) -> dict[Any, Exact]:
        """Values for some of the variables, from [label, value] pairs or an object."""
        name = str if isinstance(data, dict) else lambda label: repr(jsonform.encode(label))
        labels = {name(label): label for label in self._space.labels}
        try:
            pairs = data.items() if isinstance(data, dict) else data
            values = {labels[name(label)]: number_from_json(value) for label, value in pairs}
        except KeyError as error:
            raise ShapeError(f"{error.args[0]} is not a variable") from None
        except (TypeError, ValueError):
            raise ShapeError("expected an array of [label, number] pairs") from None
        if len(values) != len(data):
            raise ShapeError("a variable is listed twice")
        return values

    def __repr__(self) -> str:
        brief = {
            "variables": {v[0]: v[1] if v[1] in ("binary", "spin") else v[1:] for v in self.variables},
            "constraints": [constraint if constraint[3] else constraint[:3] for constraint in self.constraints],
        }
        given = jsonform.fields_of(self) | brief
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in given.items() if value)})"

    def __str__(self) -> str:
        return "\n".join(display.lines(self))
