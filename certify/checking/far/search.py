"""The search past the bound: which searches run, and each one's share of the work."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from random import Random

from certify.checking.failure import Failure
from certify.checking.family import Family, writes_its_listing, written_strategy
from certify.checking.far.admitting import Admitting
from certify.checking.far.bulk import largest_number
from certify.checking.far.cases import Found, Setbacks
from certify.checking.far.climbing import Climbing
from certify.checking.far.collisions import Collisions
from certify.checking.far.concluding import smallest
from certify.checking.far.domain import Domain
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.extremes import stretch
from certify.checking.far.growth import POLYNOMIAL
from certify.checking.far.guards import reach_lines
from certify.checking.far.hard import HardInstances
from certify.checking.far.leads import Leads
from certify.checking.far.listed import ListedSample
from certify.checking.far.magnitudes import draw_magnitudes, measure_magnitudes, measure_steepness, scale_up
from certify.checking.far.nearby import Nearby
from certify.checking.far.sampling import Sampling
from certify.checking.far.scheduler import Scheduler, Search, at_most
from certify.checking.far.symbolic_numbers import SymbolicNumbers
from certify.checking.far.thinness import thin_warnings
from certify.checking.far.trials import Trials
from certify.checking.far.unreached import report_unreached, rerun_sweep
from certify.checking.tally import Counts
from certify.core.fields.varying import Row, numbers_in, with_numbers

#: A measurement of growth is of no use unless it gets to the end, and a counterexample is worth making small.
_WORK_TO_MEASURE, _LEAST_TO_SHRINK = 700_000, 2_000_000
_SEEDS_READ, _SEEDS_KEPT = 400, 10
#: The shares of the first length past the bound, and of the next ones. Three of each thing are tried in any case.
_NEXT_SHARES, _LEAST_SCALE = (5, 2.5, 1.2, 0.6, 0.4), 3
_WORK_PER_BATCH = 1_500_000
_SMALL_NUMBER = 9
#: Where small instances are cheaper than this, their search ends early, and leaves its work to the far ones.
_WORK_PER_CHEAP_TRIAL = 30_000


class FarSearch:
    """`run` may be interrupted at any point; the trials' survey then holds what was found."""

    def __init__(
        self,
        trials: Trials,
        family: Family,
        bound: int,
        on_failure: Callable[[Failure], None] | None,
        progress: Callable[[int, int], None] | None,
    ) -> None:
        self._trials, self._survey, self._budget = trials, trials.survey, trials.budget
        self._family, self._bound, self._on_failure, self._progress = family, bound, on_failure, progress
        self._reduction, self._seed = trials.reduction, trials.obligations.settings.seed
        self._domain = Domain.of(self._reduction, self._budget)
        self._admitting = Admitting()
        self._listed: ListedSample | None = None
        self._sampling: Sampling | None = None

    def run(self, work: float, swept: Counts, meant_bound: int) -> None:
        """`meant_bound` is where the sweep would have ended with more work."""
        self._work, self._swept, self._start = work, swept, self._budget.spent
        self._is_sweep_short = self._bound < meant_bound
        self._scheduler = Scheduler(self._trials, self._progress and self._report_progress)
        try:
            self._search()
            self._look_for_a_hang(meant_bound)
            is_complete = self._share(0.08, (1, rerun_sweep(self._trials, self._family, self._bound)))
        except Found as found:
            return self.conclude(found, work)
        report_unreached(self._trials, is_complete)
        self._survey.own_warnings += thin_warnings(self._trials.settled, swept, self._bound, self._reduction.optimizes)

    def _look_for_a_hang(self, meant_bound: int) -> None:
        """Code may be costly on a large instance, but must end on one that a sweep was meant to have."""
        small = (case for case in self._trials.stuck if self._bound < case.size <= meant_bound)
        for case in islice((case for case in small if largest_number([case.instance]) <= _SMALL_NUMBER), 1):
            if failures := self._trials.hang_on(case):
                raise Found(case, failures)

    def conclude(self, found: Found, work: float) -> None:
        """Say it at once, and then shrink it."""
        self._keep(found)
        if self._on_failure:
            self._on_failure(found.failures[0])
        if found.failures[0].timed_out:
            return
        work, self._trials.setbacks = max(work / 3, _LEAST_TO_SHRINK), Setbacks()
        self._budget.allow(work)
        if self._domain is not None:
            smallest(self._domain, self._trials, found, self._keep)
        elif self._listed is not None:
            try:
                for search in (self._listed.sample(below=found.case), self._listed.descend(found.case)):
                    Scheduler(self._trials).run(work / 2, (1, search))
            except Found as smaller:
                self._keep(smaller)
        elif self._sampling is not None:
            self._keep(self._sampling.shrunk(found))

    def _keep(self, found: Found) -> None:
        self._survey.keep(found.failures, found.case.size)

    def _report_progress(self) -> None:
        assert self._progress is not None
        self._progress(min(self._budget.spent - self._start, int(self._work)), int(self._work))

    def _share(self, share: float, *searches: tuple[float, Search], least: float = 0) -> bool:
        return self._scheduler.run(max(least, share * self._work), *searches)

    def _rest(self, kept_back: float, *searches: tuple[float, Search], least: float) -> None:
        """These get what earlier searches left, but for a share that is kept back."""
        self._share(max(least, 1 - kept_back - (self._budget.spent - self._start) / self._work), *searches)

    def _lacks_a_no(self) -> bool:
        return not (self._swept.no or self._survey.tally.counts.no or self._reduction.optimizes)

    def _random(self, purpose: str) -> Random:
        return Random(f"{self._seed} {purpose}")

    def _drawing(self, purpose: str) -> Drawing:
        assert self._domain is not None
        drawing = Drawing(self._domain, self._random(purpose))
        drawing.admit = partial(self._admitting.admit, drawing)
        return drawing

    def _search(self) -> None:
        domain, maker = self._domain, written_strategy(self._reduction, has_domain=self._domain is not None)
        written: list[tuple[float, Search]] = []
        if maker:
            self._sampling = Sampling(self._trials, maker, self._bound, self._seed)
            written.append((1, self._sampling.sample(1 + int(self._work / _WORK_PER_BATCH) * (1 if domain else 4))))
        if domain:
            if writes_its_listing(self._reduction.source):
                written.append((2, self._read_listing(0.04).sample()))
            return self._search_declared(domain, written)
        if self._sampling:
            self._share(0.8, (3, written[0][1]), (1, self._sampling.climb()))
        is_drawn = bool(self._survey.tally.counts.total)  # a strategy may be None at every size
        if not is_drawn:
            listed = self._read_listing(0.18)
            self._rest(0.05, (7, listed.sample()), (1, listed.climb()), least=0.5)
            if self._lacks_a_no():
                self._share(0.3, (1, listed.find_a_no()))
        where = "the strategy" if is_drawn else "the listing"
        self._survey.note("numbers", f"No instance, and so no number, was tried that {where} does not give.")

    def _read_listing(self, share: float) -> ListedSample:
        self._listed = ListedSample(self._trials, self._family, self._bound, self._random("listed"))
        self._listed.read(share * self._work)
        return self._listed

    def _search_declared(self, domain: Domain, written: list[tuple[float, Search]]) -> None:
        trials, drawing, optimizes = self._trials, self._drawing, self._reduction.optimizes
        shapes: list[Row] = []
        if not domain.sized:
            self._share(0.1, (1, measure_steepness(drawing("steepness"), trials)), least=_WORK_TO_MEASURE)
        self._share(0.03, (1, self._collect_shapes(drawing("shapes"), shapes)), least=50_000)
        numeric = [shape for shape in shapes if numbers_in(domain.kinds, shape)]
        # These find the numbers and the lengths that would hang, so they come before any search.
        if numeric and not self._share(0.1, (1, self._measure_numbers(numeric)), least=_WORK_TO_MEASURE):
            domain.most_bits = dict.fromkeys(domain.numeric, 10) | domain.most_bits
        climbing = Climbing(drawing("climbing"), trials)
        self._share(0.08, (1, climbing.measure(dense=False)), least=_WORK_TO_MEASURE)

        hard = HardInstances(drawing("hard"), trials, shapes, self._bound, has_no=not self._lacks_a_no())
        nearby, most_scale = Nearby(drawing("nearby"), trials, self._swept), max(climbing.affordable, _LEAST_SCALE)
        first = max(-(-(self._bound + 1) // max(len(domain.sized), 1)), _LEAST_SCALE - 1)
        scales = dict(enumerate(_NEXT_SHARES, start=min(first, most_scale)))
        enough = int(self._work / _WORK_PER_CHEAP_TRIAL)
        if self._is_sweep_short:  # what the sweep could not use goes to the size that it left out
            scales[min(scales)] *= 2.5
        self._share(
            0.55 if self._is_sweep_short else 0.4,
            *[
                (share, at_most(enough, nearby.at_scale(scale, self._bound)))
                for scale, share in scales.items()
                if scale <= most_scale
            ],
            (self._is_sweep_short, nearby.first_listed(self._family.instances(self._bound + 1), self._bound + 1)),
            (2, nearby.rare_paths()),
            (1.5, at_most(enough, hard.random())),
            (0.7, hard.awkward()),
            (1.3 * bool(domain.sized), at_most(enough // 4, nearby.long_and_low(climbing.affordable))),
            *written,
        )

        # A number that only counts labels, such as a clique's size, is soon too large to matter.
        weight = 0 if not numeric else 0.3 if domain.numeric == domain.thresholds else 1
        collisions = Collisions(drawing("collisions"), trials, hard.around_threshold)
        # Its large instances are nearly empty, so they may be longer than those that were affordable.
        most_labels = climbing.affordable * (3 if set(self._survey.growth.classes.values()) == {POLYNOMIAL} else 1)
        leads, symbolic = Leads(drawing("leads"), trials), SymbolicNumbers(domain, trials)
        try:
            self._rest(
                0.03,
                (2, hard.classic()),
                (0.6, hard.cliques()),
                (bool(domain.sized), stretch(drawing("extremes"), trials, climbing.affordable)),
                (1, hard.random()),
                (1.5 * weight, self._search_numbers(symbolic, numeric)),
                (2.5 * weight, scale_up(drawing("scaling"), trials)),
                (1.2 * weight, draw_magnitudes(drawing("numbers"), trials, numeric)),
                (bool(numeric), reach_lines(domain, trials, numeric)),
                (0.8, climbing.measure(dense=True)),
                (1.5 * bool(self._reduction.bounds and not trials.answers_only), climbing.strain_bounds()),
                (1 if optimizes else 3.5, climbing.plant()),
                (3 * (optimizes and not trials.answers_only), leads.look(climbing.styles())),
                (bool(domain.sized), climbing.copy_up()),
                (1.2, collisions.look(most_labels)),
                least=0.35,
            )
        finally:
            if numeric:
                self._survey.note("numbers", symbolic.in_words() + _drawn_numbers(domain))
        if nearby.has_many_paths:
            self._share(0.3, (1, nearby.rare_paths()))
        if self._lacks_a_no():
            further = [(1, nearby.at_scale(scale, self._bound)) for scale in (6, 9) if scale <= most_scale]
            self._rest(-0.2, (1, hard.random()), (1, hard.classic()), *further, least=0)
        self._share(0.4, (1, collisions.pursue()), (1, leads.pursue()), least=_LEAST_TO_SHRINK)

    def _collect_shapes(self, drawing: Drawing, shapes: list[Row]) -> Search:
        """Small rows, drawn and listed, no two of which differ only in their numbers."""
        domain, seen = drawing.domain, set[str]()

        def add(row: Row) -> None:
            blank = repr(with_numbers(domain.kinds, row, [0] * len(numbers_in(domain.kinds, row))))
            if blank not in seen:
                seen.add(blank)
                shapes.append(row)

        def read(size: int) -> list[Row]:
            return [domain.row_of(instance) for instance in islice(self._family.instances(size), _SEEDS_READ)]

        for scale in (3, 2, 4, 1, 2, 3, 3, 4, 4, 5):
            if case := drawing.case(Style.drawn(drawing.random, scale)):
                add(domain.row_of(case.instance))
            yield None
        drawn = len(shapes)
        for size in range(self._bound, max(self._bound - 2, -1), -1):
            listed = self._budget.attempt(partial(read, size), 100 * _SEEDS_READ) or []
            for row in drawing.random.sample(listed, min(len(listed), 5 * _SEEDS_KEPT)):
                if len(shapes) < drawn + _SEEDS_KEPT and domain.case(row):
                    add(row)

    def _measure_numbers(self, shapes: list[Row]) -> Search:
        drawing = self._drawing("magnitudes")
        domain, typical = drawing.domain, drawing.case(Style(4, 4, share=0.5))
        fullest = max(shapes, key=lambda shape: len({n.field for n in numbers_in(domain.kinds, shape)}))
        yield from measure_magnitudes(drawing, self._trials, domain.row_of(typical.instance) if typical else fullest)

    def _search_numbers(self, symbolic: SymbolicNumbers, shapes: list[Row]) -> Search:
        assert self._domain is not None
        by_length = sorted(shapes, key=self._domain.entries)
        for shape in by_length[1::2] + by_length[::2]:
            yield from symbolic.search(shape)
            yield None


def _drawn_numbers(domain: Domain) -> str:
    limits = ", ".join(f"{name} below 2^{bits}" for name, bits in domain.most_bits.items())
    drawn = " Numbers were drawn near the code's constants and near powers of 2 and 10"
    return drawn + (f", but {limits}, as larger ones are too costly." if limits else ".")
