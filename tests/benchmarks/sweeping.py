"""Sweeps, workers, and how cost grows with the input."""

import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import median

from certify import check
from certify.checking.family import Family
from certify.checking.fixed_fields import with_fixed_fields
from certify.reductions import all_reductions, coloring_to_partial_coding
from tests.benchmarks import baselines
from tests.benchmarks.measuring import command_cost, row, timed
from tests.support.commands import COMMAND

_BASELINE_SAMPLE = 1500


def sweeps():
    for size, answers_only, target in ((6, True, 20), (5, False, 5)):
        for name, subject in (
            ("every number of colours", coloring_to_partial_coding),
            ("3 colours", with_fixed_fields(coloring_to_partial_coding, {"colors": 3})),
        ):
            graphs = [graph for n in range(size + 1) for graph in Family.of(subject, 60).instances(n)]
            sample = Random(0).sample(graphs, min(len(graphs), _BASELINE_SAMPLE))
            _, plain = timed(list, (baselines.z3_lemma_20(len(g.vertices), g.edges, g.colors) for g in sample))
            del graphs
            check(subject, max_size=2, examples=0)  # loads SymPy, as the baseline has loaded Z3
            report, seconds = timed(check, subject, max_size=size, examples=0, answers_only=answers_only)
            ours, theirs = report.instances.total / seconds, len(sample) / plain
            work = f"Lemma 20 to {size} vertices, {name}, {'answers only' if answers_only else 'every obligation'}"
            figures = (
                f"{report.instances.total:,} instances, {ours:,.0f}/s against {theirs:,.0f}/s; {ours / theirs:.1f}×"
            )
            row(work, figures, report.verdict == "verified" and ours >= target * theirs)


def default_checks():
    runs = {name: timed(check, subject) for name, subject in all_reductions().items()}
    failing = [name for name, (report, _) in runs.items() if not report]
    seconds = [seconds for _, seconds in runs.values()]
    figures = f"median {median(seconds):.1f} s, longest {max(seconds):.0f} s; not passing: {failing or 'none'}"
    row(f"the default check of {len(runs)} built-in reductions", figures, not failing and median(seconds) <= 15)


def workers():
    for sweep in (
        ["coloring-to-partial-coding", "--max-size", 6, "--answers-only"],
        ["coloring-to-sat", "--max-size", 5],
    ):
        (first, one, _), (second, two, _) = (
            command_cost("check", *sweep, "--examples", 0, "--jobs", n) for n in (1, 2)
        )
        row(
            f"two workers, {sweep[0]}",
            f"{two:.1f} s against {one:.1f} s; {one / two:.2f}×",
            first == second == 0 and one / two >= 1.7,
        )


def memory():
    """Both sweeps go to 6 vertices, since a smaller one does not load Z3."""
    arguments = ["check", "coloring-to-partial-coding", "--answers-only", "--examples", 0, "--max-size", 6]
    (first, _, small), (second, _, large) = (command_cost(*arguments, *fixed) for fixed in (["--colors", 3], []))
    row(
        "memory at 7 times the instances",
        f"{large:.0f} MiB against {small:.0f} MiB",
        first == second == 0 and large <= 1.2 * small,
    )


_INPUTS = {
    "DIMACS graph": (
        ["coloring", "--colors", 3],
        lambda n: f"p edge {n + 1} {n}\n" + "".join(f"e {i + 1} {i + 2}\n" for i in range(n)),
    ),
    "edge list": (["coloring", "--colors", 3], lambda n: "".join(f"v{i} v{i + 1}\n" for i in range(n))),
    "DIMACS formula": (["sat"], lambda n: f"p cnf {n + 1} {n}\n" + "".join(f"-{i + 1} {i + 2} 0\n" for i in range(n))),
    "table of jobs": (["windows"], lambda n: "name,period\n" + "".join(f"job {i},{n << i % 3}\n" for i in range(n))),
    "JSON periods": (["pinwheel"], lambda n: json.dumps({"periods": [2 * n + i % 7 for i in range(n)]})),
}


def growth():
    with tempfile.TemporaryDirectory() as folder:
        for name, ((problem, *options), text) in _INPUTS.items():
            costs = []
            for size in (30_000, 300_000):
                Path(folder, "input").write_text(text(size))
                costs.append(
                    command_cost("solve", problem, Path(folder, "input"), *options, "--json", "--timeout", 120)
                )
            (first, short, small), (second, long, large) = costs
            figures = f"{short:.1f} s and {small:.0f} MiB, then {long:.1f} s and {large:.0f} MiB"
            row(
                f"{name}, 30,000 then 300,000 entries",
                figures,
                first == second == 0 and long < 15 * short and large < 15 * small,
            )


def stopping():
    status, seconds, _ = command_cost(
        "check", "coloring-to-partial-coding", "--max-size", 7, "--jobs", 2, "--timeout", 3
    )
    row("--timeout 3", f"ended after {seconds:.1f} s", status == 3 and seconds < 5)
    for arguments in (["check", "coloring-to-partial-coding", "--max-size", "7", "--jobs", "2"], ["audit"]):
        quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
        process = subprocess.Popen(
            [*COMMAND, *arguments], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **quiet
        )
        time.sleep(4)
        os.killpg(process.pid, signal.SIGINT)
        _, seconds = timed(process.communicate)
        row(
            f"Ctrl-C in {arguments[0]}",
            f"all processes gone after {seconds:.2f} s",
            process.returncode == 130 and seconds < 2,
        )
