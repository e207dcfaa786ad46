"""Steady runs that stop, fail, resume, or start from another's result."""

import re

import h5py
import numpy as np
import pytest

from harness import Run
from test_steady import AT_REST, STEADY, load

NOZZLE = (STEADY, *AT_REST)


def flow(run):
    return load(run, "outlet", "mass_flow"), load(run, "wall", "force_x")


def saved_state(folder):
    with h5py.File(folder / "checkpoint.h5") as file:
        return file["state"][:]


def test_an_unconverged_run_says_so_and_keeps_its_best_state(finish, attempt):
    # No flow reaches this tolerance in so few iterations, and the last one is not the best.
    whole = finish("nozzle", *NOZZLE, "Scheme/Degree=1")
    residual = whole.table("history.csv")["residual"]
    last = 1 + np.flatnonzero(residual[1:] > np.minimum.accumulate(residual[1:]))[0]
    best = 1 + np.argmin(residual[1:last])

    run = attempt("nozzle", *NOZZLE, "Scheme/Degree=1", f"Time/Maximum iterations={last}")
    assert run.status == 3 and run.stderr.count("rdmood: ") == 1
    assert f"did not converge in {last} iterations" in run.stderr
    assert f"of iteration {best}," in run.stderr
    x, y = map(float, re.search(r"largest at \((\S+), (\S+)\)", run.stderr).groups())
    assert -1 <= x <= 1 and 0 <= y <= 0.1
    assert run.summary["status"] == "failed" and "did not converge" in run.summary["message"]
    assert run.summary["residual"] == residual[best]
    assert run.summary["totals"]["final"]["mass"] == run.table("history.csv")["mass"][best]

    more = Run("nozzle", run.folder, *NOZZLE, "Scheme/Degree=1", flags=["--resume"])
    assert more.summary["status"] == "finished"
    assert flow(more) == pytest.approx(flow(whole), rel=1e-6)


@pytest.mark.parametrize("ranks", [1, 2])
def test_stops_in_every_stage_and_resumes(finish, tmp_path, ranks):
    settings = (*NOZZLE, "Scheme/Degree=3", "Output/Interval=10")
    whole = finish("nozzle", *settings)
    degrees = whole.table("history.csv")["degree"]
    assert set(degrees) == {1, 2, 3}

    folder = tmp_path / "parts"
    run = Run("nozzle", folder, *settings, "Time/Wall time limit=1e-9", ranks=ranks)
    assert run.status == 0 and run.summary["status"] == "stopped" and run.summary["steps"] == 1
    for degree in (2, 3):
        limit = f"Time/Maximum iterations={np.argmax(degrees == degree) + 1}"
        assert Run("nozzle", folder, *settings, limit, flags=["--resume"]).status == 3
    run = Run("nozzle", folder, *settings, flags=["--resume"], ranks=ranks)
    assert run.summary["status"] == "finished" and "at iteration" in run.stdout
    assert flow(run) == pytest.approx(flow(whole), rel=1e-6)
    history = run.table("history.csv")
    assert (history["time"] == np.arange(run.summary["steps"] + 1)).all()
    assert run.summary["steps"] < whole.summary["steps"] + 10

    again = Run("nozzle", folder, *settings, flags=["--resume"])
    assert again.summary["status"] == "finished" and again.summary["steps"] == run.summary["steps"]


@pytest.mark.parametrize("degree, ranks", [(1, 1), (2, 1), (3, 2)])
def test_starts_from_another_result(finish, degree, ranks):
    first = finish("nozzle", *NOZZLE)
    settings = (*NOZZLE, "Definitions=back = 0.73", f"Scheme/Degree={degree}")
    cold = finish("nozzle", *settings)
    warm = finish("nozzle", *settings, f"Initial state/Start from={first.folder}", ranks=ranks)
    assert flow(warm) == pytest.approx(flow(cold), rel=1e-6)
    assert warm.summary["steps"] < cold.summary["steps"]


def test_marching_from_a_result_keeps_it(finish):
    steady = finish("bump")
    start = f"Initial state/Start from={steady.folder / 'checkpoint.h5'}"
    marched = finish("bump", "Time/Mode=unsteady", "Time/Final time=0.5", start)
    assert abs(saved_state(marched.folder) - saved_state(steady.folder)).max() < 2e-3
    assert marched.summary["error"]["entropy"]["l1"] < 2 * steady.summary["error"]["entropy"]["l1"]


def test_a_run_can_start_from_its_own_folder(finish):
    run = finish("bump")
    again = Run("bump", run.folder, f"Initial state/Start from={run.folder}")
    assert again.summary["status"] == "finished" and again.summary["steps"] == 0
    assert (run.folder / "previous-1" / "checkpoint.h5").exists()


def test_bad_starts_are_refused(finish, refuse, tmp_path):
    def start(path, *words):
        refuse("bump", f"Initial state/Start from={path}", words=["Start from", *words])

    start(tmp_path / "nowhere", "there is no")
    start(tmp_path, "there is no", "checkpoint.h5")
    other = finish("nozzle", *NOZZLE)
    start(other.folder, "another mesh")
    (tmp_path / "cut.h5").write_bytes((other.folder / "checkpoint.h5").read_bytes()[:9000])
    start(tmp_path / "cut.h5", "damaged")
    refuse("bump", f"Initial state/Start from={other.folder}", flags=["--convergence", "2"],
           words=["Start from", "another domain"])


def test_a_mode_does_not_resume_the_other(finish):
    for first, second in ((NOZZLE, ["Time/Final time=1e3"]), (["Time/Final time=0.01"], NOZZLE)):
        folder = finish("nozzle", *first).folder
        before = saved_state(folder)
        run = Run("nozzle", folder, *second, flags=["--resume"])
        assert run.status == 2 and "Start from" in run.stderr
        assert (saved_state(folder) == before).all()


def test_what_cannot_be_steady_is_refused(refuse):
    refuse("bump", "Boundary conditions/outlet/Pressure=1 + 0.01 * t", words=["outlet", "steady"])
    refuse("sod", STEADY, words=["Type", "steady"])
    refuse("vortex", STEADY, "Exact solution/Type=none", words=["Mode", "open boundary"])
    refuse("bump", "Time/Tolerance=0", words=["Tolerance"])
    refuse("bump", "Exact solution/Entropy=1 / 0", words=["Entropy"])


def test_the_memory_estimate(finish, attempt):
    settings = ("Mesh/Refinements=2", "Time/Tolerance=1e-6")
    check = attempt("bump", *settings, flags=["--check"])
    assert check.status == 0 and not check.folder.exists()
    estimate = 1e6 * float(re.search(r"about (\S+) MB", check.stdout).group(1))
    small, large = finish("bump").summary, finish("bump", *settings).summary
    used = large["peak_memory_bytes"] - small["peak_memory_bytes"]
    print(estimate, used, used / (large["points"] - small["points"]))
    assert 0.7 * estimate < used < 1.2 * estimate
    assert used < 12e3 * (large["points"] - small["points"])
