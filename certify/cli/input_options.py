"""The options that say how to read an instance, declared once for every command that reads one."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from certify.core.errors import UsageError
from certify.formats.instances import FORMATS, ReadOptions
from certify.formats.json_text import parse_json
from certify.formats.text import Text


def _read_options(
    colors: Annotated[int | None, typer.Option(metavar="K", help="The number of colours.")] = None,
    k: Annotated[int | None, typer.Option("--k", "-k", metavar="K", help="The threshold k.")] = None,
    machines: Annotated[int | None, typer.Option(metavar="M", help="The number of machines.")] = None,
    migration: Annotated[bool, typer.Option("--migration", help="Jobs may change machines.")] = False,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="FIELD=JSON", help="Any other field of the instance.")
    ] = None,
    ignore_loops: Annotated[bool, typer.Option("--ignore-loops", help="Drop a graph's self loops.")] = False,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The input's text encoding, if it has no mark.")
    ] = None,
    input_format: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help=f"One of {', '.join(FORMATS)}.")
    ] = None,
) -> ReadOptions:
    numbers = {"colors": colors, "k": k, "machines": machines}
    values: dict[str, Any] = {name: value for name, value in numbers.items() if value is not None}
    values |= {"migration": True} if migration else {}
    for setting in settings or ():
        name, has_value, value = setting.partition("=")
        if not has_value:
            raise UsageError(f"--set takes FIELD=VALUE, not {setting!r}")
        values[name] = parse_json(Text(f"--set {name}", value))
    return ReadOptions(values, ignore_loops, encoding, input_format)


def reads_instances(command: Callable[..., int]) -> Callable[..., int]:
    """Typer sees the input options in place of the command's `options`, which gets what they come to."""
    flags = inspect.signature(_read_options).parameters

    @wraps(command)
    def run(**given: Any) -> int:
        options = _read_options(**{name: given.pop(name) for name in flags})
        return command(options=options, **given)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for own in inspect.signature(command).parameters.values()
        for parameter in (flags.values() if own.name == "options" else [own])
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
