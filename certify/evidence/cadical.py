"""A script that reads clauses as JSON and prints CaDiCaL's DRAT proof. To start fast, it does not import certify."""

import ctypes
import json
import os
import sys

SATISFIABLE = 10
_CONFLICTS_PER_CALL = 2000


def main(parent: int) -> int:
    from pysat.solvers import Cadical195

    with Cadical195(with_proof=True) as solver:
        solver.append_formula(json.load(sys.stdin))
        answer = None
        while answer is None:  # in short runs, so as not to outlive a parent that was killed
            if os.name == "posix" and os.getppid() != parent:
                return 1
            solver.conf_budget(_CONFLICTS_PER_CALL)
            answer = solver.solve_limited()
        if answer:
            return SATISFIABLE
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)  # python-sat reads the proof file while its tail is still buffered
        sys.stdout.writelines(f"{line}\n" for line in solver.get_proof() or [])
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
