"""How far a default sweep goes: as long as whole sizes fit an amount of work.

The sweep itself runs without the meter, and perhaps in other processes. So each size is priced beforehand, here: its
instances are counted, and a few are checked under the meter.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from certify.checking.family import Family
from certify.checking.far.budget import Spent
from certify.checking.far.cases import Case, Found, Trial
from certify.checking.far.meter import OverBudget
from certify.checking.far.trials import Trials
from certify.checking.sweep.walk import built_in_origin, is_built_in
from certify.core.errors import CertifyError
from certify.core.fields.declaration import has_own_checks
from certify.core.fields.listing import listing_of
from certify.core.limits import approximately
from certify.core.preconditions import is_met
from certify.core.problem import Problem
from certify.core.reduction import Reduction

#: If no size up to the default has an instance inside the claim, this many more are looked at.
_FURTHER_SIZES = 4
#: The work of listing an instance and skipping it, at the least.
_LEAST_PER_LISTED = 15
_STRETCH = 1.25
_CHUNK = 64
_FEWEST_PROBES, _MOST_PROBES = 4, 20
#: A solver's work varies too much for a few probes to tell, so only this share counts. The sweep counts all of it.
_SOLVING_FORESEEN = 0.7
#: Probes stop at this share of the work that is left. One may cost this many times what the mean can be.
_PROBING_SHARE, _COSTLIEST_PROBE = 0.08, 20


@dataclass(frozen=True)
class DefaultSweep:
    """It ends at `size`, or earlier where the next size would take it past `work`."""

    size: int
    work: float


@dataclass
class Plan:
    #: The work of the sizes that fit, and of finding that out.
    work: float = 0
    planning: float = 0
    #: The work of one instance of the largest size.
    price: float = 0
    #: Why the next size is left out, if the default includes it.
    why: str = ""
    was_timed_out: bool = False
    #: A fault of a definition or a listing, in the last size that is swept.
    error: CertifyError | None = None
    #: A failure that was met in the size that is left out.
    found: Found | None = None


def sets_its_bound(reduction: Reduction) -> bool:
    """Whether the user chose `default_max_size`. That of a built-in problem or reduction is only a default."""
    if reduction.max_size is None:
        owner = next(base for base in reduction.source.__mro__ if "default_max_size" in vars(base))
        return not owner.__module__.startswith("certify.")
    if not is_built_in(reduction.steps[0].construct):
        return True
    origins = filter(None, map(built_in_origin, (reduction, reduction.steps[0])))
    return all(origin.max_size != reduction.max_size for _, origin in origins)


class _TooMuch(Exception):
    """The size does not fit. The message says why."""


class Planning:
    """`new_trials` gives trials that start from nothing, so that no price depends on where the sweep has run."""

    def __init__(self, default: DefaultSweep, family: Family, new_trials: Callable[[], Trials]) -> None:
        self._default, self._family, self._new_trials = default, family, new_trials
        self.plan, self._random = Plan(), Random(0)
        self._most_steps: dict[int, int] = {}

    def fits(self, size: int) -> bool:
        """Ask of each size in turn, from 0."""
        plan, default = self.plan, self._default
        if plan.error or size > default.size + _FURTHER_SIZES * (not plan.price):
            return False
        trials = self._trials = self._new_trials()
        budget = self._budget = trials.budget
        trials.most_steps = self._most_steps
        # It is worth a little more to reach the bound that was meant, or to have any instance within the bound.
        left = default.work * (1 if plan.price and size < default.size else _STRETCH) - plan.work
        budget.allow(4 * left)
        try:
            plan.work += self._work_of(size, left)
        except (_TooMuch, Spent) as why:
            plan.why = str(why) or "it takes too long"
            return False
        except CertifyError as error:  # the sweep will say so, for the first instance at fault
            plan.error = error
        finally:
            plan.planning += budget.spent
            plan.was_timed_out |= budget.was_timed_out
        plan.found = None
        return True

    @property
    def _preconditions(self) -> list[Callable[[Problem], Any]]:
        reduction = self._trials.reduction
        return list(dict.fromkeys(filter(None, (reduction.precondition, reduction.steps[0].precondition))))

    def _work_of(self, size: int, left: float) -> float:
        """Raises `_TooMuch`."""
        known = self._family.counter(size)
        listing = listing_of(self._family.problem) if self._family.is_declared else None
        rows = known if known is not None or listing is None else listing.count_before_checks(size)
        least = _LEAST_PER_LISTED + (0 if self._preconditions or known is None else self.plan.price / 3)
        if rows is not None and rows > left / least:
            raise _TooMuch(f"it has {'up to ' * (known is None)}{approximately(rows)} instances")
        inside, probes, listed_work = self._listed(
            size, left, is_filtered=known is None and (listing is None or has_own_checks(self._family.problem))
        )
        if not inside:
            return listed_work
        price = self._price(size, probes, inside, left)
        if listed_work + inside * price > left:
            raise _TooMuch(f"its {inside:,} instances would take about {_seconds(listed_work + inside * price)}")
        self.plan.price = price
        return listed_work + inside * price

    def _listed(self, size: int, left: float, is_filtered: bool) -> tuple[int, list[Problem], float]:
        """How many instances are inside the precondition, a sample of them, and the work of listing them all."""
        budget, instances = self._budget, self._family.instances(size)
        inside, listed, sample, work, price = 0, 0, list[Problem](), 0.0, None
        while True:
            before = budget.spent_unmetered
            try:
                if price is None or is_filtered:  # a filter may look at any number of rows for the next one
                    chunk = budget.run(lambda: self._chunk(instances), max(left / 4, 1), "making")
                    budget.charge(_LEAST_PER_LISTED * len(chunk))
                    price = budget.spent_unmetered - before
                    if chunk:
                        budget.weigh_libraries(partial(self._is_remade, chunk[-1][0]), "making")
                else:
                    chunk = budget.timed(lambda: self._chunk(instances))
                    budget.charge(price * len(chunk) / _CHUNK)
            except OverBudget:
                raise _TooMuch("its instances take too long to list") from None
            work, listed = work + budget.spent_unmetered - before, listed + len(chunk)
            for instance in (instance for instance, is_inside in chunk if is_inside):
                inside += 1
                if len(sample) < _MOST_PROBES:
                    sample.append(instance)
                elif (place := self._random.randrange(inside)) < _MOST_PROBES:
                    sample[place] = instance
            if len(chunk) < _CHUNK:
                return inside, sample, work
            if budget.spent > left / 4 or work + inside * self.plan.price / 3 > left:
                raise _TooMuch(f"it has over {listed:,} instances")

    def _chunk(self, instances: Iterator[Problem]) -> list[tuple[Problem, bool]]:
        return [(instance, self._is_inside(instance)) for instance in islice(instances, _CHUNK)]

    def _is_remade(self, instance: Problem) -> bool:
        return self._is_inside(replace(instance))  # type: ignore[type-var]

    def _is_inside(self, instance: Problem) -> bool:
        try:
            return all(is_met(precondition, instance) for precondition in self._preconditions)
        except Exception:  # a failure, which a check of the instance reports
            return True

    def _price(self, size: int, probes: list[Problem], inside: int, left: float) -> float:
        trials, budget, prices = self._trials, self._budget, list[float]()
        trials.most_comparing = min(
            left / 6 if self.plan.price else left, max(_COSTLIEST_PROBE * left / inside, 300_000)
        )
        start = budget.spent
        self._random.shuffle(probes)
        for instance in probes:
            case = Case(instance, size, is_given=True)
            solving, outcome = budget.spent_solving, trials.examine(Trial(case))
            if outcome.is_cut_short and inside * trials.most_seconds * 1e6 <= left:  # the user's own limits will do
                return trials.most_seconds * 1e6
            if failures := outcome.failures or (trials.hang_on(case) if outcome.is_stuck else []):
                self.plan.found = self.plan.found or Found(case, failures)
                if any(failure.timed_out for failure in failures):
                    raise _TooMuch("its code does not end")
            elif outcome.is_cut_short:
                raise _TooMuch("some of its instances take too long")
            work = outcome.all_work - (budget.spent_solving - solving) * (1 - _SOLVING_FORESEEN)
            prices.append(work * len(trials.obligations.seeds(instance)))
            if inside * prices[-1] > left * _COSTLIEST_PROBE / 2 and len(prices) > 1:
                break
            is_clear = not left / 3 < inside * sum(prices) / len(prices) < 3 * left
            if len(prices) >= _FEWEST_PROBES and (is_clear or budget.spent - start > _PROBING_SHARE * left):
                break
        warm = prices[len(prices) >= _FEWEST_PROBES :]  # the first has filled the caches that a sweep has
        return sum(warm) / len(warm)


def _seconds(work: float) -> str:
    seconds = work / 1e6
    return f"{float(f'{seconds:.1g}'):,.0f} s" if seconds >= 1 else "1 s"
