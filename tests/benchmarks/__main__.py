"""python -m tests.benchmarks [NAME ...] runs the named benchmarks, or all. It exits 1 if one misses its target."""

import subprocess
import sys

from tests.benchmarks import auditing, integer_programs, measuring, other_peoples_code, own_problems, solving, sweeping

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        own_problems.own_problems,
        integer_programs.integer_programs,
        other_peoples_code.outside_checks,
        other_peoples_code.planted_slips,
        solving.gadgets,
        solving.pinwheel,
        solving.files,
        solving.bus,
        solving.whole_chain,
        sweeping.sweeps,
        sweeping.default_checks,
        sweeping.workers,
        sweeping.memory,
        sweeping.growth,
        sweeping.stopping,
        auditing.audits,
        auditing.second_solver,
    )
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit(f"the benchmarks are {', '.join(BENCHMARKS)}")
    names = sys.argv[1:] or list(BENCHMARKS)
    if len(names) > 1:  # each in a process of its own, since large problems leave the baselines' Z3 context slow
        sys.exit(any([subprocess.run([sys.executable, "-m", __package__, name]).returncode for name in names]))  # noqa: C419
    BENCHMARKS[names[0]]()
    sys.exit(bool(measuring.missed))
