"""`certify show`."""

import json
from itertools import islice
from typing import Annotated, Any

import typer

from certify.auditing.audit import Audit, installed_audits
from certify.cli import common
from certify.cli.descriptions import bounds_text, describe_problem, describe_reduction, proof_text
from certify.core.errors import UsageError, did_you_mean
from certify.core.problem import overrides, require_problem_class
from certify.core.reduction import Reduction
from certify.formats.python_files import load_object
from certify.models.names import nameable_problems
from certify.reductions import all_reductions


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A problem, a reduction or an audit, or file.py:name.")],
    as_json: common.Json = False,
) -> int:
    """Describe a problem, a reduction or an audit."""
    found = _find(name)
    if isinstance(found, Reduction):
        data = describe_reduction(found) | {"kind": "reduction"}
        claims = [
            claim
            for claim in ("precondition", "bijection", "parsimonious", "onto", "randomized", "flips")
            if data[claim]
        ]
        lines = [f"{found.name}: {data['source']} -> {data['target']}", "", found.description, "", *bounds_text(found)]
        lines += [f"declares: {', '.join(claims)}"] * bool(claims) + [
            f"default bound: {data['max_size']}",
            *proof_text(data),
        ]
    elif isinstance(found, Audit):
        statements = [{"id": claim.id, "statement": claim.statement} for claim in found.claims]
        data = {"kind": "audit", "name": found.name, "title": found.title, "source": found.source, "claims": statements}
        lines = [f"{found.name}: {found.title}", found.source, "", *(f"{c.id}: {c.statement}" for c in found.claims)]
    else:
        require_problem_class(found, "name")
        data = describe_problem(found) | {"kind": "problem"}
        lines = [f"{found.problem_name}: {found.__name__}({', '.join(data['fields'])})", "", data["description"]]
        if overrides(found, "instances"):
            listed = list(islice(found.instances(min(found.default_max_size, 3)), 30))
            data["example"] = listed[-1].to_json() if listed else None
            lines += ["", f"instances: {data['instances']}", f"example: {json.dumps(data['example'])}"]
    common.finish(as_json, data, "\n".join(lines))
    return common.HOLDS


def _find(name: str) -> Any:
    if "," in name:
        return common.find_reduction(name)
    if common.is_reference(name):
        return load_object(name, Reduction)
    audits, known = installed_audits(), {**nameable_problems(), **all_reductions()}
    if name not in known and name not in audits:
        raise UsageError(f"nothing is called {name!r}{did_you_mean(name, [*known, *audits]) or '; see `certify list`'}")
    return known[name] if name in known else audits[name]()
