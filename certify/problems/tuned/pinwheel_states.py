"""The state graph of a pinwheel instance. A schedule exists exactly if it has a cycle.

A state holds, for each job, how many more slots may pass before it must have run. Jobs of one
period can take turns without loss, so their counters form a queue, the most urgent first. All
counters are packed into one integer, each under a guard bit that a missed deadline clears.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from certify.core.errors import LimitExceeded

#: (period, how many jobs have it), by rising period.
Kinds = Sequence[tuple[int, int]]
#: The kinds that run in one slot, one entry per machine.
Move = tuple[int, ...]

MAX_STATES = 20_000_000
MAX_JOBS = 2000


class StateGraph:
    def __init__(self, kinds: Kinds, machines: int) -> None:
        self._kinds = kinds
        self._machines = machines
        if sum(count for _, count in kinds) > MAX_JOBS:
            raise LimitExceeded(f"the search of pinwheel states takes at most {MAX_JOBS:,} jobs")
        self._ones = self._guards = self.start = offset = 0
        #: For each kind: the bits of its queue, a counter's width, the first one's place, and a fresh last one.
        self._queues: list[tuple[int, int, int, int]] = []
        for period, count in kinds:
            width = period.bit_length() + 1
            guard = 1 << (width - 1)
            places = range(offset, offset + width * count, width)
            self._ones += sum(1 << place for place in places)
            self._guards += sum(guard << place for place in places)
            self.start += sum((guard + period - 1) << place for place in places)
            self._queues.append((((1 << width * count) - 1) << offset, width, offset, (guard + period) << places[-1]))
            offset += width * count

    def moves(self, busy: int) -> list[Move]:
        """The ways to keep `busy` machines at work."""
        busy = min(busy, sum(count for _, count in self._kinds))
        every = combinations_with_replacement(range(len(self._kinds)), busy)
        return [move for move in every if all(move.count(kind) <= self._kinds[kind][1] for kind in move)]

    def after(self, state: int, move: Move) -> int | None:
        """The state one slot later, or None if a deadline passes."""
        for kind in move:
            queue, width, _, fresh = self._queues[kind]
            state = state & ~queue | (state & queue) >> width & queue | fresh
        state -= self._ones
        return state if state & self._guards == self._guards else None

    def counters(self, state: int) -> list[int]:
        return [
            state >> (offset + width * i) & ((1 << (width - 1)) - 1)
            for (_, width, offset, _), (_, count) in zip(self._queues, self._kinds, strict=True)
            for i in range(count)
        ]

    def find_cycle(self) -> list[Move] | None:
        """The moves of a cycle, by depth-first search from the state where every job has just run."""
        moves = self.moves(self._machines)
        fronts = [(offset, (1 << (width - 1)) - 1) for _, width, offset, _ in self._queues]
        after = self.after

        def successors(state: int) -> Iterator[tuple[int, Move]]:
            slack = [state >> offset & mask for offset, mask in fronts]
            if self._machines == 1:
                if 0 in slack:
                    ordered = [moves[slack.index(0)]]
                else:
                    ordered = [moves[kind] for kind in sorted(range(len(slack)), key=slack.__getitem__)]
            else:
                ordered = sorted(moves, key=lambda move: sum([slack[kind] for kind in move]))
            return iter([(following, move) for move in ordered if (following := after(state, move)) is not None])

        dead: set[int] = set()
        depth_of = {self.start: 0}
        stack: list[tuple[int, Move, Iterator[tuple[int, Move]]]] = [(self.start, (), successors(self.start))]
        while stack:
            for state, move in stack[-1][2]:
                if state in depth_of:
                    return [earlier for _, earlier, _ in stack[depth_of[state] + 1 :]] + [move]
                if state not in dead:
                    depth_of[state] = len(stack)
                    stack.append((state, move, successors(state)))
                    break
            else:
                state = stack.pop()[0]
                del depth_of[state]
                dead.add(state)
            if len(dead) + len(stack) > MAX_STATES:
                raise LimitExceeded(f"the search passed {MAX_STATES:,} pinwheel states")
        return None

    def ranks(self, *, needs_spare: bool, limit: int = MAX_STATES) -> dict[int, int] | None:
        """A rank for every reachable state that shows there is no schedule, or None if there is none such.

        Ranks fall along every move. With `needs_spare`, a further job is waiting: ranks then never rise,
        and fall whenever a machine is left to it, so that it can run only finitely often.
        """
        import networkx

        full = self.moves(self._machines)
        moves = [(move, not needs_spare) for move in full]
        if needs_spare:
            moves += [(move, True) for move in self.moves(self._machines - 1)]
        graph, falling, waiting = networkx.DiGraph(), [], [self.start]
        graph.add_node(self.start)
        for state in waiting:
            if len(waiting) > limit:
                return None
            for move, must_fall in moves:
                if (following := self.after(state, move)) is not None:
                    if following not in graph:
                        waiting.append(following)
                    graph.add_edge(state, following)
                    if must_fall:
                        falling.append((state, following))
        # Components come out with everything that they lead to before them.
        components = networkx.strongly_connected_components(graph)
        rank = {state: number for number, component in enumerate(components) for state in component}
        return rank if all(rank[following] < rank[state] for state, following in falling) else None
