"""The two audits, their certificates and their page."""

import json
import os
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from html import unescape
from importlib import import_module

import pytest

from certify import Audit, Claim, check, reduction, run_audit
from certify.evidence import verify
from certify.problems import Coloring
from certify.report.pages import render
from certify.report.terminal import audit_table
from tests.support.commands import ROOT, run, run_json


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("audit")


@pytest.fixture(scope="module")
def claims(folder):
    report = run_json("audit", "--html", folder / "audit.html", "--certificate", folder / "certificates")
    return {claim["id"]: claim for claim in report["claims"]}


def sources(claim):
    return [example["source"] for example in claim["counterexamples"]]


def test_every_statement_has_a_claim_and_none_is_unknown(claims):
    numbered = {
        "example": (2, 4, 6, 8, 11, 14),
        "lemma": (5, 9, 13, 15, 17, 20, 26),
        "theorem": (12, 16, 22, 24, 25, 27),
        "corollary": (18, 21, 23),
        "figure": (1, 2),
    }
    assert {f"{kind}-{number}" for kind, numbers in numbered.items() for number in numbers} <= claims.keys()
    assert all(claim["survives"] for claim in claims.values())
    assert "unknown" not in [check["verdict"] for claim in claims.values() for check in claim["checks"]]


@pytest.mark.parametrize("name", ["lemma-13", "theorem-16", "lemma-17", "theorem-27", "bar-noy-reduction"])
def test_each_error_is_refuted_and_its_repair_verified(claims, name):
    claim = claims[name]
    assert (claim["published"], claim["repaired"], claim["finding"]) == ("refuted", "verified", "error")
    assert min(claim["max_size"], claim["instances"]["yes"], claim["instances"]["no"]) > 0


def test_the_counterexamples_are_the_smallest_known(claims):
    assert sources(claims["lemma-13"])[0]["periods"] == [2, 8]
    assert [(s["ranges"], s["symbols"]) for s in sources(claims["theorem-16"])] == [
        ([2, 2], [[]] * 2),
        ([2, 2], [[0]] * 3),
        ([2], [[0]] * 3),
    ]
    assert [(s["ranges"], s["symbols"]) for s in sources(claims["lemma-17"])] == [
        ([4], [[]] * 2),
        ([2, 4], [[0]] * 3),
        ([5], [[0]] * 6),
    ]
    assert [(len(s["vertices"]), len(s["edges"])) for s in sources(claims["theorem-27"])] == [(4, 5)]
    assert [(s["elements"], len(s["triples"])) for s in sources(claims["bar-noy-reduction"])] == [(2, 4)]


def test_the_lemmas_are_proved_with_nothing_taken_as_given(claims):
    proved = {name: claim["assumes"] for name, claim in claims.items() if claim["published"] == "proved"}
    lemmas = [f"lemma-{number}" for number in (5, 9, 15, 20, 26)]
    steps = ["bezout", "density-one", "theorem-12-core", "theorem-16-gadget", "theorem-24-padding"]
    assert {name: proved.get(name) for name in lemmas + steps} == {name: [] for name in lemmas + steps}


def test_errors_reach_what_rests_on_them(claims):
    assert claims["theorem-16"]["reaches"] == [
        "corollary-18",
        "corollary-21",
        "corollary-23",
        "theorem-24",
        "theorem-25",
    ]
    assert [name for name, claim in claims.items() if claim["only_inherits"]] == ["theorem-24", "theorem-27-hardness"]


def test_every_counterexample_verifies_from_its_own_file(claims, folder):
    files = list((folder / "certificates").glob("*.json"))
    assert len(files) == sum(len(claim["counterexamples"]) for claim in claims.values()) > 20
    assert [file.name for file in files if not verify(file)] == []


def test_karps_reductions():
    found = {claim["id"]: claim for claim in run_json("audit", "karp-1972")["claims"]}
    faults = {name: claim["counterexamples"][0] for name, claim in found.items() if claim["finding"]}
    assert {name: fault["kind"] for name, fault in faults.items()} == dict.fromkeys(
        ["exact-cover-to-steiner-tree", "partition-to-max-cut"], "no-to-yes"
    )
    assert faults["partition-to-max-cut"]["source"]["sizes"] == [1, 2]
    assert len(found) == 22


def test_the_audits_use_the_public_api_alone():
    documented = set(re.findall(r"`(certify[\w.]*)`", (ROOT / "docs" / "api.md").read_text().split("\n## ")[0]))
    for file in (ROOT / "proofs").rglob("*.py"):
        for module, names in re.findall(r"from (certify\S*) import (\([^)]*\)|.*)", file.read_text()):
            assert module in documented, file
            public = getattr(import_module(module), "__all__", None)
            assert public is None or set(re.findall(r"\w+", names)) <= {*public, "problems", "reductions"}, file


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


def test_one_claim_in_full_and_the_table():
    text = run("audit", "--claim", "example-6", "--jobs", 1).stdout
    assert all(part in text for part in ("published: refuted", "x = 245", "As repaired"))
    assert "example-6  refuted    verified" in audit_table(run_audit("windows-scheduling", claim="example-6"))


@pytest.mark.parametrize("name", ["short", "a-claim-whose-name-leaves-next-to-no-room-for-a-finding"])
def test_the_table_fits_100_columns_and_cuts_no_finding_short(name):
    summary = "each of these words is kept, however many lines the finding needs to say what went wrong " * 2
    claim = Claim(name, "Cited.", assumed="someone", finding="gap", summary=summary, expected="assumed")
    table = audit_table(run_audit(Audit("wide", "A paper", [claim])))
    assert max(map(len, table.splitlines())) <= 100
    assert summary in " ".join(table.split())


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


@pytest.mark.parametrize(("width", "side_by_side"), [(1200, True), (375, False)])
def test_the_page_in_a_browser(claims, folder, tmp_path, width, side_by_side):
    page = (folder / "audit.html").read_text()
    assert "certify audit windows-scheduling --claim lemma-17" in page
    fits, beside, drawings, loaded = in_chromium(tmp_path, page, width)
    assert (fits, beside, loaded) == (True, side_by_side, 0)
    assert drawings > 20


def hostile_report():
    label = "</text><img src=x onerror=alert(1)>"
    wrong = reduction(Coloring, Coloring, name="<script>")(lambda graph: replace(graph, colors=2))
    return check(wrong, instances=[Coloring((label, "<b>"), ((label, "<b>"),), 1)])


def test_labels_stay_text_in_a_page(tmp_path):
    assert in_chromium(tmp_path, render(hostile_report()), 1200) == [True, True, 2, 0]


def test_notebooks_show_the_same_drawings():
    report = hostile_report()
    assert report.failures[0].source._repr_html_() in report._repr_html_()
    assert report.failures[0].source._repr_html_() in report.failures[0]._repr_html_()
    assert "<img" not in report._repr_html_()


def test_the_command_on_a_check_page_reproduces_its_failure(tmp_path):
    run("check", f"{ROOT}/examples/known_faults.py:circuit_to_path", "--max-size", 4, "--html", tmp_path / "page.html")
    command = unescape(re.search(r"\$ certify (.*)</pre>", (tmp_path / "page.html").read_text())[1])
    assert run_json(*shlex.split(command), status=1)["failures"][0]["kind"] == "no-to-yes"
