"""Small shapes with large numbers: how cost grows with them, and the numbers at which code tends to go wrong."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from certify.checking.far.boundary import flip
from certify.checking.far.cases import Case, Outcome, Trial
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.growth import Point, next_cost
from certify.checking.far.meter import with_words_used
from certify.checking.far.planting import Planting
from certify.checking.far.scheduler import Part, Search
from certify.checking.far.trials import MAX_STEPS, MOST_BUILDING, Trials
from certify.checking.far.uncounted import UncountedWork
from certify.core.fields.varying import Row, clamped, numbers_in, with_numbers
from certify.core.verdict import Answer

_BITS = (3, 5, 7, 9, 11, 13, 15, 17, 20, 23, 26, 30, 34, 40, 48, 56, 66, 80)
#: The cost at which a climb in magnitude ends.
_COSTLY = MAX_STEPS // 10
#: Memory stands in for steps only if it is far more than they explain.
_WORDS_PER_STEP = 100
_FACTORS = (10**6 + 1, 7, 1009, 2**32 + 1, 33, 10**4 + 1, 10**12 + 1, 130, 2**64 + 1)
_MOST_SCALED, _MOST_SCALED_ENTRIES, _SCALINGS = 200, 24, 4
_MOST_BITS = 64
_STEPS_OF_ONE, _LEAP = 10, 5
_LANDMARKS = (
    2**53,
    2**64,
    2**8,
    10**3,
    2**31,
    2**16,
    10**6,
    10,
    2**63,
    100,
    10**9,
    2**32,
    10**4,
    2**24,
    10**18,
    10**30,
)


def measure_steepness(drawing: Drawing, trials: Trials) -> Search:
    """Where no field has a length, a number may count things, and `permutations(range(n))` cannot be stopped.

    So the numbers first rise by ones, until the cost leaps.
    """
    domain, before = drawing.domain, math.inf
    shape = drawing.row(Style(0, 0))
    for distance in range(_STEPS_OF_ONE) if shape else ():
        assert shape is not None
        values = [clamped(n.kind, n.kind.simplest + distance) for n in numbers_in(domain.kinds, shape)]
        if case := domain.case(with_numbers(domain.kinds, shape, values)):
            outcome = yield Trial(case, decides=False)
            if outcome.is_unbuilt or outcome.work > max(_LEAP * before, _COSTLY):
                domain.most_distance = distance - outcome.is_unbuilt
                trials.survey.note("costly", f"The construction was too costly to run past size {case.size:,}.")
                return
            before = outcome.work if outcome.is_inside else before


def measure_magnitudes(drawing: Drawing, trials: Trials, shape: Row) -> Search:
    """Enlarge each field's numbers, then all. Where that gets costly, note the growth and keep the others below it."""
    domain = drawing.domain
    groups = [[name] for name in domain.numeric] + [domain.numeric] * (len(domain.numeric) > 1)
    for fields in groups:
        if len(fields) > 1 and domain.most_bits.keys() >= set(fields):
            continue
        uncounted = UncountedWork(trials)
        points, is_costly = yield from _enlarged(drawing, trials, shape, fields, uncounted)
        if is_costly:
            trials.survey.growth.add_magnitudes(points)
            affordable = max((p.scale for p in points if max(p.steps, p.size / 8) < _COSTLY / 4), default=_BITS[0])
            if uncounted.has_stopped:
                affordable = min(affordable, uncounted.cheap_scale())
            if len(fields) == 1 or domain.most_bits.keys().isdisjoint(fields):
                domain.most_bits |= dict.fromkeys(fields, affordable)


def _enlarged(
    drawing: Drawing, trials: Trials, shape: Row, fields: Sequence[str], uncounted: UncountedWork
) -> Part[tuple[list[Point], bool]]:
    domain, points = drawing.domain, list[Point]()
    numbers = numbers_in(domain.kinds, shape)
    for bits in _BITS:
        if next_cost(points, bits) > (30 * MAX_STEPS).bit_length() or uncounted.forbids(bits):
            return points, True
        values = [
            clamped(n.kind, (1 << bits) * max(n.value, 1) // 4 + 1) if n.field in fields else n.value for n in numbers
        ]
        scaled = [clamped(n.kind, n.value << bits - 2) if n.field in fields else n.value for n in numbers]
        case = domain.case(with_numbers(domain.kinds, shape, values))
        if (case := case or domain.case(with_numbers(domain.kinds, shape, scaled))) is None:
            continue
        outcome = yield Trial(case, decides=False)
        if not outcome.is_inside:
            continue
        if outcome.target is None:
            return points, True
        uncounted.add(bits, case, outcome)
        words = 0 if uncounted.is_unexplained else _hidden_words(trials, case, outcome)
        points.append(Point(bits, 0, outcome.target.bits, words or outcome.steps))
        is_costly = max(points[-1].steps, points[-1].size / 8) > _COSTLY * (10 if words else 1)
        if len(points) > 2 and (is_costly or outcome.work > MOST_BUILDING / 3):
            return points, True
    return points, False


def _hidden_words(trials: Trials, case: Case, outcome: Outcome) -> int:
    if outcome.target is None or outcome.steps > _COSTLY:
        return 0
    constructor = trials.obligations.constructor
    trials.budget.charge(300 + 2 * outcome.steps)
    found = trials.budget.attempt(
        lambda: with_words_used(lambda: constructor.again(case.instance, 0, {})), MOST_BUILDING
    )
    return found[1] if found and found[1] > _WORDS_PER_STEP * (outcome.steps + outcome.target.items) else 0


def draw_magnitudes(drawing: Drawing, trials: Trials, shapes: Sequence[Row]) -> Search:
    """Each shape with numbers near a landmark: as drawn, as a planted yes, and one off from that."""
    domain, random, planting = drawing.domain, drawing.random, Planting(drawing, trials)
    for landmark in _landmarks(trials):
        shape = random.choice(shapes)
        numbers, manner = numbers_in(domain.kinds, shape), random.randrange(4)
        values = []
        for number in numbers:
            near = landmark + random.choice((-2, -1, 0, 0, 1, 1, 2, 3))
            value = (
                near,
                random.choice((near, abs(number.value))),
                random.randint(landmark // 2, 2 * landmark),
                landmark * abs(number.value) + random.randint(0, 1),
            )[manner]
            values.append(domain.affordable(number.field, number.kind, -value if number.value < 0 else value))
        case = drawing.admit(with_numbers(domain.kinds, shape, values))
        yield None if case is None else Trial(case)
        if case and numbers and (planted := planting.planted(case)):
            yield Trial(planted)
            row = domain.row_of(planted.instance)
            for step in (1, -1):
                values = [number.value for number in numbers_in(domain.kinds, row)] or [0]
                values[random.choice((-1, random.randrange(len(values))))] += step
                if neighbour := domain.case(with_numbers(domain.kinds, row, values)):
                    yield Trial(neighbour)


def scale_up(drawing: Drawing, trials: Trials) -> Search:
    """Small instances that were settled, with some columns of numbers multiplied by one factor.

    Their solutions keep their structure: a flow of 2 becomes one of 2,000,002. So these meet a cap, a constant big-M or
    a fixed number of bits, where numbers drawn at random would give a plain no.
    """
    domain, random = drawing.domain, drawing.random
    small = [(case, answer) for case, answer in trials.settled if _is_small(drawing, case)]
    pools = [[case for case, answer in small if answer == wanted] for wanted in (Answer.YES, Answer.YES, Answer.NO)]
    pools = [pool for pool in pools[: 2 if trials.reduction.optimizes else 3] if pool]
    for turn, factor in enumerate(_factors(trials) if pools else ()):
        # The first turns may be the only ones, and a yes in which every field matters can be rare.
        seeds = random.choices(pools[turn % len(pools)], k=150 if turn < 2 else 12 if turn % 2 == 0 else 3)
        seed = max(seeds, key=lambda case: _liveliness(drawing, case, prefers_short=turn % 2 == 0))
        row, answer = domain.row_of(seed.instance), trials.decide(seed.instance).answer
        numbers = numbers_in(domain.kinds, row)
        columns = list(dict.fromkeys((number.field, id(number.kind)) for number in numbers))
        for attempt in range(_SCALINGS):
            chosen = [c for c in columns if random.random() < 0.65 or (attempt == 0 and turn % 2 == 0)]
            values = [
                domain.affordable(n.field, n.kind, n.value * factor) if (n.field, id(n.kind)) in chosen else n.value
                for n in numbers
            ]
            scaled = with_numbers(domain.kinds, row, values)
            if chosen and (case := domain.case(scaled)) and trials.decide(case.instance).answer == answer:
                yield from _check_scaled(drawing, trials, case, is_tight=turn % 4 == 1 and factor < 2**20)
                break
        yield None


def _check_scaled(drawing: Drawing, trials: Trials, case: Case, is_tight: bool) -> Search:
    domain, decision = drawing.domain, trials.decide(case.instance)
    yield Trial(replace(case, planted=(decision.solution,)) if decision.answer == Answer.YES else case)
    row = domain.row_of(case.instance)
    for name in domain.thresholds[-1:] * is_tight:
        at_flip = flip(trials, partial(domain.case_with, row, name), *domain.span(row, name))
        for side in (yield from at_flip) or ():
            yield Trial(side)


def _is_small(drawing: Drawing, case: Case) -> bool:
    row = drawing.domain.row_of(case.instance)
    values = [abs(number.value) for number in numbers_in(drawing.domain.kinds, row)]
    return drawing.domain.entries(row) <= _MOST_SCALED_ENTRIES and 0 < max(values, default=0) <= _MOST_SCALED


def _liveliness(drawing: Drawing, case: Case, prefers_short: bool) -> tuple[int, int]:
    """A 0 stays 0 when it is multiplied, and a demand of 0 needs no flow. A solver copes best with a short instance."""
    domain = drawing.domain
    alive = [number for number in numbers_in(domain.kinds, domain.row_of(case.instance)) if number.value]
    return len({(number.field, id(number.kind)) for number in alive}), -abs(case.size - 3) if prefers_short else min(
        len(alive), 8
    )


def _factors(trials: Trials) -> Iterator[int]:
    """Just past each of the code's constants, and past as many bits; and then whatever a cap might be."""
    constants = trials.lines.constants()[:4]
    own = [past + 1 for c in constants for past in ((2**c, c) if c <= _MOST_BITS else (c,))]
    while True:
        for pair in zip_longest(own, _FACTORS):
            yield from filter(None, pair)


def _landmarks(trials: Trials) -> Iterator[int]:
    """The code's own constants take turns with the powers of two and ten."""
    while True:
        for pair in zip_longest(_LANDMARKS, trials.lines.constants()[: len(_LANDMARKS)]):
            yield from filter(None, pair)
