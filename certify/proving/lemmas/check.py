"""`check_lemma`: test a lemma, check it within bounds, and prove it if its steps allow."""

from dataclasses import replace
from functools import partial

from certify.core.errors import UsageError, at, defined_at
from certify.core.verdict import Verdict
from certify.proving.lemmas.domains import InstanceOf
from certify.proving.lemmas.proof import NotProved, derive
from certify.proving.lemmas.refutation import Refutation
from certify.proving.lemmas.statements import Lemma
from certify.proving.outcome import Outcome, weakest

DEFAULT_BOUND = 6


def check_lemma(
    lemma: Lemma, *, bound: int = DEFAULT_BOUND, examples: int = 100, seed: int = 0, step_timeout: float = 20
) -> Outcome:
    """The verdict is `proved` only if the lemma has a proof, and that and all it uses go through.

    Args:
        bound: Z3 covers each integer variable within this distance of its value nearest to zero.
        examples: How many examples Hypothesis draws, among them huge and negative ones.
        step_timeout: Seconds for each question to Z3.
    """
    if not isinstance(lemma, Lemma):
        raise UsageError(f"{lemma!r} is not a lemma; decorate it with @certify.lemma(...)" + at(defined_at(lemma)))
    if bound < 0 or examples < 0 or step_timeout <= 0:
        raise UsageError("bound and examples must not be negative, and step_timeout must be positive")
    search = Refutation(lemma, step_timeout)
    over_instances = any(isinstance(domain, InstanceOf) for domain in lemma.variables.values())
    stages = [partial(search.beyond_bounds, examples, seed)] * bool(examples) + [partial(search.within_bounds, bound)]
    for stage in reversed(stages) if over_instances else stages:  # whichever finds the smaller ones first
        stage()
        if search.found is not None:
            return Outcome(lemma.title, Verdict.REFUTED, "A counterexample was found.", [search.found])
    bounded = _bounded_outcome(lemma, search, bound)
    if lemma.assumed:
        return replace(bounded, verdict=weakest([bounded.verdict, Verdict.ASSUMED]), assumes=[lemma.assumed])
    if lemma.steps is None or search.doubt:
        return bounded
    prover = _Prover(examples, seed, step_timeout)
    try:
        prover.prove(lemma, ())
    except NotProved as gap:
        return replace(bounded, notes=[f"Not proved: {gap}"])
    helpers = len(prover.proved) - 1
    using = f", over {helpers} earlier lemma{'s' * (helpers > 1)}" if helpers else ""
    statement = f"Holds at every size: Z3 discharged {prover.obligations} step{'s' * (prover.obligations > 1)}{using}."
    notes = [bounded.statement]
    if prover.opaque:
        names = ", ".join(sorted(prover.opaque))
        notes.append(f"Tested, not proved: that each call of {names} gives an integer, fixed by its arguments.")
    return Outcome(lemma.title, Verdict.PROVED, statement, assumes=list(prover.assumed.values()), notes=notes)


def _bounded_outcome(lemma: Lemma, search: Refutation, bound: int) -> Outcome:
    if search.doubt:
        return Outcome(lemma.title, Verdict.UNKNOWN, f"Not settled: {search.doubt}.", notes=search.advice)
    if search.claims_nothing:
        return Outcome(lemma.title, Verdict.UNKNOWN, "Nothing was checked: the statement gave only empty lists.")
    drawn = f"{len(search.examples)} drawn example{'s' * (len(search.examples) != 1)}"
    if search.is_exhaustive and search.applied_within_bounds:
        scope = "; ".join(f"{name} {domain.describe(bound)}" for name, domain in lemma.variables.items())
        families = [d.family().description for d in lemma.variables.values() if isinstance(d, InstanceOf)]
        statement = (
            f"Holds for {scope}" + (f", and on {drawn}." if len(search.examples) > 1 else ".") if scope else "Holds."
        )
        return Outcome(lemma.title, Verdict.VERIFIED, statement, notes=list(filter(None, families)))
    if search.examples:
        return Outcome(lemma.title, Verdict.TESTED, f"Holds on {drawn}; the check within bounds settled nothing.")
    return Outcome(lemma.title, Verdict.UNKNOWN, "Nothing was checked: no values were found that meet the hypothesis.")


class _Prover:
    def __init__(self, examples: int, seed: int, seconds: float) -> None:
        self._examples, self._seed, self._seconds = max(examples, 50), seed, seconds
        self.proved: set[Lemma] = set()
        self.assumed: dict[Lemma, str] = {}
        self.obligations = 0
        self.opaque: set[str] = set()

    def prove(self, lemma: Lemma, waiting: tuple[Lemma, ...]) -> None:
        """An earlier lemma without a proof of its own is put to Z3 as it stands."""
        if lemma in waiting:
            raise NotProved(f"it is circular: {' uses '.join(step.name for step in (*waiting, lemma))}")
        if lemma in self.proved or lemma in self.assumed:
            return
        if lemma.assumed:
            outcome = check_lemma(lemma, examples=self._examples, seed=self._seed, step_timeout=self._seconds)
            if outcome.verdict != Verdict.ASSUMED:
                raise NotProved(f"{lemma.assumed}, which it takes as given, is {outcome.verdict}")
            self.assumed[lemma] = lemma.assumed
            return
        try:
            derivation = derive(lemma, self._seconds)
        except NotProved as gap:
            raise NotProved(f"in {lemma.name}, {gap}" if waiting else str(gap)) from None
        for used in derivation.used:
            self.prove(used, (*waiting, lemma))
        self.obligations += derivation.obligations
        self.opaque |= {getattr(function, "__name__", repr(function)) for function in derivation.opaque}
        self.proved.add(lemma)
