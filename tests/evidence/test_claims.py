"""Evidence is accepted only if it establishes its claim, and a search for it can be cut short."""

import json

import pytest

import certify
from certify.core.problem import Decision
from certify.core.verdict import Answer
from certify.evidence import verify
from certify.evidence.answers import answer_evidence
from certify.evidence.certificates import certificate, reduction_certificate, write_certificate
from certify.problems import IndependentSet, WindowsScheduling
from certify.reductions import independent_set_to_migration
from tests.support.commands import run
from tests.support.hard import pigeons

NO, YES = IndependentSet(2, [(0, 1)], 2), IndependentSet(3, [(0, 1)], 2)


def verified(tmp_path, reduction, source, **changes):
    data = reduction_certificate(reduction, source, reduction(source), 0, [])
    write_certificate(tmp_path / "c.json", data | changes)
    return verify(tmp_path / "c.json").status


@pytest.mark.parametrize("translators", [(), (frozenset, frozenset)])
@pytest.mark.parametrize("periods", [(2, 2, 2), (2, 2, 2, 100, 100)], ids=["listed", "solved"])
def test_a_flip_from_no_to_no_is_rejected(tmp_path, periods, translators):
    @certify.reduction(IndependentSet, WindowsScheduling, flips=True)
    def overfull(graph):
        return certify.Certificate(WindowsScheduling(periods), *translators)

    assert verified(tmp_path, overfull, NO) == "rejected"


@pytest.mark.parametrize("source", [NO, YES])
def test_a_true_flip_is_accepted_but_not_as_keeping_the_answer(tmp_path, source):
    assert verified(tmp_path, independent_set_to_migration, source) == "accepted"
    assert verified(tmp_path, independent_set_to_migration, source, flips=False) == "rejected"


def test_a_proof_is_found_after_another_search_ran_out_of_time(tmp_path):
    assert answer_evidence(pigeons(13), Decision(Answer.NO), 0.4)["reason"]["kind"] == "unchecked"
    evidence = answer_evidence(pigeons(4), Decision(Answer.NO))
    write_certificate(tmp_path / "c.json", certificate("answer", **evidence))
    assert (evidence["reason"]["kind"], verify(tmp_path / "c.json").status) == ("lrat", "accepted")


def test_a_time_limit_in_the_proof_search_is_unknown(tmp_path, monkeypatch):
    monkeypatch.setattr("certify.cli.solve.solve", lambda instance: Decision(Answer.NO))
    arguments = ["sat", json.dumps(pigeons(13).to_json()), "--certificate", tmp_path / "c.json", "--timeout", 0.5]
    assert run("solve", *arguments).exit_code == 3
