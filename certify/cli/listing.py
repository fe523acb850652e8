"""`certify list`."""

import textwrap

from certify.auditing.audit import installed_audits
from certify.cli import common
from certify.cli.descriptions import describe_problem, describe_reduction, first_sentence
from certify.models.model import Model
from certify.problems import all_optimizations, all_problems
from certify.reductions import all_reductions


def command(as_json: common.Json = False) -> int:
    """List the built-in problems and reductions, and the installed audits."""
    data = {
        "problems": list(map(describe_problem, all_problems().values())),
        "optimizations": list(map(describe_problem, (*all_optimizations().values(), Model))),
        "reductions": list(map(describe_reduction, all_reductions().values())),
        "audits": [{"name": name} for name in installed_audits()],
    }
    lines = [
        "problems",
        *(f"  {p['name']:30}{textwrap.shorten(first_sentence(p['description']), 86)}" for p in data["problems"]),
    ]
    lines += ["", "optimisation problems"]
    lines += [f"  {p['name']:30}{first_sentence(p['description'])}" for p in data["optimizations"]]
    lines += ["", "reductions"]
    lines += [f"  {r['name']:47}{r['source']} -> {r['target']}{' (proved)' * r['proved']}" for r in data["reductions"]]
    lines += ["", "audits", *(f"  {audit['name']}" for audit in data["audits"])]
    common.finish(as_json, data, "\n".join(lines))
    return common.HOLDS
