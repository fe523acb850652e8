"""Turns a translator into data: its traced paths as guarded expressions, or else pairs of solutions."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from certify.checking.translators import Translation
from certify.core.errors import LimitExceeded
from certify.core.spaces import Space
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer
from certify.reading.follower import Call, Follower
from certify.solving.definition import TooManyBranches
from certify.solving.engine import restart_engine
from certify.solving.points import MAX_ROWS, Points
from certify.solving.search import Undecided
from certify.symbolic import terms
from certify.symbolic.encoding import (
    coordinates_at,
    space_formula,
    traced_candidate,
)
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, int_term, plain

_MAX_PATHS = 200
_MAX_NODES = 2_000_000
_MAX_PAIRS = 5000
_MAX_PAIR_ENTRIES = 2_000_000
_GAVE_UP = (Untraceable, Undecided, TimeLimit, LimitExceeded)


def node_list(roots: Sequence[Expr]) -> tuple[list[Any], list[int]]:
    """Expressions in the verifier's form, and the position of each root. Equal nodes are stored once."""
    nodes: list[Any] = []
    by_content: dict[Any, int] = {}
    by_term: dict[Term, int] = {}

    def place(node: Any) -> int:
        key = (type(node), tuple(node) if isinstance(node, list) else node)
        if by_content.setdefault(key, len(nodes)) == len(nodes):
            nodes.append(node)
        return by_content[key]

    def place_of(part: Expr) -> int:
        return by_term[part] if isinstance(part, Term) else place(part)

    for term in terms.subterms(roots):
        by_term[term] = place(["var", term.args[0]] if term.op == "var" else [term.op, *map(place_of, term.args)])
    return nodes, [place_of(root) for root in roots]


def translator_data(translation: Translation, warnings: list[str]) -> dict[str, Any]:
    """Paths over all candidates need no solving, so they are tried before paths over the solutions."""
    refusal: Exception | None = None
    # A problem that lists its own solutions does so because Z3 finds them slowly.
    for only_solutions in (False, True) if translation.origin.own_solutions() is None else (False,):
        restart_engine()
        terms.forget_terms()
        try:
            return within(translation.seconds, _paths, translation, only_solutions)
        except _GAVE_UP as error:
            refusal = error
    data = _pairs(translation)
    extent = "all" if data["complete"] else "only"
    warnings.append(
        f"{translation.subject} is stored as {extent} {len(data['pairs']):,} pairs of solutions, not as "
        f"paths: {refusal}"
    )
    return data


def _paths(translation: Translation, only_solutions: bool) -> dict[str, Any]:
    origin, roots, shapes = translation.origin, list[Expr](), []
    # One formula for all of a large space is slow to cover, and a problem that lists its solutions needs none.
    reads = origin.own_solutions() is None or origin.space.count() <= MAX_ROWS
    follower = Follower(translation.translate, *origin.used[1:], *translation.destination.used[1:], reads=reads)
    for piece in (piece for piece in origin.space.pieces() if all(piece.ranges)):
        uncovered = Points(piece, origin.formula(piece) if only_solutions else space_formula(piece))
        paths: list[Path] = []
        while (point := uncovered.first()) is not None:
            pins_everything = paths and len(paths[-1].conditions) >= len(piece.ranges) and piece.count() > _MAX_PAIRS
            if len(paths) >= (_MAX_PATHS // 10 if pins_everything and not only_solutions else _MAX_PATHS):
                raise TooManyBranches(translation.subject, paths, follower.unread)
            path, output = _trace(translation, follower, piece, point)
            paths.append(path)
            uncovered.add(terms.not_(paths[-1].formula()))
            if output is not None:
                shapes.append((len(piece.ranges), len(output)))
                roots += [paths[-1].formula(), *output]
    nodes, positions = node_list(roots)
    if len(nodes) + len(positions) > _MAX_NODES:
        raise LimitExceeded(f"its expressions have over {_MAX_NODES:,} parts")
    rest = iter(positions)
    cases = [{"length": length, "guard": next(rest), "output": list(islice(rest, size))} for length, size in shapes]
    return {"form": "paths", "complete": origin.space.scope is None, "nodes": nodes, "cases": cases}


def _trace(
    translation: Translation, follower: Follower, piece: Space, coordinates: tuple[int, ...]
) -> tuple[Path, list[Any] | None]:
    """A path, and the output's coordinates as terms, or None if the translator fails on this path."""
    space = translation.destination.space
    try:
        expected = space.coordinates(translation.translate(piece.solution(coordinates)))
    except Exception:
        expected = None
        if translation.origin.accepts(piece.solution(coordinates)):
            translation.checked_image(piece.solution(coordinates))  # raises, and says what is wrong

    def image(solution: Any, call: Call) -> list[Any]:
        return coordinates_at(space, traced_candidate(space, call(translation.translate, solution)))

    path = Path()
    try:
        path, output = follower.follow(image, piece, coordinates, path)
    except Untraceable:
        raise
    except Exception:
        output = None
    if expected != (None if output is None else tuple(map(plain, output))):
        raise Untraceable(f"{translation.subject} gives another result when traced")
    return path, None if output is None else list(map(int_term, output))


def _pairs(translation: Translation) -> dict[str, Any]:
    origin, space = translation.origin, translation.destination.space
    pairs: dict[tuple[int, ...], tuple[int, ...]] = {}
    most = max(1, min(_MAX_PAIRS, _MAX_PAIR_ENTRIES // (1 + len(origin.space.ranges) + len(space.ranges))))

    def add(solution: Any) -> None:
        pairs[origin.space.coordinates(solution)] = space.coordinates(translation.checked_image(solution))

    def collect() -> bool:
        for solution in origin.solutions():
            if len(pairs) == most:
                return False
            add(solution)
        return origin.space.scope is None

    decision = origin.decide(translation.seconds)
    complete = decision.answer == Answer.NO
    if decision.answer == Answer.YES:
        add(decision.solution)
        with suppress(*_GAVE_UP):
            complete = within(translation.seconds, collect)
    return {"form": "pairs", "complete": complete, "pairs": [[list(a), list(b)] for a, b in sorted(pairs.items())]}
