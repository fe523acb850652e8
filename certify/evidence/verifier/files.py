"""Opening a certificate file, and verifying whichever kind it is."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from certify.core.digits import long_integers
from certify.core.problem import Problem
from certify.core.reduction import Reduction, require_reduction
from certify.core.timelimit import Deadline, TimeLimit
from certify.evidence.verifier.claims import Verifier
from certify.evidence.verifier.findings import Rejected, Unchecked, Verification, require
from certify.evidence.verifier.proofs import FILES_WORD, verify_proof
from certify.formats.json_text import parse_json
from certify.formats.text import InputError, read_text
from certify.symbolic.circuit import TooLarge
from certify.symbolic.monitor import Untraceable

FORMAT = "certify-certificate"
VERSION = 1
MAX_CERTIFICATE_BYTES = 128 * 2**20

#: What reading a field of the wrong shape raises.
_MALFORMED = (KeyError, TypeError, ValueError, IndexError, AttributeError, ArithmeticError)


def read_certificate(where: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(where, limit=MAX_CERTIFICATE_BYTES)
    data = parse_json(text)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise text.error(None, f'this is not a certificate: it lacks "format": "{FORMAT}"')
    if type(data.get("version")) is not int or data["version"] < 1:
        raise text.error(None, "the certificate has no valid version")
    if data["version"] > VERSION:
        raise text.error(
            None,
            f"it has format version {data['version']}, newer than the {VERSION} that this certify reads; "
            "upgrade certify",
        )
    return data


@contextmanager
def well_formed(where: Any) -> Iterator[None]:
    try:
        with long_integers():
            yield
    except InputError:
        raise
    except _MALFORMED as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{where}: the certificate is malformed: {cause}") from None


def verify(
    where: str | os.PathLike[str],
    *,
    problems: Iterable[type[Problem]] = (),
    reduction: Reduction | None = None,
    strict: bool = False,
    timeout: float | None = None,
) -> Verification:
    """Check a certificate file.

    Args:
        problems: Those of the user's own that it may name.
        reduction: What a stored proof is about. Its obligations are derived again, and compared.
        strict: Leave the file unchecked if anything would have to be taken on its word.
    """
    if reduction is not None:
        require_reduction(reduction)
    found = Verification()
    verifier = Verifier(problems, found)
    try:
        with well_formed(where):
            Deadline(timeout).run(lambda: _dispatch(read_certificate(where), verifier, found, reduction))
        if strict and found.on_its_word:
            raise Unchecked(f"only the file says {found.on_its_word[0].removeprefix(FILES_WORD)}")
        found.status = "accepted"
    except (Rejected, Unchecked, Untraceable, TimeLimit) as stop:
        found.status, found.why = "rejected" if isinstance(stop, Rejected) else "unchecked", str(stop)
    except TooLarge:
        found.why = "the instance's clauses are too many to rebuild"
    return found


def _dispatch(data: Mapping[str, Any], verifier: Verifier, found: Verification, reduction: Reduction | None) -> None:
    if reduction is not None and data["kind"] != "proof":
        raise InputError(f"a reduction is given only for a stored proof, and this file's kind is {data['kind']!r}")
    if data["kind"] == "answer":
        verifier.answer(data)
    elif data["kind"] == "reduction":
        verifier.reduction(data)
    elif data["kind"] == "counterexample":
        require(data["cases"], "there is no counterexample in it")
        gaps = []
        for case in data["cases"]:  # one that cannot be checked must not hide one that is wrong
            try:
                verifier.counterexample(case)
            except Unchecked as gap:
                gaps.append(gap)
        if gaps:
            raise gaps[0]
    elif data["kind"] == "proof":
        verify_proof(data, found, reduction)
    elif data["kind"] == "sweep":
        raise Unchecked(f"this is a record to re-run, not a proof; it gives the command {data['command']!r}")
    else:
        raise ValueError(f"{data['kind']!r} is no kind of certificate")
