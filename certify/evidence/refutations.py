"""Finding clausal proofs: CaDiCaL gives DRAT, which is trimmed and annotated into LRAT.

The hints make the verifier's part a few lines long.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from tempfile import TemporaryFile

from certify.evidence import cadical
from certify.evidence.hints import Annotator, NoProof

__all__ = ["Literals", "NoProof", "refute"]

_WAIT_SECONDS = 0.005

Literals = Sequence[int]


def refute(clauses: Sequence[Literals]) -> list[str]:
    """The steps of an LRAT refutation."""
    if (empty := next((i for i, clause in enumerate(clauses, start=1) if not clause), None)) is not None:
        return [f"{len(clauses) + 1} 0 {empty} 0"]
    return Annotator(clauses, _drat(clauses)).steps()


def _drat(clauses: Sequence[Literals]) -> list[str]:
    """CaDiCaL runs in a process that can be killed. In this one it would take over Ctrl-C, and after an
    interruption leave part of its proof to be written into whichever file is opened next.
    """
    if find_spec("pysat") is None:
        raise NoProof("a clausal proof needs python-sat, which is missing; install certify again")
    with TemporaryFile("w+") as given, TemporaryFile("w+") as proof:
        given.write(json.dumps([list(clause) for clause in clauses]))
        given.seek(0)
        search = subprocess.Popen(
            [sys.executable, "-P", cadical.__file__, str(os.getpid())],
            stdin=given,
            stdout=proof,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )
        try:
            while search.poll() is None:
                time.sleep(_WAIT_SECONDS)
        finally:
            search.kill()
            with suppress(subprocess.TimeoutExpired):  # an interruption can leave the lock of `poll` held
                search.wait(1)
        if search.returncode == cadical.SATISFIABLE:
            raise NoProof("the instance's clauses have a model")
        if search.returncode:
            raise NoProof(f"the SAT solver ended with status {search.returncode}")
        proof.seek(0)
        return proof.read().splitlines()
