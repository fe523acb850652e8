"""Workers, checkpoints and budgets leave the report as it is."""

import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import pytest

from certify import Certificate, CertifyError, check, reduction
from certify.checking.sweep.cluster import dask_executor
from certify.reductions import coloring_to_partial_coding
from tests.support.commands import COMMAND, ROOT, UNDECLARED, example, run, run_json, spawn
from tests.support.toys import Halves, Total, doubled, halves_to_total, keep

FAULTY = f"{ROOT}/examples/known_faults.py:circuit_to_stacker_crane"


def test_the_report_is_the_same_at_any_number_of_workers():
    alone = run_json("check", FAULTY, status=1)
    assert len(alone["failures"]) == 2
    assert run_json("check", FAULTY, "--jobs", 2, status=1) == alone


def test_a_workers_warnings_point_at_the_users_line(tmp_path):
    text = UNDECLARED.read_text()
    (tmp_path / "listy.py").write_text(
        text.replace("tuple(2 * s for s in source.sizes)", "[2 * s for s in source.sizes]")
    )
    alone, shared = (run_json("check", tmp_path / "listy.py", "--examples", 0, "--jobs", jobs) for jobs in (1, 2))
    assert "listy.py" in alone["warnings"][0]
    assert shared == alone


def test_the_same_seed_gives_the_same_report_in_another_process(tmp_path):
    arguments = ["check", "three-sat-to-coloring", "--max-size", 2, "--examples", 10, "--seed", 3]
    assert json.loads(spawn(*arguments, "--jobs", 2, "--json", cwd=tmp_path).stdout) == run_json(*arguments)
    assert not list(tmp_path.iterdir())


def test_any_executor_serves():
    with ThreadPoolExecutor(2) as threads:
        assert check(halves_to_total, examples=0, executor=threads) == check(halves_to_total, examples=0)


def test_an_endless_loop_is_stopped_in_a_thread():
    def spin(source):
        while True:
            pass

    with ThreadPoolExecutor(1) as thread:
        report = check(reduction(Halves, Total)(spin), max_size=0, executor=thread, step_timeout=0.2)
    assert [failure.kind for failure in report.failures] == ["crash"]


def dying(marker, always=False):
    coordinator = os.getpid()

    def construct(source):
        if source.sizes == (2, 3, 5) and os.getpid() != coordinator and (always or not os.path.exists(marker)):
            open(marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)
        return Certificate(doubled(source), keep, keep)

    return reduction(Halves, Total, name=halves_to_total.name)(construct)


def test_a_killed_worker_loses_no_instance(tmp_path):
    assert check(dying(str(tmp_path / "died")), examples=0, jobs=2) == check(halves_to_total, examples=0)
    assert (tmp_path / "died").exists()


def test_an_instance_that_always_kills_its_worker_is_unknown(tmp_path):
    assert check(dying(str(tmp_path / "died"), always=True), max_size=3, examples=0, jobs=2).verdict == "unknown"


def test_a_dask_cluster_runs_the_same_shards_and_survives_a_killed_worker(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_port": 0,
    }
    with distributed.LocalCluster(
        **options,
        local_directory=str(tmp_path),
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        assert run_json("check", FAULTY, "--scheduler", cluster.scheduler_address, status=1) == run_json(
            "check", FAULTY, status=1
        )
        with dask_executor(cluster.scheduler_address) as executor:
            assert check(dying(str(tmp_path / "died")), examples=0, executor=executor) == check(
                halves_to_total, examples=0
            )
        with monkeypatch.context() as patch:
            patch.setattr("certify.checking.sweep.cluster.PYTHON", "3.0")
            refused = run("check", FAULTY, "--scheduler", cluster.scheduler_address)
            assert (refused.exit_code, "they must be the same" in refused.stderr) == (2, True)
    assert (tmp_path / "died").exists()


def test_a_cluster_that_cannot_work_ends_the_sweep_and_keeps_the_checkpoint(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("certify.checking.sweep.cluster.PATIENCE_SECONDS", 0.9)
    check(halves_to_total, max_size=1, examples=0, resume=(file := tmp_path / "sweep.json"))
    options = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": 0.5}),  # to close the cluster
        distributed.LocalCluster(n_workers=0, local_directory=str(tmp_path), **options) as cluster,
        dask_executor(cluster.scheduler_address) as executor,
    ):
        for cause in ("no workers", "scheduler was lost"):
            report = check(halves_to_total, examples=0, executor=executor, resume=file)
            assert (report.verdict, cause in report.warnings[0]) == ("unknown", True)
            assert cause in report.statement
            assert json.loads(file.read_text())["position"]["size"] == 2
            cluster.sync(cluster.scheduler.close)


def interrupt_at(count):
    def progress(size, done, total):
        if done >= count:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("name", ["circuit_to_stacker_crane", "independent_set_to_packing"])
def test_a_resumed_sweep_ends_in_the_same_report(tmp_path, name):
    faulty, file = example("known_faults.py", name), tmp_path / "sweep.json"
    for count in (20, 60):
        with pytest.raises(KeyboardInterrupt) as stop:
            check(faulty, resume=file, progress=interrupt_at(count))
        assert not stop.value.report
    done = []
    assert check(faulty, resume=file, progress=lambda size, count, total: done.append(count)) == check(faulty)
    assert done[0] > 20


@pytest.mark.parametrize("changed", ["mine.py", "helper_of_mine.py"])
def test_resuming_is_refused_once_the_code_has_changed(tmp_path, changed):
    text = UNDECLARED.read_text().replace("tuple(2 * s", "tuple(factor() * s")
    (tmp_path / "mine.py").write_text(text + "\nfrom helper_of_mine import factor\n")
    (tmp_path / "helper_of_mine.py").write_text("def factor():\n    return 2\n")
    arguments = ["check", "mine.py", "--examples", 0, "--resume", "sweep.json", "--max-size"]
    assert [spawn(*arguments, size, "--jobs", size, cwd=tmp_path).returncode for size in (1, 2)] == [0, 0]
    saved = (tmp_path / "sweep.json").read_bytes()
    (tmp_path / changed).write_text((tmp_path / changed).read_text().replace("2", "22"))
    refused = spawn(*arguments, 3, cwd=tmp_path)
    assert (refused.returncode, "code has changed" in refused.stderr) == (2, True)
    assert (tmp_path / "sweep.json").read_bytes() == saved


def test_resuming_is_refused_for_other_closure_values_or_another_file(tmp_path):
    def scaled(factor):
        return reduction(Halves, Total)(lambda s: Total(tuple(factor * x for x in s.sizes), sum(s.sizes)))

    check(scaled(2), max_size=1, examples=0, resume=tmp_path / "sweep.json")
    with pytest.raises(CertifyError, match="code has changed"):
        check(scaled(3), resume=tmp_path / "sweep.json")
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(CertifyError, match="not a readable checkpoint"):
        check(scaled(2), resume=tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_resuming_is_refused_for_other_instances(tmp_path):
    arguments = [
        "check",
        "coloring-to-partial-coding",
        "--examples",
        0,
        "--resume",
        tmp_path / "sweep.json",
        "--colors",
    ]
    assert run(*arguments, 3, "--max-size", 2).exit_code == 0
    assert "instances are not those of the checkpoint" in run(*arguments, 2, "--max-size", 4).stderr
    assert run_json(*arguments, 3, "--max-size", 4)["instances"]["no"] == 1


def slow_from(size):
    return reduction(Halves, Total)(lambda s: time.sleep(100 * (len(s.sizes) >= size)) or doubled(s))


def test_a_budget_ends_with_the_largest_size_completed():
    report = check(slow_from(3), budget=1.5)
    assert (report.verdict, report.max_size, report.instances.total) == ("verified", 2, 1 + 6 + 21)
    assert check(slow_from(0), budget=0.2).verdict == "unknown"


def test_a_timeout_is_unknown_and_says_how_far_it_got():
    report = check(slow_from(2), timeout=1, step_timeout=50)
    assert (report.verdict, report.max_size) == ("unknown", 1)


def test_a_hopeless_bound_is_refused_with_one_that_fits():
    with pytest.raises(CertifyError, match=r"about 4\.3·10\^17 instances.*try size 6"):
        check(coloring_to_partial_coding, max_size=11)
    growing = replace(halves_to_total, instances=lambda size: map(Halves, product(range(1, 11), repeat=size)))
    with pytest.raises(CertifyError, match=r"about 1\.1·10\^15 instances.*try size 5"):
        check(growing, max_size=15)
    assert "try size" in run("check", "coloring-to-partial-coding", "--max-size", 11, "--colors", 3).stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_every_worker_and_prints_what_was_established(tmp_path, jobs):
    arguments = [
        "check",
        "coloring-to-partial-coding",
        "--max-size",
        "7",
        "--jobs",
        str(jobs),
        "--resume",
        "sweep.json",
    ]
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )
    try:
        while not (tmp_path / "sweep.json").exists() and process.poll() is None:
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=60)  # the pipes close only when the workers are gone too
    finally:
        process.kill()
    assert process.returncode == 130
    assert "unknown\nInterrupted." in output
    assert "Traceback" not in errors
    assert [file.name for file in tmp_path.iterdir()] == ["sweep.json"]
    assert json.loads((tmp_path / "sweep.json").read_text())["position"]["size"] > 0
