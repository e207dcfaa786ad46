"""What schedulers, launchers and shared machines do to a run."""

import contextlib
import fcntl
import os
import platform
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cases import STEADY, state, until, wall, write
from harness import ENVIRONMENT, EXECUTABLE, LONG, Run, command
from test_restart import CASE, ENDLESS, RESUME, assert_same, files, run, running, wait_for

PARTITIONERS = {"METIS": ["Mesh/Cells=24, 12"], "p4est": ["Mesh/Cells=6, 3", "Mesh/Refinements=2"]}


def ranks_of(process, ranks):
    if ranks == 1:
        return [process.pid]
    with contextlib.suppress(OSError):
        return [int(word) for task in Path(f"/proc/{process.pid}/task").iterdir()
                for word in (task / "children").read_text().split()]
    return []


@pytest.mark.parametrize("ranks, partitioner, seed", [
    (ranks, partitioner, seed) for seed in range(20 if LONG else 1) for ranks in (1, 2, 3)
    for partitioner in PARTITIONERS if LONG or (ranks == 3) == (partitioner == "p4est")])
def test_pairs_of_sigterms(tmp_path, ranks, partitioner, seed):
    generator = random.Random(f"{ranks} {partitioner} {seed}")
    mesh, folder = PARTITIONERS[partitioner], tmp_path / "out"
    with running(folder, *ENDLESS, *mesh, "Output/Interval=0.05", ranks=ranks) as process:
        if seed % 3 == 2:
            wait_for(lambda: len(ranks_of(process, ranks)) == ranks, process)
            time.sleep(generator.uniform(0, 1.5))
        else:
            wait_for((folder / "solution.pvd").exists, process)
            time.sleep(generator.uniform(0, 0.1))
        targets = ranks_of(process, ranks)
        for pause in (10**generator.uniform(-4, -1), 0):
            for target in generator.sample(targets,
                                           generator.randint(1, ranks)) if seed % 2 else targets:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(target, signal.SIGTERM)
            time.sleep(pause)
        log = process.communicate(timeout=120)[0]

    assert "Backtrace" not in log and "Process received signal" not in log
    history = folder / "history.csv"
    if history.exists() and len(history.read_text().splitlines()) > 2:
        assert process.returncode == 0, log
        assert "Resuming" in run(folder, *ENDLESS, *mesh, "Time/Wall time limit=1e-9",
                                 status="stopped").stdout
    else:
        assert seed % 3 == 2 and process.returncode != 0


@pytest.mark.parametrize("ranks", [2])
def test_two_sigterms_to_mpirun(tmp_path, ranks):
    with running(tmp_path, *ENDLESS, ranks=ranks) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        pids = ranks_of(process, ranks)
        for _ in range(2):
            process.terminate()
            time.sleep(0.02)
    while any(os.path.exists(f"/proc/{pid}/exe") for pid in pids):
        time.sleep(0.05)
    assert (tmp_path / "checkpoint.h5").exists()


def test_a_deleted_log_costs_no_checkpoint(tmp_path):
    with running(tmp_path, *ENDLESS) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        (tmp_path / "history.csv").unlink()
    assert process.returncode == 0 and (tmp_path / "checkpoint.h5").exists()


def test_a_lock_on_the_file_alone_keeps_a_run_out(tmp_path):
    """That is all that a network file system shows of a run on another machine."""
    with running(tmp_path, *ENDLESS) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        with open(tmp_path / ".rdmood.lock", "r+") as lock, pytest.raises(OSError):
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    before = files(tmp_path)
    with open(tmp_path / ".rdmood.lock", "w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        print("process 7 on node12", end="", file=lock, flush=True)
        second = Run(CASE, tmp_path, flags=RESUME)
    assert second.status == 2 and "Another run (process 7 on node12)" in second.stderr
    assert before.items() <= files(tmp_path).items()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_whose_folder_is_replaced_ends(tmp_path, ranks):
    folder = tmp_path / "out"
    with running(folder, *ENDLESS, ranks=ranks) as process:
        wait_for((folder / "solution.pvd").exists, process)
        for rank in ranks_of(process, ranks):
            os.kill(rank, signal.SIGSTOP)
        shutil.rmtree(folder)
        second = files(run(folder).folder)
        for rank in ranks_of(process, ranks):
            os.kill(rank, signal.SIGCONT)
        log = process.communicate(timeout=60)[0]
    assert process.returncode == 3 and log.count("taken by another run") == 1
    assert files(folder) == second


def test_a_lock_file_that_is_tidied_away_comes_back(tmp_path):
    with running(tmp_path, *ENDLESS) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        (tmp_path / ".rdmood.lock").unlink()
        wait_for((tmp_path / ".rdmood.lock").exists, process)
    assert process.returncode == 0 and (tmp_path / "checkpoint.h5").exists()


@pytest.mark.parametrize("ranks, name", [(1, "solution-0001.vtu"), (2, "solution-0001.1.vtu")])
def test_a_snapshot_that_a_power_cut_emptied_is_named(tmp_path, ranks, name):
    run(tmp_path, "Time/Final time=0.17", ranks=ranks)
    os.truncate(tmp_path / name, 0)
    warning, = run(tmp_path).summary["warnings"]
    assert name in warning


def test_resuming_names_the_keys_that_it_ignores(tmp_path):
    def warnings(*settings):
        return Run(case, tmp_path / "out", *settings, flags=RESUME).summary["warnings"]

    case = write(tmp_path, Definitions="a = 2; b = a + 1; c = 1", Mesh={"Cells": 4},
                 Time=until(0.1),
                 Initial_state=state("b", 1), Boundary_conditions={"walls": wall()})
    assert warnings() == warnings("Definitions=a=2; b=a+1; c=5") == []
    for _ in range(2):
        warning, = warnings("Initial state/Pressure=2", "Definitions=a = 3; b = a + 1")
        assert "of Initial state/Pressure, a in Definitions." in warning


def bytes_written(arguments):
    """The shell's count takes in that of its child."""
    printed = subprocess.run(["sh", "-c", '"$@" > /dev/null && cat /proc/$$/io', "-", *arguments],
                             env=ENVIRONMENT, check=True, capture_output=True, text=True).stdout
    return int(printed.split("wchar:")[1].split()[0])


@pytest.mark.parametrize("cells, saves", [("2", False), ("1, 1, 1", False), ("2", True)])
def test_writing_grows_with_the_frames(tmp_path, cells, saves):
    case = write(tmp_path, Mesh={"Cells": cells}, Scheme={"Degree": 1}, Initial_state=state(1, 1),
                 Boundary_conditions={"walls": wall()},
                 Output={"Interval": "1/3000", "Checkpoint interval": "1/3000" if saves else 0})
    counts = [1000, 10000] if LONG else [40, 400]
    few, many = (bytes_written(command(case, tmp_path / str(n), f"Time/Final time={n}/3000"))
                 for n in counts)
    assert many <= 12 * few
    for name in ["solution.pvd", "walls.pvd"][:1 + cells.count(",") // 2]:
        assert len(ElementTree.parse(tmp_path / str(counts[1]) / name).findall(".//DataSet")) \
            == counts[1] + 1


def test_a_long_series_resumes_bit_for_bit(tmp_path):
    often = "Output/Interval=0.01/3"
    run(tmp_path / "parts", often, "Time/Final time=0.171")
    assert_same(run(tmp_path / "parts", often).folder, run(tmp_path / "whole", often).folder)


def test_a_residual_that_is_not_finite_is_the_flows_fault(attempt, tmp_path):
    case = write(tmp_path, Mesh={"Cells": 10}, Initial_state=state(1e-100, 1e-100), Time=STEADY,
                 Boundary_conditions={"all": {"Type": "inflow", **state(1e100, 1e100, 1)}})
    result = attempt(case)
    assert result.status == 3 and "flow's steady residual is not finite at" in result.stderr
    assert result.summary["status"] == "failed"


def test_petsc_has_no_say(tmp_path, monkeypatch):
    options = "-fp_trap -log_view -info"
    (tmp_path / ".petscrc").write_text(options.replace(" ", "\n"))
    monkeypatch.setitem(ENVIRONMENT, "HOME", str(tmp_path))
    monkeypatch.setitem(ENVIRONMENT, "PETSC_OPTIONS", options)
    result = Run("sod", tmp_path / "out", cwd=tmp_path)
    assert result.status == 0 and "petsc" not in (result.stdout + result.stderr).lower().replace(
        str(tmp_path).lower(), "")


def under_srun(tasks):
    return {"SLURM_JOB_ID": "7", "SLURM_JOBID": "7", "SLURM_NODELIST": "a", "SLURM_STEP_ID": "0",
            "SLURM_STEPID": "0", "SLURM_PROCID": "0", "SLURM_NTASKS": tasks,
            "SLURM_STEP_NUM_TASKS": tasks}


@pytest.mark.parametrize("variables, launcher", [
    (under_srun("2"), "srun"), ({"PMI_RANK": "1", "PMI_SIZE": "2"}, "MPICH"), (under_srun("1"),
                                                                               None)])
def test_a_launcher_that_does_not_match(attempt, monkeypatch, variables, launcher):
    for name, value in variables.items():
        monkeypatch.setitem(ENVIRONMENT, name, value)
    assert attempt("sod", flags=["--version"]).stdout.startswith("rdmood")
    result = attempt("sod")
    if launcher:
        assert result.status == 2 and f"{launcher} " in result.stderr.split("started 2")[0]
        assert "--mpi=pmix" in result.stderr and not result.folder.exists()
    else:
        assert result.status == 0, result.stderr


@pytest.mark.skipif(not LONG or platform.machine() != "x86_64", reason="needs qemu-user")
def test_a_processor_that_is_too_old():
    process = subprocess.run(["qemu-x86_64", "-cpu", "Nehalem", EXECUTABLE, "--version"],
                             env=ENVIRONMENT, capture_output=True, text=True)
    assert process.returncode == 2 and "RDMOOD_PORTABLE" in process.stderr
