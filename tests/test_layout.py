"""Who may import what."""

import re
from importlib import import_module

from tests.support.commands import ROOT


def test_the_audits_use_the_public_api_alone():
    documented = set(re.findall(r"`(certify[\w.]*)`", (ROOT / "docs" / "api.md").read_text().split("\n## ")[0]))
    for file in (ROOT / "proofs").rglob("*.py"):
        for module, names in re.findall(r"from (certify\S*) import (\([^)]*\)|.*)", file.read_text()):
            assert module in documented, file
            public = getattr(import_module(module), "__all__", None)
            assert public is None or set(re.findall(r"\w+", names)) <= {*public, "problems", "reductions"}, file


def test_no_signature_evaluates_a_users_annotations():
    """From Python 3.14 on `inspect.signature` does, and they may name what is not defined. Use `signature_of`."""
    calling = [file.name for file in (ROOT / "certify").rglob("*.py") if "inspect.signature(" in file.read_text()]
    assert sorted(calling) == ["annotations.py", "input_options.py"]


def test_the_library_imports_only_upwards():
    layers = [
        "core",
        "symbolic",
        "reading",
        "solving",
        "problems",
        "reductions",
        "formats",
        "models",
        "checking",
        "proving",
        "auditing",
        "evidence",
        "report",
        "cli",
    ]
    for place, layer in enumerate(layers):
        for file in (ROOT / "certify" / layer).rglob("*.py"):
            imported = re.findall(r"^\s*(?:from|import) (?:certify\.(\w+)|(proofs))", file.read_text(), re.MULTILINE)
            assert {name or other for name, other in imported} <= set(layers[: place + 1]), file
