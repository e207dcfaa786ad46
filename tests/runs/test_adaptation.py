"""Unsteady flows on meshes that adapt, and what every adaptive run offers."""

import re
import resource
import sys

import h5py
import numpy as np
import pytest

from cases import probes, state, until, wall, write
from harness import LONG, ROOT, Run, assert_conserved, sized
from test_cad_meshes import layered_ellipse, still_case

sys.path.insert(0, str(ROOT / "scripts" / "python"))
from results import Results, read_snapshot  # noqa: E402

long = pytest.mark.skipif(not LONG, reason="a long test")


def levels(count, points=None):
    return [f"Adaptation/Levels={count}", f"Adaptation/Maximum points={points}"][:1 + bool(points)]


def blast(folder):
    """It meets a wall, and crosses a periodic side."""
    inside = "(x - 0.3)^2 + (y - 0.25)^2 < 0.02"
    return write(folder, Mesh={"Cells": "6, 6", "Periodic": "x"}, Adaptation={"Levels": 2},
                 Initial_state=state(1, f"if({inside}, 10, 1)"), Time=until(0.15),
                 Boundary_conditions={"walls": wall("top", "bottom")},
                 Output={"Interval": 0.05, "CSV": "true", **probes(floor="0.3, -0.004")})


def centres(snapshot):
    return (values[snapshot.cells].mean(axis=1) for values in (snapshot.x, snapshot.y))


@pytest.mark.parametrize("case", ["sod", "leblanc"]
                         + LONG * ["blast_waves", "spherical_blast_1d", "shu_osher", "vacuum",
                                   "water_tube"])
@pytest.mark.parametrize("degree", [1, 2, 3] if LONG else [2])
def test_the_finest_levels_error_on_fewer_points(attempt, request, case, degree):
    """Sod's jump lies right on a vertex of every mesh."""
    if (case, degree) == ("spherical_blast_1d", 1):
        request.applymarker(pytest.mark.xfail(reason="the smooth errors add up to 1.7 times"))
    fixed = attempt(case, "Mesh/Cells=800", f"Scheme/Degree={degree}")
    adapted = attempt(case, "Mesh/Cells=50", f"Scheme/Degree={degree}", *levels(4))
    points = adapted.table("adaptation.csv")["points"]
    print(adapted.error / fixed.error, points.mean() / fixed.summary["points"])
    assert adapted.error < 1.3 * fixed.error
    assert points.mean() < 0.5 * fixed.summary["points"]


def test_fine_cells_follow_a_shock_and_vanish_behind_it(finish, tmp_path):
    behind = "x < 0.2"
    run = finish(write(tmp_path, Mesh={"Cells": "24, 2", "Upper corner": "3, 0.25"},
                       Adaptation={"Levels": 3}, Time=until(1),
                       Initial_state=state(f"if({behind}, 56 / 15, 1.4)", f"if({behind}, 4.5, 1)",
                                           f"if({behind}, 1.25, 0)", 0),
                       Boundary_conditions={"ends": {"Type": "inflow", "Boundaries": "left, right"},
                                            "walls": wall("top", "bottom")}))
    snapshot = Results(run.folder).last_snapshot
    x, _ = centres(snapshot)
    refinement = snapshot.cell_data["refinement"]
    assert set(refinement[abs(x - 2.2) < 0.015]) == {3}
    assert set(refinement[x > 2.8]) == {0} and refinement[x < 1.2].max() < 3
    assert run.summary["adaptation_seconds"] < run.summary["loop_seconds"]
    assert run.summary["cells"] == run.table("adaptation.csv")["cells"][-1] == len(x)


def test_a_pulse_that_enters_gas_at_rest_is_caught(finish, tmp_path):
    pulse = "1 + 0.2 * exp(-((t - x - 0.3) / 0.02)^2)"
    case = write(tmp_path, Mesh={"Cells": 20}, Initial_state=state(1, 1, 1), Time=until(0.9),
                 Boundary_conditions={"left": {"Type": "inflow", "Density": pulse},
                                      "right": {"Type": "outflow", "Pressure": 1}},
                 Exact_solution={"Density": pulse})
    assert finish(case, *levels(4)).error < 1.5 * finish(case, "Mesh/Refinements=4").error


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_resumed_run_equals_an_unbroken_one(finish, tmp_path, ranks):
    case = blast(tmp_path)
    whole = finish(case, ranks=ranks)
    assert_conserved(whole)
    folder = tmp_path / "parts"
    for time in (0.07, 0.15):
        parts = Run(case, folder, f"Time/Final time={time}", ranks=ranks, flags=["--resume"])
        assert parts.status == 0, parts.stderr
    for name in ("solution.csv", "history.csv", "adaptation.csv", "probes.csv", "walls.csv"):
        assert (folder / name).read_bytes() == (whole.folder / name).read_bytes(), name

    # On other ranks, and with no more adaptation.
    kept = Run(case, folder, "Time/Final time=0.17", *levels(0), ranks=3 - ranks // 2 * 2,
               flags=["--resume"])
    assert kept.summary["cells"] == whole.summary["cells"], kept.stderr
    assert_conserved(kept)
    other = Run(case, folder, "Time/Final time=0.2", "Mesh/Cells=5, 6", flags=["--resume"])
    assert other.status == 2 and "another mesh" in other.stderr


def test_the_budget_holds_and_is_recorded(finish, tmp_path):
    case = blast(tmp_path)
    points = finish(case, *levels(5, 1500)).table("adaptation.csv")["points"]
    assert 1200 < points.mean() and points.max() <= 1500
    free = finish(case, "Time/Final time=0.01")
    recorded = re.search(r"Maximum points = (\d+)", (free.folder / "parameters.prm").read_text())
    assert int(recorded[1]) == free.summary["maximum_points"] > 1e4


def test_only_the_region_is_refined(finish, tmp_path):
    snapshot = Results(finish(blast(tmp_path), "Adaptation/Region=y > 0.5").folder).last_snapshot
    _, y = centres(snapshot)
    refinement = snapshot.cell_data["refinement"]
    assert refinement[y > 0.5].max() == 2 and refinement[y < 1 / 3].max() == 0


def test_bad_input_is_refused(refuse, tmp_path):
    case = blast(tmp_path)
    refuse(case, *levels(16), words=["Adaptation/Levels", "15"])
    refuse("sod_3d", *levels(13), words=["Adaptation/Levels", "12"])
    refuse(case, *levels(2, 155), words=["Maximum points", "the first mesh already has 156 points"])
    refuse(case, "Adaptation/Region=q > 1", words=["Adaptation/Region", "q"])


def test_check_refines_the_start_and_writes_nothing(attempt, tmp_path):
    run = attempt(blast(tmp_path), flags=["--check"])
    assert run.status == 0 and "up to 2 level(s)" in run.stdout and not run.folder.exists()
    assert int(re.search(r"(\d+) triangles", run.stdout)[1]) > 72


def test_convergence_adds_levels(attempt):
    run = attempt("vortex", "Mesh/Cells=12, 12", "Scheme/Degree=2", *levels(1),
                  flags=["--convergence", "2"])
    table = run.table("convergence.csv")
    assert table["order_l1"][1] > 2.7 and table["cells"][1] < 0.6 * 16 * 288


def test_a_start_from_an_adapted_result_is_refined_to_it(finish, tmp_path):
    case = blast(tmp_path)
    first = finish(case, "Time/Final time=0.05")
    second = finish(case, f"Initial state/Start from={first.folder}", "Time/Final time=0.1")
    whole = finish(case)
    for name in ("mass", "energy"):
        assert second.summary["totals"]["final"][name] == pytest.approx(
            whole.summary["totals"]["final"][name], rel=1e-3)
    assert second.table("probes.csv")["pressure"][-1] == pytest.approx(
        whole.table("probes.csv")["pressure"][-1], rel=0.02)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("case, shape", [("sod_2d", "disc"), ("sod_3d", "ball")])
def test_the_saved_mesh_serves_another_run(finish, tmp_path, case, shape, ranks):
    if shape == "ball" and ranks > 1 and not LONG:
        pytest.skip("a long test")
    settings = ["Initial state/Density=1", "Time/Final time=1e-3", "Exact solution/Type=none",
                "Scheme/Degree=1"]
    adapted = finish(case, sized(tmp_path, shape, 0.5), *settings, *levels(1),
                     "Adaptation/Save mesh=true", ranks=ranks)
    again = finish(case, f"Mesh/File={adapted.folder}/adapted_mesh.msh", *settings)
    for name in ("cells", "points"):
        assert again.summary[name] == adapted.summary[name]
    assert again.summary["totals"]["initial"]["mass"] == pytest.approx(
        adapted.summary["totals"]["initial"]["mass"], rel=2e-4)
    assert re.findall("boundary '.*", again.stdout) == re.findall("boundary '.*", adapted.stdout)


@pytest.mark.parametrize("dim", [2, 3] if LONG else [2])
def test_thin_curved_layers_are_refined_without_a_fold(finish, tmp_path, dim):
    """In 3D they cross periodic sides."""
    span = "Extrude {0, 0, 1} {Surface{1}; Layers{3}; Recombine;}\n" * (dim == 3)
    case = still_case(tmp_path, dim, layered_ellipse(1e-4) + span, Periodic="z" * (dim == 3))
    run = finish(case, "Initial state/Density=if(y + 0.1 * x < 0.4, 2, 1)", "Time/Final time=1e-5",
                 "Scheme/Degree=1", *levels(5 - dim))
    assert run.summary["warnings"] == []
    assert Results(run.folder).last_snapshot.cell_data["refinement"].max() == 5 - dim
    assert_conserved(run)


@long
def test_a_run_that_would_outgrow_the_memory_stops_refining(attempt, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))
    run = attempt(blast(tmp_path), *levels(12, 10**9), "Time/Final time=1e-4", preexec_fn=limit)
    assert run.status == 0, run.stderr
    assert "the memory is full" in run.summary["warnings"][-1]


def on_grid(run, nx, ny):
    """The mean density in boxes."""
    snapshot = Results(run.folder).last_snapshot
    x, y, corners = snapshot.x, snapshot.y, snapshot.triangles
    a, b, c = corners.T
    areas = abs((x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]))
    sums = [np.histogram2d(x[corners].mean(axis=1), y[corners].mean(axis=1), (nx, ny),
                           [(0, 3), (0, 1)], weights=weights)[0]
            for weights in (areas * snapshot.density[corners].mean(axis=1), areas)]
    return sums[0] / sums[1]


@long
def test_double_mach_on_a_fifth_of_the_points(finish):
    adapted = finish("double_mach_adaptive")
    fine, coarser = (finish("double_mach", f"Mesh/Refinements={n}") for n in (3, 2))
    assert adapted.table("adaptation.csv")["points"].max() < fine.summary["points"] / 5
    differences = [abs(on_grid(run, 108, 36) - on_grid(fine, 108, 36)).mean()
                   for run in (adapted, coarser)]
    print(differences, adapted.table("adaptation.csv")["points"].max())
    assert differences[0] < differences[1]


@long
@pytest.mark.mpi
def test_eight_ranks_share_the_work(finish):
    """A demoted cell costs about 3.5 others."""
    run = finish("double_mach_adaptive", "Time/Final time=0.1", "Output/Interval=0.02", ranks=8)
    for number in range(1, 6):
        flags = [read_snapshot(file).mood_level
                 for file in run.folder.glob(f"solution-{number:04}.*.vtu")]
        loads = np.array([len(own) + 2.5 * (own < 2).sum() for own in flags])
        print(loads.max() / loads.mean())
        assert len(loads) == 8 and loads.max() < 1.2 * loads.mean()
    with h5py.File(run.folder / "checkpoint.h5") as file:
        assert len(file["demotions"]) == len(file["state"])
