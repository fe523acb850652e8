"""`certify list`."""

import textwrap

from certify.auditing.audit import installed_audits
from certify.cli import common
from certify.cli.descriptions import describe_problem, describe_reduction, first_sentence
from certify.models.model import Model
from certify.problems import all_optimizations, all_problems
from certify.reductions import all_reductions

_WIDTH = 116


def command(as_json: common.Json = False) -> int:
    """List the built-in problems and reductions, and the installed audits."""
    data = {
        "problems": list(map(describe_problem, all_problems().values())),
        "optimizations": list(map(describe_problem, (*all_optimizations().values(), Model))),
        "reductions": list(map(describe_reduction, all_reductions().values())),
        "audits": [{"name": name} for name in installed_audits()],
    }
    lines = []
    for title, key in (("problems", "problems"), ("optimisation problems", "optimizations")):
        lines += [title, *_columns({p["name"]: first_sentence(p["description"]) for p in data[key]}), ""]
    arrows = {r["name"]: f"{r['source']} -> {r['target']}{' (proved)' * r['proved']}" for r in data["reductions"]}
    lines += ["reductions", *_columns(arrows, shorten=False)]
    lines += ["", "audits", *(f"  {audit['name']}" for audit in data["audits"])]
    common.finish(as_json, data, "\n".join(lines))
    return common.HOLDS


def _columns(rows: dict[str, str], shorten: bool = True) -> list[str]:
    width = max(map(len, rows)) + 2
    room = max(_WIDTH - width, _WIDTH // 2)
    return [f"  {name:{width}}{textwrap.shorten(text, room) if shorten else text}" for name, text in rows.items()]
