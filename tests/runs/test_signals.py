"""Signals from shells and batch systems, in the set-up and in the loop."""

import contextlib
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import ENVIRONMENT, command

CASE = Path(__file__).resolve().parent / "data" / "restart.prm"
ENDLESS = ["Time/Final time=1e4", "Output/Interval=0", "Output/Checkpoint interval=0"]


@contextlib.contextmanager
def running(folder, *settings, ranks=1, ignored=None):
    def reset_signals():
        for number in (signal.SIGHUP, signal.SIGUSR2, signal.SIGALRM, signal.SIGXCPU):
            signal.signal(number, signal.SIG_IGN if number == ignored else signal.SIG_DFL)

    with subprocess.Popen(command(CASE, folder, *ENDLESS, *settings, ranks=ranks), text=True,
                          env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          preexec_fn=reset_signals) as process:
        try:
            yield process
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()


def wait_for(path, process):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)


def assert_stopped_and_saved(process, folder):
    assert process.wait(120) == 0, process.stderr.read()
    assert json.loads((folder / "summary.json").read_text())["status"] == "stopped"
    assert (folder / "checkpoint.h5").exists()


@pytest.mark.parametrize("name, ranks", [("SIGHUP", 1), ("SIGUSR2", 1), ("SIGALRM", 1),
                                         ("SIGVTALRM", 1), ("SIGUSR2", 2), ("SIGALRM", 2)])
def test_signal_saves_and_stops(tmp_path, name, ranks):
    with running(tmp_path, ranks=ranks) as process:
        wait_for(tmp_path / "solution.pvd", process)
        process.send_signal(signal.Signals[name])
        assert_stopped_and_saved(process, tmp_path)


def test_a_soft_limit_on_processor_time_saves_and_stops(tmp_path):
    with running(tmp_path) as process:
        wait_for(tmp_path / "solution.pvd", process)
        hard = resource.getrlimit(resource.RLIMIT_CPU)[1]
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (1, hard))
        assert_stopped_and_saved(process, tmp_path)


def test_nohup_holds_from_the_first_moment(tmp_path):
    history = tmp_path / "history.csv"
    with running(tmp_path, ignored=signal.SIGHUP) as process:
        while not history.exists() or history.stat().st_size < 100_000:
            assert process.poll() is None
            process.send_signal(signal.SIGHUP)
            time.sleep(0.002)
        process.terminate()
        assert_stopped_and_saved(process, tmp_path)


def test_ctrl_c_on_a_pipeline_saves_and_stops(tmp_path):
    with running(tmp_path) as process:
        wait_for(tmp_path / "solution.pvd", process)
        process.stdout.close()
        process.send_signal(signal.SIGINT)
        assert_stopped_and_saved(process, tmp_path)


def test_a_second_ctrl_c_ends_a_run_that_hangs(tmp_path):
    with running(tmp_path) as process:
        wait_for(tmp_path / "solution.pvd", process)
        os.mkfifo(tmp_path / "checkpoint.h5.partial")
        process.send_signal(signal.SIGINT)
        time.sleep(0.5)
        assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == -signal.SIGINT


@pytest.mark.parametrize("name, ranks", [("SIGTERM", 1), ("SIGINT", 1), ("SIGUSR1", 2)])
def test_gmsh_does_not_delay_a_signal(tmp_path, name, ranks):
    script, mark = tmp_path / "slow.geo", tmp_path / "started"
    script.write_text(f'Printf("now") > "{mark}";\nSleep 100;\n')
    with running(tmp_path / "out", f"Mesh/File={script}", ranks=ranks) as process:
        wait_for(mark, process)
        process.send_signal(signal.Signals[name])
        status = process.wait(10)
        assert status == (-signal.Signals[name] if ranks == 1 else 128 + signal.Signals[name])
        assert "A signal ended the set-up" in process.stderr.read()
    assert not (tmp_path / "out").exists()
