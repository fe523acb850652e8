"""A no by the removal of identical groups."""

import json
from collections import Counter
from random import Random

import pytest

from certify import solve
from certify.evidence.verifier.findings import Rejected
from certify.evidence.verifier.groups import check_removals, grouped
from certify.problems import BinaryPartialCoding, PartialCoding, WindowsScheduling
from certify.problems.tuned.period_digits import PeriodDigits
from certify.reductions import binary_coding_to_windows
from tests.support.commands import run


class Uncounted(PartialCoding):
    counts_identical = False


def has_code(coding):
    return solve(Uncounted(coding.ranges, coding.symbols)).answer == "yes"


def output_of_theorem_16(attributes, answer):
    symbols = [tuple(range(length)) for length in (*range(1, attributes + 1), attributes, *[1] * (answer == "no"))]
    periods = list(binary_coding_to_windows(BinaryPartialCoding([2] * attributes, symbols)).target.periods)
    Random(0).shuffle(periods)
    return periods


def certificate_for(periods, folder):
    file = folder / "answer.json"
    assert run("solve", "windows", ",".join(map(str, periods)), "--certificate", file).exit_code in (0, 1)
    return file


@pytest.mark.parametrize("answer", ["yes", "no"])
@pytest.mark.parametrize(("attributes", "jobs"), [(3, 135), (4, 407), (5, 1000)])
def test_the_outputs_of_theorem_16_get_certificates_that_verify(attributes, jobs, answer, tmp_path):
    periods = output_of_theorem_16(attributes, answer)
    assert len(periods) >= jobs
    verified = run("verify", certificate_for(periods, tmp_path))
    assert verified.exit_code == 0
    assert f"is a {answer}" in verified.output


def test_a_removal_keeps_the_answer():
    random, seen = Random(0), Counter()
    for number in range(300):
        ranges = [random.randint(2, 5) for _ in range(3)]
        kinds = [tuple(random.sample(range(3), random.randint(1, 3))) for _ in range(3)]
        kinds = kinds if number % 3 else [(0, 1), (0, 2), (1, 2)]
        coding = PartialCoding(ranges, [kind for kind in kinds for _ in range(random.randint(1, 4))])
        whole = grouped(coding, {})
        for group in whole.groups:
            if whole.parts_met(group) is not None:
                cases = whole.without(group)
                assert any(has_code(case.written_out()) for case in cases) == has_code(coding), (coding, group)
                seen[has_code(coding), min(len(cases), 2)] += 1
    assert seen.keys() == {(False, 0), (False, 1), (False, 2), (True, 1), (True, 2)}


def test_digits_keep_the_answer():
    random, seen = Random(0), set()
    for _ in range(60):
        schedule = WindowsScheduling(random.choices([2, 3, 4, 6, 8, 12], k=4), random.randint(1, 2))
        coding = grouped(schedule, {"digits": PeriodDigits(schedule.periods).systems()}).written_out()
        expected = any(map(schedule.accepts, schedule.candidates()))
        assert has_code(coding) == expected
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("instance", "reason", "complaint"),
    [
        (WindowsScheduling((4, 4)), {"digits": [[2], [2]], "steps": []}, "not coprime"),
        (WindowsScheduling((6, 6, 6)), {"digits": [[2]], "steps": [{"remove": [0]}]}, "not made of"),
        (WindowsScheduling((2, 2)), {"digits": [[2, 1]], "steps": []}, "below 2"),
        (WindowsScheduling((2,) * 3, 2, migration=True), {"digits": [[2]], "steps": []}, "no groups"),
        (PartialCoding((2,), [(0,)] * 3, arity=2), {"steps": [{"remove": [0]}]}, "no groups"),
        (PartialCoding((2,), [(0,)] * 2), {"steps": [{"remove": [0]}]}, "left open"),
        (PartialCoding((2,), [(0,)] * 3), {"steps": [{"remove": [0]}] * 2}, "more steps"),
        (PartialCoding((2,), [(0,)] * 2), {"steps": [{"remove": []}]}, "cannot be removed"),
        (PartialCoding((2, 2, 2), [(0, 1), (0,), (0, 1, 2)]), {"steps": [{"remove": [0, 1]}]}, "cannot be removed"),
    ],
)
def test_a_false_step_is_rejected(instance, reason, complaint):
    with pytest.raises(Rejected, match=complaint):
        check_removals(instance, reason, refusal=None)


def test_the_reason_does_not_carry_over_to_a_yes(tmp_path):
    file = certificate_for(output_of_theorem_16(3, "no"), tmp_path)
    text = file.read_text()
    assert "identical-groups" in text
    data = json.loads(text)
    data["instance"] = WindowsScheduling(output_of_theorem_16(3, "yes")).to_json()
    file.write_text(json.dumps(data))
    assert run("verify", file).exit_code == 1
