"""The whole audit of Jacobs and Longo, its certificates and its page.

`CERTIFY_TEST_COMMAND` names another `certify` to run it with, such as one that was installed from a wheel.
"""

import json
import os
import subprocess

import pytest

from certify.evidence import verify
from tests.support.browser import in_chromium
from tests.support.commands import COMMAND

# One worker runs the audit for all of these.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("windows-scheduling")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("audit")


@pytest.fixture(scope="module")
def claims(folder):
    installed = os.environ.get("CERTIFY_TEST_COMMAND")
    arguments = ["audit", "--html", "audit.html", "--certificate", "certificates", "--json"]
    command = [installed] if installed else COMMAND
    result = subprocess.run([*command, *arguments], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return {claim["id"]: claim for claim in json.loads(result.stdout)["claims"]}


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


@pytest.mark.parametrize(("width", "side_by_side"), [(1200, True), (375, False)])
def test_the_page_in_a_browser(claims, folder, tmp_path, width, side_by_side):
    page = (folder / "audit.html").read_text()
    assert "certify audit windows-scheduling --claim lemma-17" in page
    fits, beside, drawings, loaded = in_chromium(tmp_path, page, width)
    assert (fits, beside, loaded) == (True, side_by_side, 0)
    assert drawings > 20
