import compileall
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["pytester"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("CERTIFY_TEST_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

#: Where the longest tests are. They go first, so that no worker is left to finish one alone.
_LONGEST = ("tests/audits/", "tests/test_docs.py", "tests/test_catalogue.py", "tests/checking/", "tests/proving/")


def pytest_sessionstart(session):
    """Many tests start the command, which under PYTHONDONTWRITEBYTECODE would compile the package each time."""
    if not hasattr(session.config, "workerinput"):
        for package in ("certify", "proofs"):
            compileall.compile_dir(Path(__file__).parents[1] / package, quiet=2)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(start) for start in _LONGEST])


@pytest.fixture
def public_data():
    folder = os.environ.get("CERTIFY_PUBLIC_DATA")
    if not folder:
        pytest.skip("CERTIFY_PUBLIC_DATA does not name the folder of public instances")
    return Path(folder)
