"""`Problem`: what a user subclasses to define a decision problem."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import cache, wraps
from types import MethodType
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core import jsonform
from certify.core.annotations import annotations_of
from certify.core.errors import DefinitionError, at, defined_at, did_you_mean
from certify.core.fields.declaration import adopt_declarations, is_declared, kinds_of
from certify.core.fields.graphs import Graph
from certify.core.fields.listing import listing_of, why_not_listed
from certify.core.fields.stored import read_fields
from certify.core.spaces import Space
from certify.core.verdict import Answer

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from certify.core.drawing import Drawing


@dataclass(frozen=True)
class Decision:
    """The answer to one instance.

    A yes has a `solution` that `accepts` confirmed. A no may have a `reason` that can be checked
    without a solver: a JSON object with a `"kind"`. `method` says how the answer was reached, or
    why there is none.
    """

    answer: Answer
    solution: Any = None
    reason: Mapping[str, Any] | None = None
    method: str = ""

    def __bool__(self) -> bool:
        raise TypeError("a Decision may be unknown; compare its `answer` with 'yes' or 'no'")


class Problem:
    """A decision problem. Subclass it as a frozen dataclass; each object is one instance.

    `candidates` and `accepts` define the problem. A reduction's source also needs `instances`,
    or fields that are declared with `certify.fields`. The other methods are optional, and win over what
    a declaration gives. Raise `ValueError` in `__post_init__` for fields that are not an instance,
    and a construction that builds them fails as `malformed-target`.
    """

    #: The name in JSON and on the command line. Defaults to the class name in kebab case.
    problem_name: ClassVar[str] = "problem"

    #: The bound that `check` uses for this source when neither it nor the reduction gives one.
    default_max_size: ClassVar[int] = 4

    #: Names of problems that `decide` or `encode` reduce this one to. A reduction from this problem
    #: to one of them has its source decided from the definition, so that it does not check itself.
    solved_through: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "problem_name" not in cls.__dict__:
            cls.problem_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
        # A dataclass would take an inherited optional method for the default of a field of that name.
        for name in annotations_of(cls):
            if callable(Problem.__dict__.get(name)) or isinstance(Problem.__dict__.get(name), classmethod):
                raise DefinitionError(
                    f"{cls.__name__} has a field {name!r}, which is a method of Problem; rename the field"
                    + at(defined_at(cls))
                )
        adopt_declarations(cls)

    def candidates(self) -> Space:
        """The finite space that solutions come from."""
        raise missing_method(type(self), "candidates")

    def accepts(self, solution: Any, /) -> Any:
        """Whether a candidate is a solution. Runs on plain and on traced values."""
        raise missing_method(type(self), "accepts")

    @classmethod
    def instances(cls, size: int, /) -> Iterable[Self]:
        """Every instance of this size, in a fixed order, simplest first."""
        listing = listing_of(cls)
        if listing is None:
            raise why_not_listed(cls) if is_declared(cls) else missing_method(cls, "instances")
        return listing.instances(size)

    @classmethod
    def instance_count(cls, size: int, /) -> int | None:
        """How many instances `instances(size)` yields, if a formula is known."""
        listing = None if _writes(cls, "instances") else listing_of(cls)
        return None if listing is None else listing.count(size)

    @classmethod
    def strategy(cls, size: int, /) -> "SearchStrategy[Self] | None":
        """A Hypothesis strategy for instances of this size. With None, they are drawn from `instances`."""
        listing = listing_of(cls)
        return None if listing is None else listing.strategy(size)

    def ladder(self) -> Sequence[Self]:
        """Variants of this instance in order of a threshold, to find where the answer changes."""
        listing = listing_of(type(self))
        return (self,) if listing is None else listing.ladder(self)

    def measures(self) -> Mapping[str, int]:
        """The named sizes that bounds speak of. By default each field's length, or its value."""
        found = {}
        for name, value in jsonform.fields_of(self).items():
            if isinstance(value, int):
                found[name] = int(value)
            elif isinstance(value, Sized):
                found[name] = len(value)
        for name, kind in kinds_of(type(self)).items():
            if isinstance(kind, Graph):
                found.setdefault(f"{name}_edges", getattr(self, name).number_of_edges())
        return found

    def obstruction(self) -> "Problem":
        """An instance whose solutions are witnesses that this one has none; for flipping reductions."""
        raise missing_method(type(self), "obstruction")

    def decide(self) -> Decision | None:
        """A decision procedure of the problem's own, or None to leave this instance to Z3."""
        return None

    def encode(self, read: frozenset[int], /) -> Any:
        """A tuned `certify.symbolic.encoding.Encoding`, or None to trace `accepts`.

        On the coordinates numbered in `read`, the models must take exactly the values that the
        solutions take. The encoding may treat all others as it likes, and break their symmetry.
        """
        return None

    def all_solutions(self) -> Iterable[Any] | None:
        """Every solution, by a search of the problem's own, for translators that trace badly."""
        return None

    def explain(self, candidate: Any, /) -> str | None:
        """Why `accepts` rejects this candidate, in a few words."""
        return None

    def drawing(self, solution: Any = None, /) -> "Drawing | None":
        """A picture of the instance, with a solution marked if one is given."""
        return None

    def _repr_html_(self) -> str | None:
        picture = self.drawing()
        return None if picture is None else picture.svg()

    def to_json(self) -> dict[str, Any]:
        """The fields by name, beside `"problem"`."""
        fields = jsonform.fields_of(self)
        return {"problem": self.problem_name} | {name: jsonform.encode(v) for name, v in fields.items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any], /) -> Self:
        """The inverse of `to_json`."""
        fields = {key: value for key, value in data.items() if key != "problem"}
        return read_fields(cls, fields)  # type: ignore[no-any-return]

    @classmethod
    def from_text(cls, text: str, /) -> Self | None:
        """Reads a file format of the problem's own. Raises `ValueError`, or gives None for another format."""
        return None

    def solution_to_json(self, solution: Any, /) -> Any:
        return jsonform.encode_solution(self.candidates(), solution)

    def solution_from_json(self, data: Any, /) -> Any:
        """The inverse of `solution_to_json`. Raises `ShapeError` for a value outside `candidates()`."""
        return jsonform.decode_solution(self.candidates(), data)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in jsonform.fields_of(self).items())
        return f"{type(self).__name__}({fields})"


class _DescribedListing(classmethod):  # type: ignore[type-arg]
    """`Problem.instances`, whose docstring on each class says what that class's declaration lists."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        return MethodType(_described(self.__func__, owner), owner)


@cache
def _described(method: Callable[..., Any], problem: type) -> Callable[..., Any]:
    listing = listing_of(problem)
    if listing is None:
        return method

    @wraps(method)
    def instances(cls: type, size: int, /) -> Any:
        return method(cls, size)

    instances.__doc__, instances.__qualname__ = listing.sentence(), f"{problem.__name__}.instances"
    return instances


Problem.instances = _DescribedListing(vars(Problem)["instances"].__func__)  # type: ignore[method-assign, assignment]


def overrides(problem: type[Problem], method: str) -> bool:
    """Whether a problem has its own version of one of `Problem`'s methods. Declared fields give `instances`."""
    return _writes(problem, method) or (method == "instances" and listing_of(problem) is not None)


def _writes(problem: type[Problem], method: str) -> bool:
    return any(method in vars(base) for base in problem.__mro__ if base is not Problem)


@cache
def tuned_methods(problem: type) -> frozenset[str]:
    """The tuned methods written for this definition. A subclass that redefines it loses inherited ones."""

    def depth(method: str) -> int:
        return next(i for i, base in enumerate(problem.__mro__) if method in vars(base))

    definition = min(depth("accepts"), depth("candidates"))
    return frozenset(
        m for m in ("decide", "encode", "all_solutions") if depth(m) <= definition and overrides(problem, m)
    )


def missing_method(problem: type[Problem], method: str) -> DefinitionError:
    own = {name for base in problem.__mro__ if base not in Problem.__mro__ for name in vars(base)}
    near = did_you_mean(method, own - set(vars(Problem))).replace("did you mean", "is it misspelt as")
    return DefinitionError(f"{problem.__name__} has no method {method!r}{near}" + at(defined_at(problem)))


def require_problem_class(problem: Any, role: str) -> None:
    if not (isinstance(problem, type) and issubclass(problem, Problem)):
        raise DefinitionError(
            f"the {role} must be a subclass of certify.Problem, not {problem!r}" + at(defined_at(problem))
        )
    for method in ("candidates", "accepts"):
        if not overrides(problem, method):
            raise missing_method(problem, method)
    kinds_of(problem)  # refuses declared fields without @dataclass
    has_fields = any("ClassVar" not in str(hint) for hint in annotations_of(problem).values())
    if has_fields and not dataclasses.is_dataclass(problem) and problem.__init__ is object.__init__:
        raise DefinitionError(
            f"{problem.__name__} has fields but no constructor; add @dataclass(frozen=True)" + at(defined_at(problem))
        )
