"""Tables, pages and notebooks."""

import re
import shlex
import time
from dataclasses import replace
from html import unescape

import pytest

from certify import Audit, Claim, Outcome, Verdict, check, reduction, run_audit
from certify.problems import Coloring
from certify.report.pages import render
from certify.report.terminal import audit_summary, audit_table, headline
from tests.support.browser import in_chromium
from tests.support.commands import ROOT, run, run_json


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


def test_a_time_limit_is_no_surprise_and_hides_none():
    wrong = Claim("wrong", "Done.", published=[lambda deep: Outcome("", Verdict.REFUTED, "")], expected="verified")
    slow = Claim("slow", "Endless.", published=[lambda deep: time.sleep(60)], expected="verified")
    report = run_audit(Audit("late", "A paper", [wrong, slow]), timeout=0.2)
    assert list(map(headline, report.claims)) == [
        "NOT AS RECORDED (verified)",
        "not finished: the time limit was reached",
    ]
    assert "1 NOT as recorded, 1 not finished (the time limit was reached)" in audit_summary(report)


def hostile_report():
    label = "</text><img src=x onerror=alert(1)>"
    wrong = reduction(Coloring, Coloring, name="<script>")(lambda graph: replace(graph, colors=2))
    return check(wrong, instances=[Coloring((label, "<b>"), ((label, "<b>"),), 1)])


@pytest.mark.slow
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


@pytest.mark.parametrize(("name", "verdicts"), [("lemma-15", ("proved", None)), ("example-8", ("refuted", "verified"))])
def test_a_claim_runs_with_all_that_it_rests_on(name, verdicts):
    report = run_audit("windows-scheduling", claim=name)
    assert report
    assert (report[name].published, report[name].repaired) == verdicts
