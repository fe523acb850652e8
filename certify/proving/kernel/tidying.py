"""Dropping the conditions that their surroundings settle. Z3 finds the instances of a tidy formula far sooner."""

from collections.abc import Mapping
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.terms import FALSE, TRUE, ZERO, Term

#: Literals that hold, and for a sum without its constant, a number that it is at most.
Known = Mapping[Any, Any]
_MOST_TESTS = 3


def _sum_and_limit(excess: Term) -> tuple[Any, int]:
    constant, summands = t.linear(excess)
    return frozenset(summands.items()), -constant


def _with(known: Known, fact: Term) -> Known:
    found = dict(known)
    for part in t.conjuncts(fact):
        if part.op in ("<=", "="):
            for excess in [part.args[0]] + [t.minus(ZERO, part.args[0])] * (part.op == "="):
                summands, limit = _sum_and_limit(excess)
                found[summands] = min(limit, found.get(summands, limit))
        found[part] = True
    return found


def _follows(fact: Term, known: Known) -> bool:
    if fact.op == "<=":
        summands, limit = _sum_and_limit(fact.args[0])
        return bool(known.get(summands, limit + 1) <= limit)
    if fact.op == "not" and fact.args[0].op == "=":
        sides = (t.below(fact.args[0].args[0], ZERO), t.below(ZERO, fact.args[0].args[0]))
        return fact in known or any(_follows(side, known) for side in sides)
    return fact is TRUE or fact in known


def _tests(term: Term) -> dict[Term, None]:
    """The conditions of the `ite`s in a sum or a call, the inner ones first."""
    if term.op == "ite":
        return _tests(term.args[1]) | _tests(term.args[2]) | {term.args[0]: None}
    return {test: None for arg in term.args for test in _tests(arg)}


def _taken(term: Term, test: Term, side: int) -> Term:
    if term.op == "ite" and term.args[0] is test:
        return _taken(term.args[side], test, side)
    return (
        t.rebuilt(term, [arg if arg.is_bool else _taken(arg, test, side) for arg in term.args]) if term.args else term
    )


def tidied(term: Term, known: Known | None = None) -> Term:
    """A term that is equal wherever the known facts hold."""
    known = known or {}
    if term.op in ("and", "or"):
        sign = t.negated if term.op == "or" else lambda x: x
        parts = []
        for part in sorted(term.args, key=lambda x: (x.args[0] if x.op == "not" else x).op in ("and", "or", "exists")):
            parts.append(tidied(part, known))
            known = _with(known, sign(parts[-1]))
        return (t.either if term.op == "or" else t.both)(*parts)
    if term.op == "exists":
        fresh = t.renamed(term.data)
        return t.exists(tuple(fresh.values()), tidied(t.substituted(term.args[0], fresh), known))
    if term.op == "ite":
        condition = tidied(term.args[0], known)
        then, otherwise = _with(known, condition), _with(known, t.negated(condition))
        return t.ite(condition, tidied(term.args[1], then), tidied(term.args[2], otherwise))
    if term.op == "not":
        return t.negated(tidied(term.args[0], known)) if not _follows(term, known) else TRUE
    term = t.rebuilt(term, [tidied(arg, known) for arg in term.args]) if term.args else term
    if term.op in ("<=", "=", "apply") and term.is_bool and 0 < len(tests := _tests(term)) <= _MOST_TESTS:
        test = next(iter(tests))
        sides = [tidied(_taken(term, test, i), _with(known, fact)) for i, fact in ((1, test), (2, t.negated(test)))]
        return t.ite(test, *sides)
    if term.is_bool and (_follows(term, known) or _follows(t.negated(term), known)):
        return TRUE if _follows(term, known) else FALSE
    return term
