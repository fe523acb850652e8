"""Getting a drawn row inside a narrow claim.

A problem such as 3-partition is a thin slice of what its fields allow, so drawing and filtering finds nothing. There
are several ways to mend a refused row. Which of them works depends on the claim, so each one's record decides its turn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from certify.checking.far.cases import Case
from certify.checking.far.changes import changed, copies
from certify.checking.far.drawing import Drawing
from certify.checking.far.unknowns import MOST_TRACING, Unknowns, between, traced
from certify.core.fields.declaration import own_checks
from certify.core.fields.varying import Row, clamped, completed, numbers_in, with_numbers
from certify.reading.follower import Call
from certify.symbolic import terms
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Monitor
from certify.symbolic.terms import Expr, Model
from certify.symbolic.traced import Path

_FIXED_VALUES = 6
_MOST_PRUNED, _LEAST_COPIED = 150, 10
_MOST_UNKNOWNS, _MOST_PATHS, _SPREADS = 40, 6, 4
_MOST_CLIMBED_ENTRIES, _CHANGES_WITHOUT_GAIN = 40, 25
#: A way gets this many tries before its record counts. One that has never worked is then tried ever more seldom.
_FIRST_TRIES = 4


@dataclass
class _Way:
    mend: Callable[[Drawing, Row], Case | None]
    tries: int = 0
    successes: float = 0
    work: int = 0

    @property
    def work_per_success(self) -> float:
        return self.work / (self.successes + 0.5)


class Admitting:
    def __init__(self) -> None:
        ways = (_by_lifting, self._by_threshold, _by_copies, _by_z3, _by_pruning, _by_climbing)
        #: What suits a short row need not suit a long one, so each has its own records.
        self._ways = {is_long: [_Way(way) for way in ways] for is_long in (False, True)}
        self._asked = 0
        #: For a threshold, which of the guesses has proved right.
        self._rules: dict[str, int] = {}

    def admit(self, drawing: Drawing, row: Row) -> Case | None:
        """The row as a case, or else one like it."""
        domain = drawing.domain
        if (case := domain.case(row)) or not domain.is_narrow:
            return case
        self._asked += 1
        ways = self._ways[domain.size_of(row) >= _LEAST_COPIED]
        least = min((way.work_per_success for way in ways if way.successes), default=0)
        for way in sorted(ways, key=lambda way: way.work_per_success):
            is_good = way.successes and way.work_per_success < 8 * least
            if is_good or way.tries < _FIRST_TRIES + self._asked**0.5:
                before = domain.budget.spent
                case = way.mend(drawing, row)
                way.tries, way.work = way.tries + 1, way.work + domain.budget.spent - before
                if case is not None:
                    way.successes += (
                        min(1, (case.size + 1) / (domain.size_of(row) + 1)) ** 2
                    )  # a far shorter one is little use
                    return case
        return None

    def _by_threshold(self, drawing: Drawing, row: Row) -> Case | None:
        """Many claims fix a threshold, such as three colours or half the total. This tries the usual values."""
        domain = drawing.domain
        for name in domain.thresholds:
            low, high = domain.span(row, name)
            wholes = [high - 1, *(domain.extent(row, other) for other in domain.sized)]
            rules = [whole // parts for whole in wholes for parts in (2, 1, 3)] + [*range(low, low + _FIXED_VALUES)]
            latest = self._rules.get(name)
            for value in dict.fromkeys(rules if latest is None else [rules[latest]]):
                if value != row[name] and (case := domain.case(row | {name: value})):
                    if rules.count(value) == 1:
                        self._rules[name] = rules.index(value)
                    return case
        return None


def _by_lifting(drawing: Drawing, row: Row) -> Case | None:
    """Many claims are only for positive numbers."""
    kinds = drawing.domain.kinds
    lifted = [clamped(number.kind, abs(number.value) or 1) for number in numbers_in(kinds, row)]
    return drawing.domain.case(with_numbers(kinds, row, lifted)) if lifted else None


def _by_copies(drawing: Drawing, row: Row) -> Case | None:
    """For a long row: copies of a short one that is known to pass."""
    domain, size = drawing.domain, drawing.domain.size_of(row)
    short = [example for example in domain.examples if 2 * domain.size_of(example) <= size]
    if size < _LEAST_COPIED or not short:
        return None
    example = max(drawing.random.choices(short, k=2), key=domain.size_of)
    return domain.case(copies(drawing, example, -(-size // domain.size_of(example)), drawing.random.random() < 0.5))


def _by_pruning(drawing: Drawing, row: Row) -> Case | None:
    """With only those entries of a list that the claim lets in, one after the other."""
    domain = drawing.domain
    names = [name for name in domain.lists if name not in domain.named]
    case, kept = None, list[Any]()
    for entry in row[names[-1]][:_MOST_PRUNED] if names else ():
        if longer := domain.case(row | {names[-1]: (*kept, entry)}):
            case, kept = longer, [*kept, entry]
    return case


def _by_climbing(drawing: Drawing, row: Row) -> Case | None:
    """A check such as `all(degree(v) == 3 for v in vertices)` runs the longer, the nearer a row comes to passing."""
    domain = drawing.domain
    furthest, misses = -1, 0
    while misses < _CHANGES_WITHOUT_GAIN and domain.entries(row) <= _MOST_CLIMBED_ENTRIES:
        other = changed(drawing, row, keeps_lengths=True) if furthest >= 0 else row
        if case := domain.case(other):
            return case
        misses = 0 if domain.latest_steps > furthest else misses + 1
        if domain.latest_steps >= furthest:
            row, furthest = other, domain.latest_steps
    return None


def _by_z3(drawing: Drawing, row: Row) -> Case | None:
    """Run the checks on unknowns, and ask for values that take another path, until one passes."""
    domain = drawing.domain
    unknowns = Unknowns(domain, row, with_labels=True)
    if not 0 < len(unknowns.each) <= _MOST_UNKNOWNS:
        return None
    checks, model = own_checks(domain.problem), dict[str, int]()
    monitor, refused = Monitor(checks, domain.problem, *domain.preconditions), list[Expr]()

    def passes(path: Path, call: Call) -> Expr:
        instance = object.__new__(domain.problem)  # the kinds' own checks would pin each label
        for name, value in domain.fields(completed(domain.kinds, unknowns.row(model, path))).items():
            object.__setattr__(instance, name, value)
        try:
            if checks is not None:
                call(checks, instance)
        except (ValueError, AssertionError, LookupError):
            return False
        return terms.and_(truth_term(call(precondition, instance)) for precondition in domain.preconditions)

    for _ in range(_MOST_PATHS):
        if (found := domain.budget.attempt(lambda: traced(monitor, passes), MOST_TRACING)) is None:
            return None
        conditions, holds = list(found[0].conditions), found[1]
        if holds is not False and (inside := _spread(drawing, unknowns, terms.and_((*conditions, holds)))) is not None:
            return domain.case(unknowns.row(inside))
        if not conditions:  # the lengths alone are at fault
            return None
        refused.append(terms.not_(terms.and_(conditions)))
        other = unknowns.model(*refused, *conditions[:-1]) or unknowns.model(*refused)
        if other is None:
            return None
        model = dict(other)
    return None


def _spread(drawing: Drawing, unknowns: Unknowns, formula: Expr) -> Model | None:
    """Z3's own choice is always much the same. So one number is pushed up, and then runs of variables are moved."""
    random, each = drawing.random, list(unknowns.each.values())
    random.shuffle(each)
    reach = 2 * max(abs(unknown.value) for unknown in each) + random.choice((0, 4, 12))
    wishes = [between(unknown, -4 * reach * len(each), 4 * reach * len(each)) for unknown in each]
    pushed = between(each[0], random.randint(0, reach) if each[0].most is None else None, None)
    if (best := unknowns.model(formula, pushed, *wishes)) is None:
        return unknowns.model(formula)
    wishes, run = [*wishes, pushed], max(1, len(each) // 2)
    for _ in range(_SPREADS):
        # One with two limits, as a label has, takes the value that was drawn.
        values = [
            u.value if u.most is not None else best[u.variable.args[0]] + random.randint(-2, 2) for u in each[:run]
        ]
        more = [between(unknown, value, value) for unknown, value in zip(each, values, strict=False)]
        if (model := unknowns.model(formula, *wishes, *more)) is None:
            run, each = max(1, run // 3), each[1:] + each[:1]
        else:
            best, wishes, each = model, wishes + more, each[run:]
    return best
