"""The one way in: any input, as an instance of a given problem."""

import dataclasses
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from certify.core.digits import long_integers
from certify.core.errors import InvalidInstance, LimitExceeded, UsageError
from certify.core.limits import MAX_ITEMS, approximately
from certify.core.problem import Problem
from certify.formats import detection, dimacs, foreign
from certify.formats.graph_files import GRAPH_FORMATS, graph_fields, read_graph_file
from certify.formats.json_text import parse_json
from certify.formats.numbers import refuse_endless_digits
from certify.formats.period_lists import JobList, read_jobs
from certify.formats.qubo import read_qubo
from certify.formats.text import Text, quoted, read_text
from certify.problems import all_problems
from certify.problems.coloring import Coloring
from certify.problems.pinwheel import Pinwheel
from certify.problems.qubo import Qubo
from certify.problems.structures.formulas import ClauseProblem
from certify.problems.structures.graphs import GraphProblem
from certify.problems.structures.thresholds import ThresholdForm
from certify.problems.structures.weighted_graphs import WeightedGraphProblem
from certify.problems.windows_scheduling import WindowsScheduling

FORMATS = ("json", *GRAPH_FORMATS, "qubo", "periods", "lp", "mps")
SAVED_COUNTEREXAMPLE = "certify-counterexample"
_MAX_SPELLED_OUT = 100_000
#: Also after a comment or a code fence, so that the complaint is about JSON.
_JSON_OBJECT = re.compile(r"""\s*(?:(?://|```).*\n\s*)?\{\s*(?:["']|\w+\s*:)""")
_FLAGS = ("colors", "k", "machines", "migration")


@dataclass
class Loaded:
    instance: Problem
    #: A name for each job, if the input had them.
    names: list[str] | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class ReadOptions:
    #: Values that the input lacks or that take the place of its own, by field.
    fields: Mapping[str, Any] = field(default_factory=dict)
    ignore_loops: bool = False
    encoding: str | None = None
    #: One of `FORMATS`. By default the content decides.
    format: str | None = None


def read_instance(problem: type[Problem], where: str | os.PathLike[str], options: ReadOptions | None = None) -> Loaded:
    """Read a file, or standard input for "-". For scheduling, `where` may also be the periods themselves."""
    options = options or ReadOptions()
    is_inline = isinstance(where, str) and where != "-" and not os.path.exists(where)
    if is_inline and (
        str(where).lstrip().startswith("{") or (_is_scheduling(problem) and _looks_like_periods(str(where)))
    ):
        return parse_instance(problem, Text("the argument", str(where)), options)
    return parse_instance(problem, read_text(where, options.encoding), options)


def _looks_like_periods(argument: str) -> bool:
    return not re.search(r"[/\\]|\.[A-Za-z]\w*$", argument) and bool(re.search(r"[0-9]|^[(\[]", argument))


def _is_scheduling(problem: type[Problem]) -> bool:
    return issubclass(problem, WindowsScheduling | Pinwheel)


def parse_instance(problem: type[Problem], text: Text, options: ReadOptions) -> Loaded:
    if options.format not in (None, *FORMATS):
        raise UsageError(f"the format is one of {', '.join(FORMATS)}, not {options.format!r}")
    if not text.content.strip():
        raise text.error(1, "the input is empty")
    refuse_endless_digits(text)
    if issubclass(problem, ThresholdForm) and not _is_json(text, options):  # the formats of its decision problem
        given = {**applicable(problem, options.fields), problem.threshold: 0}
        loaded = parse_instance(problem.decision, text, replace(options, fields=given))
        return replace(loaded, instance=problem.of(loaded.instance))
    overrides = applicable(problem, options.fields)
    read_own = getattr(problem, "_read_text", None)  # a model's, which this layer cannot import
    if read_own and not _is_json(text, options) and (model := read_own(text, options.format, overrides)) is not None:
        return Loaded(model, None, text.warnings)
    try:
        own = None if options.format else problem.from_text(text.content)
    except ValueError as error:
        raise text.error(None, str(error)) from None
    if own is not None:
        text.note_names(text.content.split() if text.guessed_encoding else ())
        return Loaded(replace(own, **overrides) if overrides else own, None, text.warnings)  # type: ignore[type-var]
    data, names = _fields(problem, text, options)
    data |= overrides
    for name in _missing(problem, data):
        flag = f"--{name} {name[0].upper() if name != 'colors' else 'K'}" if name in _FLAGS else f"--set {name}=VALUE"
        raise text.error(None, f"{problem.problem_name} also needs {name!r}, which this input lacks; give {flag}")
    try:
        with long_integers():
            instance = problem.from_json(data)
    except (InvalidInstance, LimitExceeded) as error:
        mentioned = [text.content.find(f'"{key}"') for key in data if key in str(error) and key not in overrides]
        raise text.error(
            text.line_of(max(mentioned)) if mentioned and max(mentioned) >= 0 else None, str(error)
        ) from None
    return Loaded(_settle_loops(instance, text, options), names, text.warnings)


def applicable(problem: type[Problem], given: Mapping[str, Any]) -> dict[str, Any]:
    if issubclass(problem, Pinwheel):  # its jobs may always migrate
        given = {name: value for name, value in given.items() if name != "migration"}
    known = [f.name for f in fields(problem)] if dataclasses.is_dataclass(problem) else list(given)
    for name in given:
        if name not in known:
            raise UsageError(f"{problem.problem_name} has no field {name!r} to set; its fields are {', '.join(known)}")
    return dict(given)


def _missing(problem: type[Problem], data: Mapping[str, Any]) -> list[str]:
    """The required fields that are absent, unless a misspelt key explains that better."""
    declared: list[Any] = [f for f in fields(problem) if f.init] if dataclasses.is_dataclass(problem) else []
    if not data.keys() <= {f.name for f in declared}:
        return []
    return [f.name for f in declared if f.name not in data and f.default is f.default_factory is dataclasses.MISSING]


def _is_json(text: Text, options: ReadOptions) -> bool:
    return options.format == "json" or (not options.format and bool(_JSON_OBJECT.match(text.content)))


def _fields(problem: type[Problem], text: Text, options: ReadOptions) -> tuple[dict[str, Any], list[str] | None]:
    """The instance's JSON fields, from whichever format the content is in."""
    chosen, kind = options.format, dimacs.header_kind(text)
    if _is_json(text, options):
        return _json_fields(problem, text)
    is_graph = issubclass(problem, GraphProblem | WeightedGraphProblem)
    chosen = chosen or detection.marked_format(text)
    if chosen in (None, "qubo") and issubclass(problem, Qubo):
        variables, terms = read_qubo(text)
        return {"variables": variables, "terms": terms}, None
    if kind and chosen not in ("mtx", "gml", "graphml") and not _takes_dimacs(problem, kind):
        raise text.error(None, f"this is a DIMACS `p {kind}` file, which is no input for {problem.problem_name}")
    if issubclass(problem, ClauseProblem) and chosen in (None, "dimacs"):
        variables, clauses = dimacs.read_cnf(text)
        return {"variables": variables, "clauses": clauses}, None
    if is_graph and chosen in (None, *GRAPH_FORMATS):
        graph = read_graph_file(problem, text, chosen or detection.likely_graph_format(text))
        if graph.loops:
            _warn_of_loop(problem, text, *graph.loops[0], options)
        return graph_fields(problem, graph, text), None
    if chosen in detection.TITLES:
        raise text.error(
            None, f"this is a {detection.TITLES[chosen]} file, which is no input for {problem.problem_name}"
        )
    if _is_scheduling(problem) and chosen in (None, "periods"):
        return _job_fields(problem, read_jobs(text), text)
    raise text.error(next(text.lines())[0], f"expected a JSON object with the fields of {problem.problem_name}")


def _takes_dimacs(problem: type[Problem], kind: str) -> bool:
    if kind == "cnf":
        return issubclass(problem, ClauseProblem)
    return kind != "qubo" and issubclass(problem, GraphProblem | WeightedGraphProblem)


def _json_fields(problem: type[Problem], text: Text) -> tuple[dict[str, Any], list[str] | None]:
    is_built_in = problem.__module__.startswith("certify.")
    data = parse_json(
        text,
        fractions=problem.problem_name == "model"
        if is_built_in
        else "float" in str([f.type for f in fields(problem)] if dataclasses.is_dataclass(problem) else ""),
    )
    if isinstance(data, dict) and data.get("format") == SAVED_COUNTEREXAMPLE:
        data = saved_source(data, text)
    if not isinstance(data, dict):
        raise text.error(1, "expected a JSON object")
    if is_built_in and "nodes" in data and ("links" in data or "multigraph" in data):
        raise text.error(None, foreign.refusal("NetworkX's node-link JSON"))
    if is_built_in and len(lowered := {key.lower(): value for key, value in data.items()}) == len(data):
        data = lowered
    named = str(data.pop("problem", problem.problem_name))
    related = [
        other.problem_name
        for other in all_problems().values()
        if issubclass(other, problem) or issubclass(problem, other)
    ]
    if named.strip().lower() not in (problem.problem_name.lower(), *related):
        line = text.line_of(text.content.find('"problem"'))
        raise text.error(line, f"this is an instance of {quoted(named)}, not of {problem.problem_name}")
    names = data.pop("names", None) if _is_scheduling(problem) else None
    if names is not None and not (
        isinstance(names, list)
        and isinstance(data.get("periods"), list)
        and len(names) == len(data["periods"])
        and not data.get("counts")
    ):
        raise text.error(text.line_of(text.content.find('"names"')), "names must be a list with one for each job")
    return data, names and list(map(str, names))


def saved_source(data: Mapping[str, Any], text: Text) -> Any:
    """The source instance in a counterexample that `certify.testing` saved."""
    if data.get("version") != 1:
        raise text.error(None, f"this counterexample has version {data.get('version')!r}, and this certify reads 1")
    return data.get("source")


def _warn_of_loop(problem: type[Problem], text: Text, line: int | None, vertex: Any, options: ReadOptions) -> None:
    if not options.ignore_loops:
        effect = (
            ", so no colouring exists, though published answers often ignore this"
            if issubclass(problem, Coloring)
            else ""
        )
        text.warn(line, f"vertex {vertex!r} has a self loop{effect}; --ignore-loops drops loops")


def _settle_loops(instance: Problem, text: Text, options: ReadOptions) -> Problem:
    if not isinstance(instance, GraphProblem | WeightedGraphProblem):
        return instance
    loop = next((edge[0] for edge in instance.edges if edge[0] == edge[1]), _NO_LOOP)
    if loop is _NO_LOOP:
        return instance
    if not any("self loop" in warning for warning in text.warnings):
        _warn_of_loop(type(instance), text, None, loop, options)
    kept: Any = tuple(edge for edge in instance.edges if edge[0] != edge[1])
    return replace(instance, edges=kept) if options.ignore_loops else instance


_NO_LOOP = object()


def _job_fields(problem: type[Problem], jobs: JobList, text: Text) -> tuple[dict[str, Any], list[str] | None]:
    total, has_lengths = sum(jobs.counts), set(jobs.lengths or ()) - {1}
    if issubclass(problem, Pinwheel):
        if has_lengths:
            raise text.error(None, "pinwheel scheduling has unit jobs, but this input gives lengths")
        if total > max(_MAX_SPELLED_OUT, len(jobs.counts)) and not jobs.names:
            return {"periods": jobs.periods, "counts": jobs.counts}, None
    if total > MAX_ITEMS:
        raise text.error(None, f"this input has {approximately(total)} jobs, and the limit is {MAX_ITEMS:,}")

    def spelled_out(values: Sequence[int]) -> list[int]:
        return [value for value, copies in zip(values, jobs.counts, strict=True) for _ in range(copies)]

    data = {"periods": spelled_out(jobs.periods)} | (
        {"lengths": spelled_out(jobs.lengths or ())} if has_lengths else {}
    )
    pairs = zip(jobs.names or (), jobs.counts, strict=False)
    names = [name if copies == 1 else f"{name} #{copy + 1}" for name, copies in pairs for copy in range(copies)]
    return data, names or None
