"""The docs' code runs, and the reference covers the public surface.

In a page, a Python block that starts with `# name.py` is saved as that file, and any other is run. In a
console block, each `$` line is run, and the lines after it must appear in its output.
"""

import inspect
import os
import re
import shlex
import subprocess
import sys

import pytest

import certify
from tests.support.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
#: The page on models starts pytest twice, and PuLP four times. The tutorial runs whole default checks.
WITH_CODE = [
    pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in ("models.md", "tutorial.md")))
    for page in PAGES
    if BLOCK.search(page.read_text())
]


@pytest.mark.parametrize("page", WITH_CODE)
def test_the_code_in_a_page_runs(page, tmp_path):
    options = {
        "cwd": tmp_path,
        "capture_output": True,
        "text": True,
        "env": os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    }
    for language, block in BLOCK.findall(page.read_text()):
        if language == "console":
            for session in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                command, *expected = session.splitlines()
                result = subprocess.run([sys.executable, "-m", *shlex.split(command)], **options)
                assert result.returncode == ("refuted" in session or "FAILED" in session), result.stdout + result.stderr
                for line in expected:
                    assert line.strip().removesuffix("...") in result.stdout + result.stderr, result.stdout
        elif named := re.match(r"# (\w+\.py)\n", block):
            (tmp_path / named[1]).write_text(block)
        else:
            (tmp_path / "snippet.py").write_text(block)
            result = subprocess.run([sys.executable, "snippet.py"], **options)
            assert result.returncode == 0, result.stderr


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in certify.__all__ if not re.search(rf"`@?{name}\b", reference)] == []
    options = (
        inspect.signature(certify.check).parameters.keys() | inspect.signature(certify.reduction).parameters.keys()
    )
    public = {name for name in options if not name.startswith("_")} - {"source", "target", "reduction"}
    assert [name for name in public if f"`{name}`" not in reference] == []


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name}: {link}"


def test_the_verifier_is_as_small_as_the_docs_say():
    lines = sum(
        len(file.read_text().splitlines()) for file in (ROOT / "certify" / "evidence" / "verifier").glob("*.py")
    )
    stated = int(re.search(r"about (\d+) lines", (ROOT / "docs" / "certificates.md").read_text())[1])
    assert abs(lines - stated) < 50
