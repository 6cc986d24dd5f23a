"""Real processes and a real Dask cluster on loopback, interrupted and killed while they work."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np
import psutil
import pytest
from threadpoolctl import threadpool_info

import crosscheck
from crosscheck._core.cluster import ClusterLost
from crosscheck._core.parallel import completed, open_executor
from crosscheck._models.quantities import THERMAL

# Short curves, so that every point is solved and none is interpolated.
COUNT = 16 * 15
THERMO = "crosscheck thermo -T 0.5:5:16 -h 0:1.4:15 --model spin-1/2"
LOOPBACK = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs `python -m LINE` in a scratch folder, and kills it when the test is over."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    processes = []

    def start(line, **environment):
        log = tmp_path / f"log-{len(processes)}"
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", *line.split()],
                env=os.environ | environment,
                stdout=output,
                stderr=output,
                process_group=0,
                # A test run in the background ignores Ctrl-C, and would pass that on.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        process.output = lambda: log.read_text("utf-8")
        processes.append(process)
        return process

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def serial():
    return crosscheck.sweep(np.linspace(0.5, 5, 16), np.linspace(0, 1.4, 15)[:, None], "spin-1/2")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the process hangs"
        time.sleep(0.01)


def saved_points():
    return sum(path.read_bytes().count(b"\n") - 1 for path in Path().glob("*.partial"))


def assert_like(serial, path):
    points = json.loads(Path(path).read_text())["points"]
    for name in THERMAL:
        values, errors = np.array([(point[name], point["errors"][name]) for point in points]).T
        allowed = errors + getattr(serial.errors, name).ravel()
        assert np.all(abs(values - getattr(serial, name).ravel()) <= allowed)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("how", "workers", "status"),
    [(signal.SIGINT, 1, 130), (signal.SIGINT, 2, 130), (signal.SIGKILL, 2, -signal.SIGKILL)],
)
def test_an_interrupted_sweep_resumes_with_nothing_lost(start, serial, how, workers, status):
    line = f"{THERMO} --out a.json --workers {workers}"
    first = start(line)
    wait_until(lambda: saved_points() > 0)
    children = psutil.Process(first.pid).children()
    # A terminal sends Ctrl-C to the workers too, whereas `kill` reaches only the parent.
    (os.killpg if how == signal.SIGINT else os.kill)(first.pid, how)
    assert first.wait(120) == status
    assert "Traceback" not in first.output()
    wait_until(lambda: all(map(has_ended, children)))
    saved = saved_points()
    assert 0 < saved < COUNT and not Path("a.json").exists()

    second = start(line)
    assert second.wait(120) == 0
    assert f"Resumed with {saved} points" in second.output()
    assert not list(Path().glob("*.partial"))
    assert_like(serial, "a.json")


def test_a_sweep_that_only_prints_resumes_too(start):
    first = start(THERMO)
    wait_until(lambda: saved_points() > 0)
    first.kill()
    first.wait()
    saved, second = saved_points(), start(THERMO)
    assert second.wait(120) == 0
    assert f"Resumed with {saved} points" in second.output()


def start_scheduler(start, **environment):
    line = f"distributed.cli.dask_scheduler {LOOPBACK} --port 0 --scheduler-file scheduler.json"
    process, address_file = start(line, **environment), Path("scheduler.json")
    wait_until(lambda: address_file.exists() and address_file.read_text().endswith("\n}"))
    return process, json.loads(address_file.read_text())["address"]


def start_worker(start, address, **environment):
    line = f"distributed.cli.dask_worker {address} {LOOPBACK} --no-nanny --nthreads 1"
    process = start(line, **environment)
    wait_until(lambda: "Registered to" in process.output())
    return process


def without_the_package():
    Path("bare").mkdir()
    Path("bare/crosscheck.py").write_text("raise ModuleNotFoundError('No module named crosscheck')")
    return {"PYTHONPATH": str(Path("bare").resolve())}


def assert_one_line(process, status, cause):
    assert process.wait(120) == status
    assert cause in process.output() and process.output().count("\n") == 1


def test_a_cluster_that_falls_apart_gets_one_line_each_time_and_loses_nothing(start):
    scheduler, address = start_scheduler(start)
    Path("impatient.py").write_text(
        "from crosscheck import _core, cli; _core.cluster.PATIENCE_SECONDS = 10; cli.main()"
    )
    line = f"thermo -T 0.5:5:16 -h 0:1:999 --model spin-1/2 --out a.json --scheduler {address}"

    bare = start_worker(start, address, **without_the_package())
    assert_one_line(start(f"crosscheck {line}"), 2, "cannot import the package")
    bare.kill()

    last, sweep = start_worker(start, address), start(f"impatient {line}")
    wait_until(lambda: saved_points() > 0)
    last.kill()
    assert_one_line(sweep, 1, "no workers for 10 s. The finished points are in a.json.partial")
    assert saved_points() > 0

    start_worker(start, address)
    with open_executor(1, address) as cluster:

        def submit(function, item, real=cluster.submit):
            if item == -5:
                scheduler.kill()
                scheduler.wait()
            future = real(function, item)
            wait([future] if item == -1 else [])
            return future

        cluster.submit, finished = submit, []
        with pytest.raises(ClusterLost, match="has gone"):
            finished.extend(completed(abs, range(-1, -200, -1), cluster, thread_safe=True))
    assert (0, 1) in finished


def test_a_scheduler_without_the_package_is_named(start):
    _, address = start_scheduler(start, **without_the_package())
    sweep = start(f"{THERMO} --scheduler {address}")
    assert_one_line(sweep, 2, f"scheduler at {address} cannot import the package")


def test_a_dask_cluster_outlives_a_killed_worker(start, serial):
    _, address = start_scheduler(start)
    # The first worker is alone until it dies, so it certainly dies with work in hand.
    doomed = start_worker(start, address)
    sweep = start(f"{THERMO} --out a.json --scheduler {address}")
    wait_until(lambda: saved_points() > 0)
    doomed.kill()
    assert saved_points() < COUNT
    start_worker(start, address)
    assert sweep.wait(120) == 0, sweep.output()
    assert_like(serial, "a.json")

    Path("data.csv").write_text("T,h,e\n0.5,0.3,-0.340126334\n")
    compare = start(f"crosscheck compare data.csv --model spin-1/2 --scheduler {address}")
    assert compare.wait(120) == 0, compare.output()


def test_a_scheduler_that_does_not_answer_gets_one_line(start):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        process = start(f"{THERMO} --scheduler tcp://127.0.0.1:{silent.getsockname()[1]}")
        assert_one_line(process, 2, "no Dask scheduler answers")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match=r"qtm-suite\[cluster\]"), open_executor(1, "unused"):
        pass


def test_workers_have_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "4")
    with open_executor(2, None) as executor:
        libraries = executor.submit(blas_libraries).result()
    assert libraries and all(library["num_threads"] == 1 for library in libraries)


def blas_libraries():
    return threadpool_info()


def test_a_killed_worker_loses_nothing_and_a_fatal_item_fails_alone(tmp_path):
    die = "__import__('os')._exit(1)"
    marker = f"__import__('pathlib').Path({str(tmp_path / 'died')!r})"
    once = f"7 if {marker}.exists() else {marker}.touch() or {die}"
    with open_executor(2, None) as executor:
        outcomes = dict(completed(evaluate, ["0", once, "1/0", die, "4", "5"], executor))
    assert [outcomes[k] for k in (0, 1, 4, 5)] == [0, 7, 4, 5]
    assert isinstance(outcomes[2], ZeroDivisionError) and isinstance(outcomes[3], BrokenExecutor)


def evaluate(expression):
    return eval(expression)


@pytest.mark.parametrize(
    "model", ["spin-1/2", crosscheck.model(grading=[1, -1])], ids=["nlie", "bae"]
)
def test_any_executor_gives_the_serial_result(model):
    T, h = [1.0, 3.0], [[0.0], [0.5]]
    with ThreadPoolExecutor(3) as threads:
        found = crosscheck.sweep(T, h, model, executor=threads)
    expected = crosscheck.sweep(T, h, model)
    assert np.all(
        abs(found.energy - expected.energy) <= found.errors.energy + expected.errors.energy
    )
