"""Small shapes with large numbers: how cost grows with them, and the numbers at which code tends to go wrong."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from certify.checking.far.drawing import Drawing
from certify.checking.far.growth import Point, next_cost
from certify.checking.far.meter import with_words_used
from certify.checking.far.planting import Planting
from certify.checking.far.trials import MAX_STEPS, Case, Outcome, Trials
from certify.checking.far.uncounted import UncountedWork
from certify.core.fields.varying import Row, clamped, numbers_in, with_numbers

_BITS = (3, 5, 7, 9, 11, 13, 15, 17, 20, 23, 26, 30, 34, 40, 48, 56, 66, 80)
#: The cost at which a climb in magnitude ends.
_COSTLY = MAX_STEPS // 10
#: Memory stands in for steps only if it is far more than they explain.
_WORDS_PER_STEP = 100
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


def measure_magnitudes(drawing: Drawing, trials: Trials, shape: Row) -> None:
    """Enlarge each field's numbers, then all. Where that gets costly, note the growth and keep the others below it."""
    domain = drawing.domain
    groups = [[name] for name in domain.numeric] + [domain.numeric] * (len(domain.numeric) > 1)
    for fields in groups:
        if len(fields) > 1 and domain.most_bits.keys() >= set(fields):
            continue
        uncounted = UncountedWork(trials)
        points, is_costly = _enlarged(drawing, trials, shape, fields, uncounted)
        if is_costly:
            trials.survey.growth.add_magnitudes(points)
            affordable = max((p.scale for p in points if max(p.steps, p.size / 8) < _COSTLY / 4), default=_BITS[0])
            if uncounted.has_stopped:
                affordable = min(affordable, uncounted.cheap_scale())
            if len(fields) == 1 or domain.most_bits.keys().isdisjoint(fields):
                domain.most_bits |= dict.fromkeys(fields, affordable)


def _enlarged(
    drawing: Drawing, trials: Trials, shape: Row, fields: Sequence[str], uncounted: UncountedWork
) -> tuple[list[Point], bool]:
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
        outcome = trials.check(case, decides=False)
        if not outcome.is_inside:
            continue
        if outcome.target is None:
            return points, True
        uncounted.add(bits, case, outcome)
        words = 0 if uncounted.is_unexplained else _hidden_words(trials, case, outcome)
        points.append(Point(bits, 0, outcome.target.bits, words or outcome.steps))
        if len(points) > 2 and max(points[-1].steps, points[-1].size / 8) > _COSTLY * (10 if words else 1):
            return points, True
    return points, False


def _hidden_words(trials: Trials, case: Case, outcome: Outcome) -> int:
    if outcome.target is None or outcome.steps > _COSTLY:
        return 0
    constructor = trials.obligations.constructor
    trials.budget.charge(300 + 2 * outcome.steps)
    found = trials.budget.attempt(lambda: with_words_used(lambda: constructor.again(case.instance, 0, {})), MAX_STEPS)
    return found[1] if found and found[1] > _WORDS_PER_STEP * (outcome.steps + outcome.target.items) else 0


def draw_magnitudes(drawing: Drawing, trials: Trials, shapes: Sequence[Row]) -> None:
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
        case = domain.fitted(with_numbers(domain.kinds, shape, values))
        if case is None:
            continue
        trials.check(case)
        if numbers and (planted := planting.planted(case)):
            trials.check(planted)
            row = domain.row_of(planted.instance)
            for step in (1, -1):
                values = [number.value for number in numbers_in(domain.kinds, row)] or [0]
                values[random.choice((-1, random.randrange(len(values))))] += step
                if neighbour := domain.case(with_numbers(domain.kinds, row, values)):
                    trials.check(neighbour)


def _landmarks(trials: Trials) -> Iterator[int]:
    """The code's own constants take turns with the powers of two and ten."""
    while True:
        for pair in zip_longest(_LANDMARKS, trials.lines.constants()[: len(_LANDMARKS)]):
            yield from filter(None, pair)
