"""A page as Chromium lays it out."""

import json
import os
import re
import shutil
import subprocess

import pytest

MEASURE = """<iframe style="width: {width}px; height: 800px; border: 0" srcdoc="{page}" onload="
    const page = this.contentDocument, sides = page.querySelectorAll('.sides')[0].children;
    document.title = JSON.stringify([page.documentElement.scrollWidth <= {width},
        sides[0].offsetTop == sides[1].offsetTop,
        page.querySelectorAll('svg').length, page.querySelectorAll('script, img, link').length]);"></iframe>"""


def in_chromium(tmp_path, page, width):
    """Whether the page fits the width, whether source and target are side by side, its drawings, and what it loads."""
    from html import escape

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not installed")
    (tmp_path / "frame.html").write_text('<meta charset="utf-8">' + MEASURE.format(width=width, page=escape(page)))
    flags = "--headless --disable-gpu --disable-quic --no-first-run"
    flags += " --disable-background-networking --disable-component-update --disable-sync"
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        chromium,
        *flags.split(),
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        (tmp_path / "frame.html").as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(re.search(r"<title>(\[.*?\])</title>", dom)[1])
