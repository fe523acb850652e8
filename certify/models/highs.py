"""HiGHS, set up to read and write files."""

import math
import re
from importlib.util import find_spec
from typing import Any

from certify.core.errors import UsageError


def silent_highs() -> tuple[Any, list[str]]:
    """A HiGHS that drops as few numbers as it can, and the list that gathers its complaints."""
    if find_spec("highspy") is None:
        raise UsageError('LP and MPS files need the "highs" extra: pip install ".[highs]" in a clone of certify')
    import highspy

    highs: Any = highspy.Highs()
    complaints: list[str] = []
    options = {"small_matrix_value": 1e-12, "large_matrix_value": math.inf, "infinite_cost": math.inf}
    for name, value in {"log_to_console": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.cbLogging.subscribe(
        lambda event: complaints.extend(re.findall(r"^(?:WARNING|ERROR):\s*(.*(?:\n *-->.*)?)", event.message, re.M))
    )
    return highs, complaints
