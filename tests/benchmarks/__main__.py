"""python -m tests.benchmarks [NAME ...] runs the named benchmarks, or all. It exits 1 if one misses its target."""

import sys

from tests.benchmarks import measuring, solving, sweeping

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        solving.gadgets,
        solving.pinwheel,
        solving.files,
        solving.bus,
        solving.whole_chain,
        sweeping.sweeps,
        sweeping.workers,
        sweeping.memory,
        sweeping.growth,
        sweeping.audits,
        sweeping.stopping,
    )
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit(f"the benchmarks are {', '.join(BENCHMARKS)}")
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
    sys.exit(bool(measuring.missed))
