"""The default scheme finishes every hard case at every degree; a scheme that cannot says why."""

import numpy as np
import pytest

from harness import LONG, mesh_file

every_degree = pytest.mark.parametrize("degree", ["Scheme/Degree=1", "Scheme/Degree=2",
                                                  "Scheme/Degree=3"])


@every_degree
@pytest.mark.parametrize("case", ["toro_1", "toro_2", "toro_3", "toro_4", "toro_5", "leblanc",
                                  "vacuum"])
def test_shock_tubes_converge(finish, case, degree):
    coarse, fine = (finish(case, degree, f"Mesh/Refinements={times}") for times in (0, 2))
    assert fine.error < 0.6 * coarse.error


@every_degree
@pytest.mark.parametrize("case", ["sedov", "noh"])
def test_blast_and_implosion_converge(finish, case, degree):
    coarse, fine = (finish(case, degree, f"Mesh/Cells={n},{n}",
                           "Exact solution/Reference cells=400")
                    for n in ((25, 50) if LONG else (12, 24)))
    assert fine.error < 0.9 * coarse.error


@every_degree
def test_jet(finish, degree):
    flow = finish("jet", degree, "Output/CSV=true", *([] if LONG else ["Mesh/Cells=40,20"])).table()
    # The head advances where the jet's ram pressure balances the ambient gas's, and no faster.
    head = flow["x"][flow["density"] > 4].max()
    assert 0.5 < head < 0.8
    assert flow["velocity_x"][(flow["y"] == 0) & (flow["x"] < 0.3)] == pytest.approx(800, rel=0.02)


@every_degree
def test_four_quadrants(finish, degree):
    flow = finish("four_quadrants", degree, "Output/CSV=true",
                  *([] if LONG else ["Mesh/Cells=25,25"])).table()
    # Away from the interaction, the plane shocks are where their speeds put them.
    left = flow[np.isclose(flow["x"], 0.04)]
    assert left["y"][left["density"] < 0.33].max() == pytest.approx(0.8 - 0.8 * 0.422, abs=0.04)
    top = flow[np.isclose(flow["y"], 0.96)]
    assert top["x"][top["density"] < 1].max() == pytest.approx(0.8 - 0.8 * 0.663, abs=0.04)


@every_degree
@pytest.mark.parametrize("mach", [3, 20])
def test_bow_shock_has_no_carbuncle(finish, tmp_path, degree, mach):
    coarse = [] if LONG else [mesh_file("cylinder", tmp_path / "mesh.msh", 0.07),
                              f"Time/Final time=4 / {mach}"]
    run = finish(f"cylinder_mach_{mach}", degree, *coarse, "Output/Lines/axis/Start=-1.5, 0",
                 "Output/Lines/axis/End=-0.5, 0")
    # A carbuncle pushes the shock forward on the axis, and lowers the pressure at the nose.
    pitot = (1.2 * mach**2)**3.5 / ((7 * mach**2 - 1) / 6)**2.5
    nose = run.table("probes.csv")["pressure"]
    assert nose[-len(nose) // 10:].mean() == pytest.approx(pitot, rel=0.05)
    axis = run.table("lines.csv")[-200:]
    stand_off = -0.5 - axis["x"][axis["pressure"] > pitot / 2].min()
    billig = 0.5 * 0.386 * np.exp(4.67 / mach**2)
    assert stand_off == pytest.approx(billig, abs=0.05)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_a_scheme_that_fails_says_where(attempt, preset, ranks):
    run = attempt("blast_waves", "Scheme/Cascade=galerkin", f"Scheme/Preset={preset}", ranks=ranks)
    assert run.status == 3
    assert run.stderr.count("rdmood: ") == 1
    for words in ("at t = ", "the pressure", "at x = "):
        assert words in run.stderr
    assert run.summary["status"] == "failed"
    assert run.table()["pressure"].min() > 0
    assert (run.folder / "solution.pvd").exists()


def test_a_runaway_wave_speed_ends_the_run(attempt):
    run = attempt("shu_osher", "Mesh/Cells=20", "Exact solution/Type=none",
                  "Boundary conditions/all/Pressure=1 / abs(0.1 - t)^2")
    assert run.status == 3
    assert "wave speed" in run.stderr and "at x = " in run.stderr


def test_an_inflow_that_turns_bad_is_named(attempt):
    run = attempt("shu_osher", "Mesh/Cells=20", "Exact solution/Type=none",
                  "Boundary conditions/all/Pressure=1 - 10 * t")
    assert run.status == 3
    assert "all/Pressure" in run.stderr and "must be positive" in run.stderr


@every_degree
def test_a_sound_wave_leaves_through_an_outflow(finish, degree):
    run = finish("sod", degree, "Definitions=bump = 1e-2 * exp(-((x - 0.5) / 0.1)^2)",
                 "Initial state/Density=1 + bump / 1.4", "Initial state/Pressure=1 + bump",
                 "Time/Final time=5", "Exact solution/Type=none")
    assert np.abs(run.table()["pressure"] - 1).max() < 1e-4
