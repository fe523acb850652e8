"""One counterexample to a reduction."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from certify.checking.displayed import Displayed
from certify.checking.pasteable import Pasteable, python_text
from certify.core import jsonform
from certify.core.digits import long_integers
from certify.core.exact import Exact, number_to_json
from certify.core.jsonform import comparable
from certify.core.problem import Problem
from certify.core.verdict import FailureKind
from certify.models.reading import Case

_MAX_SHOWN = 2000
_WITHOUT_IMAGE = (FailureKind.YES_TO_NO, FailureKind.NO_TO_YES, FailureKind.LOST)


@dataclass(frozen=True)
class Failure(Displayed):
    """`source` is the instance at fault, and `target` what was built from it, if anything was.

    `solution` is the solution at fault: the one that a translator got wrong, or the one that the
    other instance has no counterpart of. It solves the instance on `side`. `image` is what the
    translator made of it.
    """

    kind: FailureKind
    source: Problem
    target: Any = None
    _: KW_ONLY
    message: str
    side: str | None = None
    solution: Any = None
    image: Any = None
    #: What `solution` solves: the instance on `side`, or its obstruction in a flipping reduction.
    solved: Problem | None = None
    #: The fields that the target's constructor refused.
    refused_fields: Mapping[str, Any] | None = None
    #: For a size failure: the measure, and the most that its bound allows.
    excess: tuple[str, int] | None = None
    #: Whether the reduction claims to flip the answer.
    flips: bool = False
    #: The seed of a randomized construction.
    seed: int | None = None
    timed_out: bool = False
    #: The reduction, as a Python expression.
    call: str = "reduction"
    #: The optimum of the source and of the target, where None is an unbounded one.
    optima: tuple[Exact | None, Exact | None] | None = None
    #: Whether "all" optimal solutions on `side` are wrong, or only "tied" ones; None if that is not known.
    ties: str | None = None
    #: An optimal solution of the other side, such as the image should have been.
    best: Any = None
    #: What the certificate's `value` made of the target's optimum.
    claimed: Exact | None = None
    #: Whether the translator raised on an optimal solution, and so gave no image.
    raised: bool = False
    #: For a lost solution: solutions of the target that stand for all, with their images.
    cases: tuple[Case, ...] | None = None
    #: Whether the search past the bound found it, and the solution that the source was made around, if any.
    is_past_the_bound: bool = False
    planted: tuple[Any] | None = None

    def to_json(self) -> dict[str, Any]:
        target = self.target.to_json() if isinstance(self.target, Problem) else jsonform.encode(self.refused_fields)
        return {
            "kind": self.kind.value,
            "source": self.source.to_json(),
            "target": target,
            "message": self.message,
            "side": self.side,
            "solution": None if self.solved is None else self.solved.solution_to_json(self.solution),
            "image": jsonform.encode(self.image),
            "seed": self.seed,
            "python": self.as_python(),
        } | self._on_optima()

    def _on_optima(self) -> dict[str, Any]:
        if self.optima is None:
            return {}
        source, target, claimed = (None if n is None else number_to_json(n) for n in (*self.optima, self.claimed))
        return {"optima": {"source": source, "target": target}, "ties": self.ties, "claimed": claimed}

    def as_python(self) -> str:
        """The failure as code that can be pasted where the problems and the reduction are in scope."""
        code = Pasteable()
        with long_integers():
            lines = [f"source = {code.text(self.source)}"]
            construct = f"{self.call}(source{'' if self.seed is None else f', {self.seed}'})"
            if not isinstance(self.target, Problem):
                return "\n".join([*code.setup, *lines, f"{construct}  # fails"])
            if len(target := python_text(self.target)) > _MAX_SHOWN:
                lines.append(f"target = {construct}.target  # {target[:200]}...")
            else:
                lines.append(f"target = {code.text(self.target)}")
            if self.solved is not None:
                is_instance = comparable(self.solved) in (comparable(self.source), comparable(self.target))
                owner = self.side if is_instance else f"{self.side}.obstruction()"
                lines.append(f"solution = {code.text(self.solution)}  # {owner}.accepts(solution)")
            if self.solved is not None and self.kind not in _WITHOUT_IMAGE:
                direction = "forward" if self.side == "source" else "backward"
                gives = (
                    "fails"
                    if self.kind == FailureKind.CRASH or self.raised
                    else f"gives {python_text(self.image)[:_MAX_SHOWN]}"
                )
                lines.append(f"image = {construct}.{direction}(solution)  # {gives}")
            if self.optima is not None and self.solved is not None:
                other = "target" if self.side == "source" else "source"
                lines.append(f"best = {code.text(self.best)}  # an optimal solution of the {other}")
            if self.optima is not None and self.claimed is not None:
                lines.append(f"value = {construct}.value({self.optima[1]!r})  # should be {self.optima[0]!r}")
        imports = ["from fractions import Fraction"] * any("Fraction(" in line for line in lines)
        return "\n".join(imports + code.setup + lines)

    def __str__(self) -> str:
        code = "".join(f"\n    {line}" for line in self.as_python().splitlines())
        return f"{self.kind}: {self.message}{code}"
