"""certify's pytest plugin. It stands apart, so that a project that does not use certify never imports it."""

import os
from typing import Any

PROFILE_VARIABLE = "CERTIFY_PROFILE"
PROFILES = ("quick", "deep")


def pytest_addoption(parser: Any) -> None:
    parser.getgroup("certify").addoption(
        "--certify-profile",
        choices=PROFILES,
        help="how hard certify.testing.assert_reduction looks: quick (the default), or deep for one size more",
    )


def pytest_configure(config: Any) -> None:
    if profile := config.getoption("certify_profile"):
        import pytest

        patch = pytest.MonkeyPatch()
        patch.setenv(PROFILE_VARIABLE, profile)
        config.add_cleanup(patch.undo)


def current_profile() -> str:
    return os.environ.get(PROFILE_VARIABLE) or PROFILES[0]
