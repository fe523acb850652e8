"""Timing, and the line that each measurement prints."""

import os
import subprocess
import sys
import time
from pathlib import Path

from tests.support.commands import COMMAND

missed = []


def timed(function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - started


def row(work, figures, met=None):
    print(f"{'' if met is None else 'ok' if met else 'MISSED':7}{work}: {figures}", flush=True)
    if met is False:
        missed.append(work)


def public_data():
    if not os.environ.get("CERTIFY_PUBLIC_DATA"):
        sys.exit("set CERTIFY_PUBLIC_DATA to the folder of public instances")
    return Path(os.environ["CERTIFY_PUBLIC_DATA"])


def command_cost(*arguments):
    """A command's exit status, seconds and peak memory in MiB."""
    # Through a small process, since a child's peak starts at its parent's size.
    program = (
        "import resource, subprocess, sys; status = subprocess.run(sys.argv[1:], capture_output=True).returncode;"
        "print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output, seconds = timed(subprocess.check_output, [sys.executable, "-c", program, *COMMAND, *map(str, arguments)])
    status, peak = map(int, output.split())
    return status, seconds, peak / 1024
