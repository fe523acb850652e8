"""Checks a refutation in LRAT's text form, restricted to unit propagation."""

from collections.abc import Iterable, Sequence

from certify.evidence.verifier.findings import Rejected, require


def check_refutation(clauses: Sequence[Sequence[int]], steps: Iterable[str]) -> int:
    """Each step is `number literals 0 hints 0`. Returns how many it took to reach the empty clause.

    Assume a step's clause to be false. Each hinted clause must then force one more literal, until one is false.
    """
    known = dict(enumerate(clauses, start=1))
    for taken, step in enumerate(steps, start=1):
        require(max(map(len, step.split())) < 20, f"step {taken} has a number that is too long")
        number, *rest = map(int, step.split())
        require(number not in known and rest.count(0) == 2 and rest[-1] == 0, f"step {taken} is not well formed")
        clause, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        false = set(clause)
        for hint in hints:
            require(hint in known, f"step {taken} cites a clause that does not exist")
            unsettled = set(known[hint]) - false
            if not unsettled:
                break
            require(len(unsettled) == 1, f"step {taken} cites a clause that forces nothing")
            false.add(-unsettled.pop())
        else:
            raise Rejected(f"step {taken} does not end in a contradiction")
        if not clause:
            return taken
        known[number] = clause
    raise Rejected("the proof never reaches the empty clause")
