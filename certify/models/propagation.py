"""An exact search of a linear model in integers, by branching and tightening bounds.

On the small models of a check it ends before Z3 would have read the formula. It learns nothing from a dead end, so it
gets a fixed amount of work, and then leaves the model to a table or to Z3.

Variable v has two *sides*: side 2v is v itself, and side 2v + 1 is -v. So every bound is the least value of a side, and
every constraint is a *row* `a·side + ... <= limit` with positive weights. A row's *slack* is its limit less the least
that its sum can be. With `2x + 3y <= 7`, x >= 1 and y >= 0, the slack is 5, so y can rise by 5 // 3 and is at most 1.
"""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from certify.models.parts import Polynomial, intervals_of, scaled
from certify.solving.effort import spend_in_python, work_left
from certify.solving.observers import current_observers

if TYPE_CHECKING:
    from certify.models.model import Model

#: Weights with their sides, and a limit.
Row = tuple[list[tuple[int, int]], int]

_MAX_ROUNDS_FOR_BOUNDS = 8
#: What looking at one term costs an allowance. These loops make few calls, so nothing else counts them.
_COST = 0.1


class Unsettled(Exception):
    """The model is not of this kind, or the work is spent."""


class Propagation:
    """`work` is how many terms it may look at. Any step may raise `Unsettled`."""

    def __init__(self, model: "Model", work: int) -> None:
        if current_observers():  # an observer wants to see obligations
            raise Unsettled
        self._model, self._work = model, min(work, work_left() / (6 * _COST))
        self._sides = {variable[0]: 2 * place for place, variable in enumerate(model.variables)}
        self._least: list[Any] = []
        for _, kind, low, high in model.variables:
            if kind == "continuous" or kind == "spin":
                raise Unsettled
            self._least += low, None if high is None else -high
        self._rows: list[Row] = []
        for polynomial, relation, bound, when in model.constraints:
            if when or relation == "!=" or (relation == "in" and len(bound) != 1):
                raise Unsettled
            self._add_rows(polynomial, *intervals_of(relation, bound)[0])
        for clause in model.clauses:
            self._add_clause(clause)
        spend_in_python(4 * _COST * sum([len(terms) + 4 for terms, _ in self._rows]))
        if None in self._least:
            self._derive_bounds()

    def _add_rows(self, polynomial: Polynomial, low: Any, high: Any) -> None:
        sides, terms, constant = self._sides, [], 0
        for term in polynomial:
            weight = term[0]
            if type(weight) is not int:
                whole, scale = scaled(polynomial)
                return self._add_rows(whole, low and low * scale, high and high * scale)
            if len(term) == 2:
                terms.append((weight, sides[term[1]]) if weight > 0 else (-weight, sides[term[1]] + 1))
            elif len(term) == 1:
                constant += weight
            else:
                raise Unsettled
        if high is not None:
            self._rows.append((terms, (high - constant) // 1))
        if low is not None:
            self._rows.append(([(weight, side ^ 1) for weight, side in terms], (constant - low) // 1))
        return None

    def _add_clause(self, clause: Any) -> None:
        """Not all of its literals fail. Each side here is 1 above its least value just where its literal does."""
        terms = []
        for label, value in dict.fromkeys(clause):
            side = self._sides[label]
            if self._model.variables[side // 2][1] != "binary":
                raise Unsettled
            terms.append((1, side + value))
        self._rows.append((terms, sum([self._least[side] for _, side in terms]) + len(terms) - 1))

    def _derive_bounds(self) -> None:
        """A row in which every side has a least value gives each a greatest, as a capacity does for a flow."""
        least = self._least
        for _ in range(_MAX_ROUNDS_FOR_BOUNDS):
            for terms, limit in self._rows:
                endless = [term for term in terms if least[term[1]] is None]
                if len(endless) < 2:
                    slack = limit - sum([weight * (least[side] or 0) for weight, side in terms])
                    for weight, side in endless or terms:
                        if least[side ^ 1] is None:
                            least[side ^ 1] = -(least[side] or 0) - slack // weight
            if None not in least:
                return
        raise Unsettled

    def solutions(self, differing_in: Collection[Any] | None = None) -> Iterator[dict[Any, int]]:
        """Each once; or one for each way in which solutions give values to some of the variables."""
        return self._search(None, self._sides if differing_in is None else differing_in)

    def improving(self, start: dict[Any, int]) -> Iterator[dict[Any, int]]:
        """Solutions that are each better than the last. If they end, then the last, or else `start`, is optimal."""
        whole, _ = scaled(self._model.cost)
        self._add_rows(whole, *((0, None) if self._model.maximize else (None, 0)))
        terms, values = self._rows.pop()[0], list(start.values())
        cost = sum([weight * (-values[side // 2] if side % 2 else values[side // 2]) for weight, side in terms])
        self._rows.append((terms, cost - 1))
        return self._search(len(self._rows) - 1, self._sides)

    def _search(self, objective: int | None, telling: Collection[Any]) -> Iterator[dict[Any, int]]:
        """Depth first. `objective` is a row whose limit falls below its sum at each solution."""
        least, labels = self._least, self._sides
        widths = [-least[side] - least[side + 1] for side in range(0, len(least), 2)]
        if min(widths, default=0) < 0:
            return
        slacks = self._index_rows(widths, objective)
        if min(slacks, default=0) < 0:
            return
        # Narrow variables first, as they tend to be the choices that the wide ones follow from. Cheap values first.
        cheap = set() if objective is None else {side for _, side in self._rows[objective][0]}
        order = [2 * v + (2 * v + 1 in cheap) for v in sorted(range(len(widths)), key=widths.__getitem__)]
        if len(telling) < len(order):
            order.sort(key=lambda side: self._model.variables[side // 2][0] not in telling)
        gained, waiting = 0, dict.fromkeys(row for row, slack in enumerate(slacks) if slack < self._swings[row])
        # A node has bounds, slacks, its place in `order`, the gain that its slacks allow for, and a side to raise.
        nodes = [(least, slacks, 0, 0, -1, 0)]
        while nodes:
            least, slacks, place, allowed_for, side, step = nodes.pop()
            if objective is not None and allowed_for < gained:
                slacks[objective] -= gained - allowed_for
                if slacks[objective] < 0:
                    continue
                waiting[objective] = None
            if (step and not self._lift(least, slacks, waiting, side, step)) or not self._settle(
                least, slacks, waiting
            ):
                waiting.clear()
                continue
            while place < len(order) and not (width := -least[order[place]] - least[order[place] ^ 1]):
                place += 1
            if place == len(order):
                yield dict(zip(labels, least[::2], strict=True))
                while nodes and nodes[-1][2] >= len(telling):  # these would only complete the same values otherwise
                    nodes.pop()
                gained += 0 if objective is None else slacks[objective] + 1
                continue
            self._work -= 8 + (len(least) + len(slacks)) // 32  # for the copies
            side, half = order[place], width // 2
            nodes.append((least[:], slacks[:], place, gained, side, half + 1))
            nodes.append((least, slacks, place, gained, side ^ 1, width - half))

    def _index_rows(self, widths: list[int], objective: int | None) -> list[int]:
        """Returns their slacks. A row's *swing* is the most that one term can add; with that much slack it is idle."""
        least, slacks = self._least, []
        self._swings: list[int] = []
        self._uses: list[list[tuple[int, int, int]]] = [[] for _ in least]
        for row, (terms, slack) in enumerate(self._rows):
            swing = total = 0
            for weight, side in terms:
                slack -= weight * least[side]
                total += (own := weight * widths[side >> 1])
                if own > swing:
                    swing = own
            if total > slack or row == objective:  # otherwise it always holds
                for weight, side in terms:
                    self._uses[side].append((row, weight, swing))
            slacks.append(slack)
            self._swings.append(swing)
        return slacks

    def _lift(self, least: list[int], slacks: list[int], waiting: dict[int, None], side: int, step: int) -> bool:
        """Raise the least value of a side. False if that breaks a row."""
        least[side] += step
        uses = self._uses[side]
        self._work -= len(uses) + 4
        for row, weight, swing in uses:
            slack = slacks[row] = slacks[row] - weight * step
            if slack < swing:
                if slack < 0:
                    return False
                waiting[row] = None
        return True

    def _settle(self, least: list[int], slacks: list[int], waiting: dict[int, None]) -> bool:
        """Tighten bounds until the waiting rows allow no more. False if a row breaks."""
        rows, before, holds = self._rows, self._work, True
        while holds and waiting and self._work > 0:
            row = waiting.popitem()[0]
            terms, slack = rows[row][0], slacks[row]
            self._work -= len(terms)
            for weight, side in terms:
                width = -least[side] - least[side ^ 1]
                if weight * width > slack and not self._lift(least, slacks, waiting, side ^ 1, width - slack // weight):
                    holds = False
                    break
        spend_in_python(_COST * (before - self._work))
        if self._work <= 0:
            raise Unsettled
        return holds
