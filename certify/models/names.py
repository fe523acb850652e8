"""Every problem that a file or a command can name."""

from certify.core.problem import Problem
from certify.models.model import Model
from certify.problems import all_optimizations, all_problems


def nameable_problems() -> dict[str, type[Problem]]:
    return all_problems() | all_optimizations() | {Model.problem_name: Model}
