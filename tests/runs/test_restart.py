"""Stopping and resuming: the results equal an unbroken run's, and nothing good is lost."""

import contextlib
import json
import os
import resource
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

import numpy as np
import pytest

from harness import ENVIRONMENT, Run, command

DATA = Path(__file__).resolve().parent / "data"
CASE = DATA / "restart.prm"
RESUME = ["--resume"]
ONE_STEP = "Time/Wall time limit=1e-9"
ENDLESS = ["Time/Final time=1e4", "Output/Interval=0", "Output/Checkpoint interval=0"]


def run(folder, *settings, status="finished", flags=RESUME, **options):
    result = Run(CASE, folder, *settings, flags=flags, **options)
    assert result.status == 0, result.stderr
    assert result.summary["status"] == status
    return result


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def results(folder):
    """All that a run writes, less what holds timings or the folder's name."""
    found = {name: content for name, content in files(folder).items()
             if not name.startswith(("checkpoint", "parameters"))}
    found["summary.json"] = {key: value for key, value in json.loads(found["summary.json"]).items()
                             if not key.endswith(("_seconds", "_bytes"))}
    return found


def assert_same(folder, reference):
    ours, theirs = results(folder), results(reference)
    assert sorted(ours) == sorted(theirs)
    assert [name for name in ours if ours[name] != theirs[name]] == []


@contextlib.contextmanager
def running(folder, *settings, ranks=1):
    process = subprocess.Popen(command(CASE, folder, *settings, ranks=ranks, flags=RESUME),
                               env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                               text=True)
    with process:
        try:
            yield process
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run(tmp_path_factory.mktemp("unbroken"), flags=())


@pytest.fixture(scope="module")
def half_run(tmp_path_factory):
    return run(tmp_path_factory.mktemp("half"), "Time/Final time=0.17")


@pytest.fixture
def half(half_run, tmp_path):
    """The folder of a run that ended between two output times, with two checkpoints."""
    return shutil.copytree(half_run.folder, tmp_path / "half")


def test_without_a_checkpoint_it_starts_afresh_and_says_so(half_run):
    assert "no checkpoint" in half_run.stdout and "starting afresh" in half_run.stdout


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("preset", ["tuned", "paper"])
def test_bit_for_bit(tmp_path, preset, ranks):
    scheme = f"Scheme/Preset={preset}"
    whole = run(tmp_path / "whole", scheme, ranks=ranks)
    assert whole.summary["level_share"]["galerkin"] < 1
    run(tmp_path / "parts", scheme, "Time/Final time=0.17", ranks=ranks)
    assert "Resuming" in run(tmp_path / "parts", scheme, ranks=ranks).stdout
    assert_same(tmp_path / "parts", whole.folder)


def test_resumed_at_output_times_and_after_the_end(unbroken, tmp_path):
    run(tmp_path, "Time/Final time=0.1")
    assert "at t = 0.1." in run(tmp_path).stdout
    assert_same(tmp_path, unbroken.folder)
    assert "at t = 0.3." in run(tmp_path).stdout
    assert_same(tmp_path, unbroken.folder)


def test_another_rank_count(unbroken, half):
    run(half, "Time/Final time=0.2", ranks=3)
    resumed = run(half)
    np.testing.assert_allclose(resumed.table().tolist(), unbroken.table().tolist(), atol=1e-9)
    np.testing.assert_allclose(resumed.table("history.csv")["time"],
                               unbroken.table("history.csv")["time"], atol=1e-9)


def test_a_job_that_repeats_one_command_gets_to_the_end(tmp_path):
    short = "Time/Final time=0.04"
    whole = run(tmp_path / "whole", short)
    states = []
    while "finished" not in states and len(states) < whole.summary["steps"]:
        job = Run(CASE, tmp_path / "jobs", short, ONE_STEP, flags=RESUME)
        assert job.status == 0, job.stderr
        states.append(job.summary["status"])
    assert states[0] == "stopped" and states[-1] == "finished"
    assert_same(tmp_path / "jobs", whole.folder)


@pytest.mark.parametrize("number, ranks", [(signal.SIGTERM, 1), (signal.SIGINT, 1),
                                           (signal.SIGUSR1, 2)])
def test_signal_saves_and_stops(tmp_path, number, ranks):
    folder = tmp_path / "stopped"
    with running(folder, *ENDLESS, ranks=ranks) as process:
        wait_for((folder / "solution.pvd").exists, process)
        process.send_signal(number)
        assert "Go on with --resume" in process.communicate(timeout=120)[0]
        assert process.returncode == 0
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["status"] == "stopped"

    later = [*ENDLESS, f"Time/Final time={summary['time'] + 0.2}"]
    assert f"at t = {summary['time']:g}." in run(folder, *later, ranks=ranks).stdout
    assert_same(folder, run(tmp_path / "whole", *later, ranks=ranks).folder)


def test_killed_while_writing_a_checkpoint(unbroken, half):
    # A pipe in the place of the partial file holds the run in the middle of its write.
    partial = half / "checkpoint.h5.partial"
    os.mkfifo(partial)
    before = {name: content for name, content in files(half).items() if "checkpoint" in name}
    pipe = os.open(partial, os.O_RDWR | os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(pipe, bytes(4096))
    with running(half) as process:
        wait_for(lambda: partial in open_files(process), process)
        process.kill()
    os.close(pipe)
    partial.unlink()
    partial.write_bytes(before["checkpoint.h5"][:1000])

    assert before.items() <= files(half).items()
    run(half)
    assert_same(half, unbroken.folder)


def open_files(process):
    with contextlib.suppress(FileNotFoundError):
        return [path.readlink() for path in Path(f"/proc/{process.pid}/fd").iterdir()]
    return []


def test_killed_between_the_two_renames(unbroken, half):
    (half / "checkpoint.h5").rename(half / "checkpoint.h5.partial")
    assert "checkpoint.previous.h5" in run(half).stdout
    assert_same(half, unbroken.folder)


@pytest.mark.parametrize("damage, cause", [
    (lambda content: content[:len(content) // 2], "cut short"),
    (lambda content: b"", "cut short"),
    (lambda content: content[:-99] + bytes([content[-99] ^ 1]) + content[-98:], "checksum")])
def test_damaged_checkpoint_falls_back_on_the_previous(unbroken, half, damage, cause):
    damaged = damage((half / "checkpoint.h5").read_bytes())
    (half / "checkpoint.h5").write_bytes(damaged)
    log = run(half).stdout
    assert cause in log and "checkpoint.previous.h5" in log
    assert (half / "checkpoint.damaged.h5").read_bytes() == damaged
    assert_same(half, unbroken.folder)


def assert_refused(folder, *settings, words, ranks=1):
    before = files(folder)
    result = Run(CASE, folder, *settings, flags=RESUME, ranks=ranks)
    assert result.status == 2 and result.stderr.count("rdmood: ") == 1, result.stderr
    assert words in result.stderr
    assert files(folder) == before


def test_no_whole_checkpoint(half):
    for path in half.glob("checkpoint*"):
        os.truncate(path, 2000)
    assert_refused(half, words="no whole checkpoint", ranks=2)


def test_newer_format(half):
    path = half / "checkpoint.h5"
    path.write_bytes(path.read_bytes().replace(b"version 1", b"version 2", 1))
    assert_refused(half, words="format version 2")


@pytest.mark.parametrize("setting, words, ranks", [
    ("Mesh/Cells=5, 3", "another mesh", 2),
    ("Mesh/Upper corner=1, 0.6", "another mesh", 1),
    ("Scheme/Degree=3", "degree 2", 2),
    ("Gas/Gamma=1.3", "Gamma = 1.4", 1),
    ("Time/Final time=0.01", "lies before the checkpoint", 1)])
def test_another_case_is_refused(half, setting, words, ranks):
    assert_refused(half, setting, words=words, ranks=ranks)


def assert_failed_to_write(result, name):
    assert result.status == 3 and result.stderr.count("rdmood: ") == 1, result.stderr
    assert f"Cannot write {result.folder / name}" in result.stderr


@pytest.mark.parametrize("name, ranks", [("checkpoint.h5", 1), ("checkpoint.h5", 2),
                                         ("solution.csv", 2)])
def test_full_disk(unbroken, half, name, ranks):
    (half / f"{name}.partial").symlink_to("/dev/full")
    result = Run(CASE, half, flags=RESUME, ranks=ranks)
    assert_failed_to_write(result, name)
    assert "No space left" in result.stderr and result.summary["status"] == "failed"
    resumed = run(half)
    assert "Resuming" in resumed.stdout and "damaged" not in resumed.stdout
    np.testing.assert_allclose(resumed.table().tolist(), unbroken.table().tolist(), atol=1e-9)
    assert len(resumed.table("history.csv")) == len(unbroken.table("history.csv"))


def test_disk_fills_up_in_a_log(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40000, 40000))

    longer = ["Time/Final time=10", "Output/Interval=0", "Output/Checkpoint interval=1"]
    result = Run(CASE, tmp_path / "full", *longer, preexec_fn=limit_files)
    assert_failed_to_write(result, "boundaries.csv")
    assert "File too large" in result.stderr
    assert "Resuming" in run(result.folder, *longer).stdout
    assert_same(result.folder, run(tmp_path / "whole", *longer).folder)


def test_one_rank_cannot_write_its_piece(tmp_path):
    with running(tmp_path, *ENDLESS, ranks=2) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        (tmp_path / "solution-0001.1.vtu.partial").symlink_to("/dev/full")
        process.send_signal(signal.SIGUSR1)
        log = process.communicate(timeout=120)[0]
        assert process.returncode == 3
    assert log.count("rdmood: Cannot write") == 1 and "solution-0001.1.vtu" in log
    assert (tmp_path / "checkpoint.h5").exists()


def test_lost_output_is_reported_and_logs_keep_whole_rows(unbroken, half):
    os.truncate(half / "history.csv", 500)
    (half / "solution-0000.vtu").unlink()
    resumed = run(half)
    assert "history.csv lacks rows" in resumed.stdout and "1 snapshot(s)" in resumed.stdout
    rows = [(folder / "history.csv").read_text().splitlines() for folder in (half, unbroken.folder)]
    assert set(rows[0]) < set(rows[1]) and rows[0][-1] == rows[1][-1]


def test_a_log_outlasts_a_part_of_the_run_without_it(half):
    line = ["Output/Lines/axis/Start=0, 0.2", "Output/Lines/axis/End=1, 0.2"]
    run(half, "Time/Final time=0.2", *line)
    run(half)
    times = run(half, "Time/Final time=0.4", *line).table("lines.csv")["time"]
    assert set(times) == {0.2, 0.4}


def test_a_new_run_keeps_earlier_results(half):
    before = files(half)
    (half / "notes.txt").write_text("mine")
    assert "previous-1" in run(half, "Time/Final time=0", flags=()).stdout
    assert "previous-2" in run(half, "Time/Final time=0", flags=()).stdout
    assert files(half / "previous-1") == before
    assert (half / "notes.txt").read_text() == "mine"


def test_a_folder_takes_one_run_at_a_time(tmp_path):
    with running(tmp_path, *ENDLESS) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        second = Run(CASE, tmp_path)
    assert second.status == 2 and "Another run" in second.stderr
    assert not (tmp_path / "previous-1").exists()


def test_header_is_as_documented(half):
    content = (half / "checkpoint.h5").read_bytes()
    header = f"rdmood checkpoint\nversion 1\nbytes {len(content)}\ncrc32 "
    assert content[:512] == f"{header}{zlib.crc32(content[512:])}\n".encode().ljust(512, b"\0")
    assert content[512:520] == b"\x89HDF\r\n\x1a\n"


def test_version_1_still_resumes(tmp_path):
    """The file holds the initial state of restart.prm with these settings. Never rewrite it."""
    state = ["Initial state/Density=1 + x^2 + 2 * y", "Initial state/Velocity=0.1; 0.2",
             "Initial state/Pressure=2 + x * y"]
    shutil.copy(DATA / "checkpoint_version_1.h5", tmp_path / "checkpoint.h5")
    resumed = run(tmp_path, "Time/Final time=0")
    assert "Resuming" in resumed.stdout
    expected = run(tmp_path / "fresh", "Time/Final time=0", *state)
    np.testing.assert_allclose(resumed.table().tolist(), expected.table().tolist(), atol=1e-12)
    assert run(tmp_path).summary["totals"]["initial"]["mass"] == pytest.approx(11 / 12)
