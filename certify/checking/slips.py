"""Recognising ordinary slips in how a user builds an instance."""

from collections.abc import Iterator

from certify.core.jsonform import fields_of
from certify.core.problem import Problem


def instance_being_built(error: BaseException) -> Problem | None:
    """The problem instance in whose constructor an error was raised, if any."""
    step = error.__traceback__
    while step is not None:
        owner = step.tb_frame.f_locals.get("self")
        if step.tb_frame.f_code.co_name in ("__init__", "__post_init__") and isinstance(owner, Problem):
            return owner
        step = step.tb_next
    return None


def one_shot_field(instance: Problem) -> str | None:
    for name, value in fields_of(instance).items():
        if isinstance(value, Iterator):
            return (
                f"{type(instance).__name__}.{name} is a {type(value).__name__}, which runs out; wrap it in tuple(...)"
            )
    return None


def unhashable(instance: Problem) -> str | None:
    name = type(instance).__name__
    for field, value in fields_of(instance).items():
        try:
            hash(value)
        except TypeError as error:
            return f"{name}.{field} can be changed in place ({error}); use tuples and frozensets"
    return f"{name} is unhashable; write @dataclass(frozen=True)" if type(instance).__hash__ is None else None
