"""The search past the bound: which stages run, and each one's share of the work."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice
from random import Random

from certify.checking.failure import Failure
from certify.checking.family import Family, writes_its_listing, written_strategy
from certify.checking.far.budget import WORK_PER_EXAMPLE, Budget, Spent
from certify.checking.far.bulk import largest_number
from certify.checking.far.climbing import Climbing
from certify.checking.far.collisions import Collisions
from certify.checking.far.domain import Domain
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.growth import POLYNOMIAL
from certify.checking.far.hard import HardInstances
from certify.checking.far.lines import Lines
from certify.checking.far.listed import ListedSample
from certify.checking.far.magnitudes import draw_magnitudes, measure_magnitudes
from certify.checking.far.planting import Planting
from certify.checking.far.sampling import Sampling
from certify.checking.far.shrinking import Shrinking
from certify.checking.far.survey import Survey
from certify.checking.far.symbolic_numbers import SymbolicNumbers
from certify.checking.far.trials import Found, Trials
from certify.checking.far.unreached import report_unreached, rerun_sweep
from certify.checking.obligations import Obligations
from certify.checking.tally import Counts
from certify.core.fields.varying import Row, numbers_in, with_numbers
from certify.solving.engine import restart_engine
from certify.symbolic.terms import forget_terms

_STEP_SECONDS = 10
_SECONDS_PER_EXAMPLE, _LEAST_SECONDS = 1.2, 30
#: A measurement of growth is of no use unless it gets to the end.
_WORK_TO_MEASURE = 500_000
_SEEDS_READ, _SEEDS_KEPT = 1500, 10


class FarSearch:
    """`run` may be interrupted at any point; `survey` then holds what was found."""

    def __init__(
        self, obligations: Obligations, family: Family, bound: int, on_failure: Callable[[Failure], None] | None
    ) -> None:
        self.survey = Survey()
        self._obligations, self._family, self._bound, self._on_failure = obligations, family, bound, on_failure
        self._reduction, self._seed = obligations.reduction, obligations.settings.seed

    def run(self, examples: int, swept: Counts, seconds_left: float | None) -> None:
        self._examples, self._swept, self._work = examples, swept, examples * WORK_PER_EXAMPLE
        seconds = max(_LEAST_SECONDS, _SECONDS_PER_EXAMPLE * examples)
        lines = Lines(self._reduction)
        self._budget = budget = Budget(
            lines,
            min(self._obligations.settings.code_seconds, _STEP_SECONDS),
            seconds if seconds_left is None else min(seconds, 0.7 * seconds_left),
        )
        self._trials = Trials(self._obligations, lines, budget, self.survey)
        self._domain = Domain.of(self._reduction, budget)
        self._listed: ListedSample | None = None
        try:
            self._search()
            is_complete = self._stage(0.3, partial(rerun_sweep, self._trials, self._family, self._bound))
            report_unreached(self._trials, is_complete)
        except Found as found:
            self._conclude(found)
        if budget.was_timed_out:
            self.survey.warn("backstop", "a time limit cut the search short, so another run may get further")

    def _lacks_a_no(self) -> bool:
        return not (self._swept.no or self.survey.tally.counts.no or self._reduction.optimizes)

    def _random(self, purpose: str) -> Random:
        return Random(f"{self._seed} {purpose}")

    def _stage(self, share: float, work: Callable[[], object]) -> bool:
        """Returns whether it ended by itself."""
        restart_engine()
        forget_terms()
        self._trials.forget_setbacks()
        self._budget.allow(share * self._work)
        with suppress(Spent):
            work()
            return True
        return False

    def _search(self) -> None:
        maker, domain = written_strategy(self._reduction, has_domain=self._domain is not None), self._domain
        has_own_listing = writes_its_listing(self._reduction.source) if domain else maker is None
        sampling = maker and Sampling(self._trials, maker, self._bound, self._seed)
        if sampling:
            self._stage(0.12 if domain else 0.6, partial(sampling.run, self._examples, self._work // 2))
        if domain:
            self._search_declared(domain)
        elif sampling:
            self._stage(0.25, sampling.climb)
            has_own_listing = not self.survey.tally.counts.total  # a strategy may be None at every size
        if has_own_listing:
            self._search_listed(0.7 if domain else 1)
        if not domain:
            where = "the strategy" if sampling and not has_own_listing else "the listing"
            self.survey.note("numbers", f"No instance, and so no number, was tried that {where} does not give.")

    def _search_listed(self, share: float) -> None:
        listed = self._listed = ListedSample(self._trials, self._family, self._bound, self._random("listed"))
        self._stage(0.2 * share, listed.read)
        self._stage(0.7 * share, listed.sample)
        if self._lacks_a_no():
            self._stage(0.5, listed.find_a_no)
        if self._domain is None:
            self._stage(0.1, listed.climb)

    def _search_declared(self, domain: Domain) -> None:
        trials = self._trials

        def drawing(purpose: str) -> Drawing:
            return Drawing(domain, self._random(purpose))

        shapes: list[Row] = []
        self._stage(0.05, partial(self._collect_shapes, drawing("shapes"), shapes))
        numeric = [shape for shape in shapes if numbers_in(domain.kinds, shape)]
        if numeric:
            self._measure_magnitudes(drawing("magnitudes"), numeric)
        climbing = Climbing(drawing("climbing"), trials)  # early, as it finds the sizes that would hang
        self._stage(min(1, max(0.15, _WORK_TO_MEASURE / self._work)), partial(climbing.measure, dense=False))
        # A number that only counts labels, such as a clique's size, is soon too large to matter.
        weight = 0 if not numeric else 0.3 if domain.numeric == domain.thresholds else 1
        hard = HardInstances(drawing("hard"), trials, shapes, self._bound, has_no=not self._lacks_a_no())
        self._stage(0.17, hard.classic)
        self._stage(0.05, hard.cliques)
        if numeric:
            self._search_numbers(drawing("numbers"), numeric, weight)
        self._stage(0.05, hard.awkward)
        self._stage(0.22 - 0.07 * weight, hard.random)
        if self._lacks_a_no():
            self._stage(0.5, hard.random)
        self._stage(0.07, partial(climbing.measure, dense=True))
        if self._reduction.bounds and not trials.answers_only:
            self._stage(0.12, climbing.strain_bounds)
        self._stage(0.3 - 0.07 * weight, climbing.plant)
        collisions = Collisions(drawing("collisions"), trials, hard.around_threshold)
        # Its large instances are nearly empty, so they may be longer than those that were affordable.
        most_labels = climbing.affordable * (3 if set(self.survey.growth.classes.values()) == {POLYNOMIAL} else 1)
        self._stage(0.12, partial(collisions.look, most_labels))
        self._stage(0.8, collisions.pursue)

    def _collect_shapes(self, drawing: Drawing, shapes: list[Row]) -> None:
        """Small rows, drawn and listed, no two of which differ only in their numbers."""
        domain, seen = drawing.domain, set[str]()

        def add(row: Row) -> None:
            blank = repr(with_numbers(domain.kinds, row, [0] * len(numbers_in(domain.kinds, row))))
            if blank not in seen:
                seen.add(blank)
                shapes.append(row)

        sizes = range(self._bound, max(self._bound - 2, -1), -1)
        listed = [instance for size in sizes for instance in islice(self._family.instances(size), _SEEDS_READ)]
        for instance in drawing.random.sample(listed, min(len(listed), 20 * _SEEDS_KEPT)):
            if len(shapes) < _SEEDS_KEPT and domain.case(row := domain.row_of(instance)):
                add(row)
        for scale in (1, 2, 2, 3, 3, 3, 4, 4, 4, 5):
            if case := drawing.case(Style.drawn(drawing.random, scale)):
                add(domain.row_of(case.instance))

    def _measure_magnitudes(self, drawing: Drawing, shapes: list[Row]) -> None:
        """No stage may use numbers that this one has not shown to be affordable."""
        domain = drawing.domain

        def measure() -> None:
            typical = drawing.case(Style(4, 4, share=0.5))
            fullest = max(shapes, key=lambda shape: len({n.field for n in numbers_in(domain.kinds, shape)}))
            measure_magnitudes(drawing, self._trials, domain.row_of(typical.instance) if typical else fullest)

        if not self._stage(max(0.3, 2 * _WORK_TO_MEASURE / self._work), measure):
            domain.most_bits = dict.fromkeys(domain.numeric, 10) | domain.most_bits

    def _search_numbers(self, drawing: Drawing, shapes: list[Row], weight: float) -> None:
        domain, survey = drawing.domain, self.survey
        symbolic = SymbolicNumbers(domain, self._trials)

        def by_z3() -> None:
            by_length = sorted(shapes, key=domain.entries)
            for shape in by_length[1::2] + by_length[::2]:
                symbolic.search(shape)

        try:
            self._stage(0.17 * weight, by_z3)
        finally:
            number = f"{symbolic.shapes} small shape{'s' * (symbolic.shapes != 1)}"
            z3 = f"Z3 searched the numbers of {number} ({symbolic.exhausted} to the end)."
            if not symbolic.shapes:
                z3 = f"Z3 could not search the numbers{': ' * bool(symbolic.obstacle)}{symbolic.obstacle}."
            survey.note("numbers", z3)
        limits = ", ".join(f"{name} below 2^{bits}" for name, bits in domain.most_bits.items())
        drawn = " Numbers were drawn near the code's constants and near powers of 2 and 10"
        drawn += f", but {limits}, as larger ones are too costly." if limits else "."
        survey.note("numbers", z3 + drawn)
        tried = survey.tally.counts.total + survey.only_built
        self._stage(0.15 * weight, partial(draw_magnitudes, drawing, self._trials, shapes))
        if tried == survey.tally.counts.total + survey.only_built:
            survey.note("numbers", z3 + " No draw of large numbers gave a new instance that could be checked.")

    def _conclude(self, found: Found) -> None:
        """Say it at once, and then shrink it."""
        self._keep(found)
        if self._on_failure:
            self._on_failure(found.failures[0])
        if self._domain is not None:
            planting = Planting(Drawing(self._domain, self._random("shrinking")), self._trials)
            shrinking = Shrinking(self._domain, self._trials, planting, found)
            try:
                self._stage(1, shrinking.run)
            finally:
                self._keep(shrinking.best)
        elif self._listed is not None:
            try:
                self._stage(0.3, partial(self._listed.sample, below=found.case))
                self._stage(0.1, partial(self._listed.descend, found.case))
            except Found as smaller:
                self._keep(smaller)

    def _keep(self, found: Found) -> None:
        self.survey.tally.failures = {failure.kind: failure for failure in found.failures}
        self.survey.number = max(self.survey.number, largest_number([found.case.instance]))
