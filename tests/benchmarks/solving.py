"""Single instances."""

import csv
import json
from itertools import combinations_with_replacement
from random import Random

from certify import CertifyError, solve
from certify.formats.instances import ReadOptions, read_instance
from certify.problems import BinaryPartialCoding, Coloring, Pinwheel, Satisfiability, WindowsScheduling
from certify.reductions import binary_coding_to_windows, coloring_to_partial_coding, partial_coding_to_windows
from tests.benchmarks import baselines
from tests.benchmarks.measuring import public_data, row, timed

LIMIT = 15


def gadgets():
    solve(WindowsScheduling((10, 15, 36, 42, 66)))  # loads Z3, as the baselines have
    for attributes in (2, 3, 4, 5):
        prefix_code = [tuple(range(length)) for length in (*range(1, attributes + 1), attributes)]
        for symbols, expected in ((prefix_code, "yes"), ([*prefix_code, prefix_code[0]], "no")):
            periods = list(binary_coding_to_windows(BinaryPartialCoding([2] * attributes, symbols)).target.periods)
            Random(0).shuffle(periods)
            decision, seconds = timed(solve, WindowsScheduling(periods), timeout=LIMIT)
            plain = [timed(baseline, periods, LIMIT) for baseline in (baselines.z3_windows, baselines.cp_sat_windows)]
            assert all(answer in (expected, "unknown") for answer, _ in plain)
            ratio = min(min(spent, LIMIT) for _, spent in plain) / seconds
            others = ", ".join(
                f"{name} {answer} in {s:.2f} s" for name, (answer, s) in zip(("Z3", "CP-SAT"), plain, strict=True)
            )
            figures = f"{1000 * seconds:.1f} ms; {others}; {ratio:,.0f}×"
            row(
                f"Theorem 16, {len(periods)} jobs, {expected}",
                figures,
                decision.answer == expected and seconds < 10 and ratio >= 100,
            )


def pinwheel():
    for last in (32, 35, 36):
        periods = (3, 4, 5, 20, 22, last)
        (decision, seconds), (expected, plain) = (
            timed(solve, Pinwheel(periods)),
            timed(baselines.memoised_pinwheel, periods),
        )
        row(
            f"pinwheel {periods}",
            f"{seconds:.2f} s; memoised search {plain:.2f} s",
            decision.answer == expected and seconds < 1,
        )
    lists = list(combinations_with_replacement(range(1, 18), 5))
    answers, seconds = timed(lambda: [solve(Pinwheel(periods)).answer for periods in lists])
    expected, plain = timed(lambda: [baselines.memoised_pinwheel(periods) for periods in lists])
    figures = f"{answers.count('no'):,} infeasible, {seconds:.1f} s; memoised search {plain:.1f} s"
    row(f"all {len(lists):,} five-job instances", figures, answers == expected and seconds < 60)


def files():
    solve(Satisfiability(6, [(1, 2)]))  # loads Z3, as the baselines have
    for entry in csv.DictReader((public_data() / "answers.tsv").read_text().splitlines(), delimiter="\t"):
        file, answer = public_data() / "files" / entry["file"], entry["answer"]
        if answer.startswith("chi="):
            for colors, expected in ((int(answer[4:]), "yes"), (int(answer[4:]) - 1, "no")):
                graph = read_instance(Coloring, file, ReadOptions({"colors": colors}, ignore_loops=True)).instance
                _compare(
                    f"{file.name}, {colors} colours",
                    graph,
                    expected,
                    baselines.z3_coloring,
                    len(graph.vertices),
                    graph.edges,
                    colors,
                )
        else:
            formula = read_instance(Satisfiability, file).instance
            _compare(
                file.name,
                formula,
                "yes" if answer == "SAT" else "no",
                baselines.z3_sat,
                formula.variables,
                formula.clauses,
            )


def _compare(work, instance, expected, baseline, *arguments):
    (decision, seconds), (answer, plain) = timed(solve, instance, timeout=LIMIT), timed(baseline, *arguments, LIMIT)
    assert {decision.answer, answer} <= {expected, "unknown"}
    row(
        work,
        f"{decision.answer} in {seconds:.3f} s; Z3 {answer} in {plain:.3f} s",
        seconds < 0.1 or seconds <= 2 * plain,
    )


def bus():
    jobs = json.loads((public_data() / "schedules.json").read_text())["real_inputs"][0]["jobs_by_period_ms"]
    for slot, factor in (("1 ms", 1), ("250 µs", 4)):
        periods = [factor * int(period) for period, copies in jobs.items() for _ in range(copies)]
        (decision, seconds), (answer, plain) = (
            timed(solve, WindowsScheduling(periods)),
            timed(baselines.z3_windows, periods, LIMIT),
        )
        figures = f"{decision.answer} in {seconds:.3f} s; Z3 {answer} in {plain:.1f} s"
        row(f"CAN bus, slots of {slot}", figures, decision.answer != "unknown" and seconds < 2)


def whole_chain():
    chain = coloring_to_partial_coding >> partial_coding_to_windows
    for name, least in (("MoserSpindle.gr", 4), ("PetersenGraph.gr", 3), ("myciel3.col", 4), ("myciel4.col", 5)):
        for colors in (least, least - 1):
            graph = read_instance(Coloring, public_data() / "files" / name, ReadOptions({"colors": colors})).instance
            try:
                certificate = chain(graph)
            except CertifyError as refusal:
                row(f"{name}, {colors} colours, as a schedule", str(refusal))
                continue
            decision, seconds = timed(solve, certificate.target, timeout=240)
            is_right = (
                graph.accepts(certificate.backward(decision.solution))
                if decision.answer == "yes"
                else decision.answer == "no" and colors < least
            )
            row(
                f"{name}, {colors} colours, as a schedule",
                f"{len(certificate.target.periods):,} jobs, {decision.answer} in {seconds:.1f} s",
                is_right,
            )
