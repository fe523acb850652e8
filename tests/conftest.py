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


@pytest.fixture
def public_data():
    folder = os.environ.get("CERTIFY_PUBLIC_DATA")
    if not folder:
        pytest.skip("CERTIFY_PUBLIC_DATA does not name the folder of public instances")
    return Path(folder)
