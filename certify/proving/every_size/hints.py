"""Instances made from the models of an open obligation. They are only guesses, to be tried on plain values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product
from typing import Any

from certify.core.errors import CertifyError, SolverError
from certify.core.fields.graphs import Pairs
from certify.core.fields.numbers import Whole
from certify.proving.every_size.evaluation import TooLong, World
from certify.proving.kernel import terms as t
from certify.proving.kernel.context import Obligation
from certify.proving.kernel.counting import counting_in
from certify.proving.kernel.deciding import EFFORTS, Prover, denial, script_of
from certify.proving.kernel.reader import kinds_to_read
from certify.proving.kernel.scripts import Script
from certify.proving.kernel.symbols import facts_about
from certify.proving.kernel.terms import Symbol, Term
from certify.proving.kernel.theorem import Case

_SMALL, _DENSE = (3, 10), 40


def _ground(formula: Term) -> Term:
    """A weaker formula without quantifiers."""
    if formula.op in ("and", "or"):
        return t.rebuilt(formula, list(map(_ground, formula.args)))
    return t.TRUE if any(part.op == "exists" for part in t.subterms([formula])) else formula


def models_of(prover: Prover, case: Case, obligation: Obligation) -> Iterator[Any]:
    question = [*obligation.hypotheses, *denial(obligation.goal)[0]]
    counting = counting_in(question + facts_about(question), projected=True)
    question += counting.facts + [t.either(*pair) for pair in counting.unless]
    question += facts_about(question)
    sizes = [x for x in t.subterms(question) if x.op == "apply" and x.data.role == "given" and not x.args]
    sizes = [x for x in sizes if not x.is_bool and not x.data.growth.numeric]
    for is_exact in (True, False):
        for limit in (*_SMALL, None):
            limits = [t.at_most(size, t.number(limit)) for size in sizes] if limit else []
            script = script_of(question + limits) if is_exact else Script([*map(_ground, question), *limits])
            if prover.solver.decide(script.text, EFFORTS[1]) == "sat":
                with suppress(TooLong, SolverError):
                    yield from _instances(prover, script, case, is_exact)
                break


def _instances(prover: Prover, script: Script, case: Case, is_exact: bool) -> list[Any]:
    def given(symbol: Symbol, arguments: Sequence[int]) -> int:
        written = script.written(symbol(*map(t.number, arguments))) if symbol in script.names else None
        value = 0 if written is None else prover.solver.values([written])[0]
        return bool(value) if symbol.is_bool else value if symbol.least is None else max(value, symbol.least)

    world, options = World(given, lambda _, place: place, 0), dict[str, list[Any]]()
    world.steps_left *= 5
    for name, kind in kinds_to_read(case.source.of).items():
        labels = options[kind.of][0] if isinstance(kind, Pairs) else ()
        labels = range(labels) if type(labels) is int else labels
        options[name] = [world.value(case.source.fields[name], {})] if len(labels) <= _DENSE else [()]
        if isinstance(kind, Pairs) and (len(labels) > _DENSE or not is_exact):
            options[name] += [tuple(pairwise(ends)) for ends in (labels[:2], labels[-2:], labels)]
        elif isinstance(kind, Whole) and not is_exact:
            options[name] += [kind.simplest, kind.simplest + 1]
    found = []
    for row in product(*options.values()):
        with suppress(CertifyError):
            found.append(case.source.of(**dict(zip(options, row, strict=True))))
    return found
