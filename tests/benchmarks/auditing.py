"""The built-in audits: their time, and what a second solver makes of their obligations."""

from contextlib import closing

from certify.auditing.audit import installed_audits
from certify.evidence.second_opinion import SecondSolver
from certify.solving.observers import observing
from tests.benchmarks.measuring import command_cost, row


def audits():
    for name in installed_audits():
        status, seconds, _ = command_cost("audit", name)
        row(f"audit {name}", f"{seconds:.0f} s", status == 0 and seconds < 120)


def second_solver():
    claims = installed_audits()["windows-scheduling"]().claims
    checks = {id(check): (claim, check) for claim in claims for check in claim.checks}
    with closing(SecondSolver("cvc5")) as cvc5, observing(cvc5):
        for claim, check in checks.values():
            before = len(cvc5.unknown)
            outcome = check.run()
            cvc5.collect()
            if left := len(cvc5.unknown) - before:
                row(f"{claim.id}, {outcome.title}", f"{left} unknown; the check is {outcome.verdict}")
    row("cvc5 on the windows-scheduling audit", f"agrees on {cvc5.agreed:,}, leaves {len(cvc5.unknown):,} unknown")
