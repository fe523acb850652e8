"""The default check on reductions that certify was not built with, as whole commands on one core.

They are the files of `outside-rules/` and `slow-or-missed/`, in the folder that CERTIFY_CASES names.
"""

import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import row
from tests.benchmarks.slips import FIRST, SECOND
from tests.support.commands import COMMAND

WRONG = {"faulty", "faulty_in_place", "upstream", "no_gadget", "one_more_vertex"}
WRONG_RULES = {"disjointconnectingpaths_ilp", "mixedchinesepostman_ilp"}
SEEDS = range(5)
LONGEST, MEDIAN = 20, 10


def cases():
    if not os.environ.get("CERTIFY_CASES"):
        sys.exit("set CERTIFY_CASES to the folder that holds outside-rules/ and slow-or-missed/")
    return Path(os.environ["CERTIFY_CASES"])


def with_seconds(*command):
    """What it printed, and its processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def checked(file, name, seed=0):
    output, seconds = with_seconds(*COMMAND, "check", f"{file}:{name}", "--json", "--seed", str(seed))
    return json.loads(output)["verdict"] if output else "no output", seconds


def runs_of(file):
    """For each reduction or lemma in it: its name, the right verdict, and the verdict and seconds of each run."""
    text = file.read_text()
    if re.search(r"^for ", text, re.MULTILINE):  # a script, which prints its verdicts
        output, seconds = with_seconds(sys.executable, file)
        verdicts = set(re.findall(r"\b(verified|tested|unknown|refuted)\b", output))
        yield "", "verified", [(" and ".join(sorted(verdicts)), seconds)]
        return
    for name in re.findall(r"^@certify\.(?:reduction|lemma)\((?:.|\n)*?^def (\w+)", text, re.MULTILINE):
        is_wrong = name in WRONG or file.stem in WRONG_RULES
        yield (
            name,
            "refuted" if is_wrong else "verified",
            [checked(file, name, s) for s in SEEDS[: 5 if is_wrong else 1]],
        )


def outside_checks():
    times = {"verified": [], "refuted": []}
    for file in sorted([*cases().glob("outside-rules/*.py"), *cases().glob("slow-or-missed/*.py")]):
        for name, expected, runs in runs_of(file):
            verdicts, seconds = zip(*runs, strict=True)
            times[expected].append(max(seconds))
            figures = f"{', '.join(dict.fromkeys(verdicts))} in {max(seconds):.1f} s"
            row(f"{file.stem} {name}", figures, set(verdicts) == {expected} and max(seconds) <= LONGEST)
    for verdict, seconds in times.items():
        median = statistics.median(seconds)
        figures = f"median {median:.1f} s, longest {max(seconds):.1f} s"
        row(f"the {len(seconds)} that should be {verdict}", figures, median <= MEDIAN)


def planted_slips():
    for slips in (FIRST, SECOND):
        check_slips(slips)


def check_slips(slips):
    refuted = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, (rule, right, wrong) in slips.items():
            text = (cases() / "outside-rules" / f"{rule}.py").read_text()
            assert right in text, name
            (file := Path(folder, f"{rule}.py")).write_text(text.replace(right, wrong))
            verdict, seconds = checked(file, "rule")
            refuted += verdict == "refuted"
            row(name, f"{verdict} in {seconds:.1f} s")
    row("slips that only large instances show", f"{refuted} of {len(slips)} refuted", refuted >= 0.9 * len(slips))
