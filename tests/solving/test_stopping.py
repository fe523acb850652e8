"""A call that a time limit or Ctrl-C has interrupted gives no result, whatever it catches."""

import itertools
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import TracebackType

import pytest

from certify.core.errors import raised_at
from certify.core.timelimit import TimeLimit, within
from tests.support.commands import spawn


def spin():
    while True:
        time.sleep(0.001)


def returns_from_a_handler():
    try:
        spin()
    except BaseException:
        return False


def returns_from_finally():
    try:
        spin()
    finally:
        return False  # noqa: B012


def raises_another_error():
    try:
        spin()
    except BaseException as error:
        raise ValueError from error


def tries_again():
    kept = []
    while True:
        try:
            while True:
                try:
                    spin()
                except BaseException as error:
                    kept.append(error)
        except BaseException:
            continue


def here(function, *arguments):
    return function(*arguments)


def in_a_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@pytest.mark.parametrize("call", [here, in_a_thread])
@pytest.mark.parametrize(
    "function", [spin, returns_from_a_handler, returns_from_finally, raises_another_error, tries_again]
)
def test_a_swallowed_limit_still_ends_the_call(call, function):
    seen, tracer = [], sys.gettrace()
    with pytest.raises(TimeLimit) as limit:
        call(within, 0.02, lambda: seen.append(function()))
    assert not seen
    assert "test_stopping.py" in limit.value.where
    assert sys.gettrace() is tracer
    assert within(60, abs, -1) == 1


def test_a_trace_function_that_was_taken_down_meanwhile_stays_down():
    def traced_for_a_while():
        earlier = sys.gettrace()
        sys.settrace(lambda *_: None)
        try:
            spin()
        finally:
            sys.settrace(earlier)

    tracer = sys.gettrace()
    with pytest.raises(TimeLimit):
        within(0.02, traced_for_a_while)
    assert sys.gettrace() is tracer


def test_each_limit_ends_its_own_call():
    def outlasts_the_inner_limit():
        with pytest.raises(TimeLimit):
            within(0.02, returns_from_a_handler)
        return "done"

    assert within(60, outlasts_the_inner_limit) == "done"
    with pytest.raises(TimeLimit) as limit:
        within(0.02, within, 60, returns_from_a_handler)
    assert limit.value.seconds == 0.02


def test_cleaning_up_is_not_interrupted():
    done = []

    def tidy():
        try:
            spin()
        finally:
            time.sleep(0.3)
            done.append(True)

    with pytest.raises(TimeLimit):
        within(0.1, tidy)
    assert done


def test_every_instruction_has_a_line_to_blame():
    def looping():
        for n in itertools.islice(itertools.count(), 2):
            if n:
                n += 1
        return sys._getframe()

    frame = looping()
    for start, _, line in frame.f_code.co_lines():
        error = ValueError().with_traceback(TracebackType(None, frame, start, line or -1))
        assert "test_stopping.py:" in raised_at(error)


@pytest.mark.parametrize(("action", "status"), [("time.sleep(60)", 3), ("signal.raise_signal(signal.SIGINT)", 130)])
def test_a_definition_that_swallows_the_stop_gives_no_answer(tmp_path, action, status):
    (tmp_path / "mine.py").write_text(f"""
import signal, time, certify

class Mine(certify.Problem):
    def candidates(self):
        return certify.Subset(())

    def accepts(self, chosen):
        try:
            {action}
            return True
        except:
            return False
""")
    heeding = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), "cwd": tmp_path}
    result = spawn("solve", "mine.py:Mine", '{"problem": "mine"}', "--timeout", 0.5 if status == 3 else 60, **heeding)
    assert (result.returncode, result.stdout.startswith("no")) == (status, False), result.stderr


def test_a_limit_that_lands_in_a_finalizer_prints_nothing_and_still_ends_the_call():
    program = """
import time
from certify.core.timelimit import TimeLimit, within

class Slow:
    def __del__(self):
        time.sleep(1)

class Broken:
    def __del__(self):
        raise KeyError("still reported")

def work():
    Slow()
    time.sleep(60)

try:
    within(0.05, work)
except TimeLimit:
    print("stopped")
Broken()
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert result.stdout == "stopped\n"
    assert "_Expired" not in result.stderr
    assert "still reported" in result.stderr
