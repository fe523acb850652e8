"""Solutions as text for people."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from certify.core.exact import number_text
from certify.core.problem import Problem
from certify.models.model import Model
from certify.problems.coloring import Coloring
from certify.problems.optimization_forms import MinimumColoring
from certify.problems.pinwheel import Pinwheel
from certify.problems.windows_scheduling import WindowsScheduling
from certify.report.terminal import one_line


def solution_text(instance: Problem, solution: Any, names: Sequence[str] | None = None) -> str:
    if isinstance(instance, WindowsScheduling):
        starts, machines = instance.starts_and_machines(solution)
        columns: dict[str, Sequence[Any] | None] = {
            "job": names or range(len(starts)),
            "period": instance.periods,
            "length": instance.lengths,
            "start": starts,
            "machine": machines if instance.assigns_machines else None,
        }
        return _table({title: column for title, column in columns.items() if column is not None})
    data = instance.solution_to_json(solution)
    if isinstance(instance, Pinwheel):
        slots = [[entry] for entry in data] if instance.machines == 1 else data
        shown = ("+".join(one_line(names[job]) if names else str(job) for job in slot) for slot in slots)
        return f"a cycle of {len(slots)} slots: " + (", " if names else " ").join(shown)
    if isinstance(instance, Model):
        return _table({"variable": list(solution), "value": list(map(number_text, solution.values()))})
    if isinstance(instance, Coloring | MinimumColoring):
        return _table({"vertex": instance.vertices, "colour": data})
    return json.dumps(data, ensure_ascii=False)


def _table(columns: Mapping[str, Sequence[Any]]) -> str:
    cells = [[title, *(one_line(str(value)) for value in column)] for title, column in columns.items()]
    widths = [min(max(map(len, column)), 40) for column in cells]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*cells, strict=True))
