"""Running the command, in this process or as its own."""

import json
import subprocess
import sys
from pathlib import Path

from typer.testing import CliRunner

from certify import Reduction
from certify.cli import app
from certify.formats.python_files import load_object

ROOT = Path(__file__).parents[2]
UNDECLARED = ROOT / "tests" / "support" / "undeclared.py"
COMMAND = [sys.executable, "-m", "certify"]


def run(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def run_json(*arguments, status=0):
    result = run(*arguments, "--json")
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def spawn(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options)


def example(file, name):
    return load_object(f"{ROOT / 'examples' / file}:{name}", Reduction)
