"""Steady flows, against theory and published values."""

import numpy as np
import pytest

from cases import state, write
from harness import LONG, ROOT, Run, mesh_file
from test_accuracy import ORDERS

STEADY = "Time/Mode=steady"
AT_REST = ("Initial state/Density=1.4", "Initial state/Pressure=1")


def last_rows(run, name):
    rows = run.table(name)
    return rows[rows["time"] == rows["time"][-1]]


def load(run, boundary, column):
    rows = last_rows(run, "boundaries.csv")
    return rows[rows["boundary"] == boundary][column][0]


def pitot(mach):
    return (1.2 * mach**2)**3.5 / ((7 * mach**2 - 1) / 6)**2.5


@pytest.mark.parametrize("degree", [2, 3] if LONG else [2])
def test_subsonic_airfoil(finish, degree):
    run = finish("naca0012_subsonic", f"Scheme/Degree={degree}", "Time/Tolerance=1e-10")
    print(run.summary["coefficients"])
    assert run.summary["cells"] <= 10000
    # The range of Vassberg and Jameson's grid-converged values.
    assert 0.1798 < run.summary["coefficients"]["lift"] < 0.1803
    assert abs(run.summary["coefficients"]["drag"]) < 5e-5
    assert run.summary["level_share"]["galerkin"] == 1
    residual = run.table("history.csv")["residual"]
    assert residual[0] == 1 and residual[-1] == run.summary["residual"] <= 1e-10


@pytest.mark.parametrize("degree", [2, 3] if LONG else [2])
def test_transonic_airfoil(finish, degree):
    run = finish("naca0012_transonic", f"Scheme/Degree={degree}")
    print(run.summary["coefficients"])
    assert 0.345 < run.summary["coefficients"]["lift"] < 0.359
    assert run.summary["coefficients"]["drag"] == pytest.approx(0.0226, rel=0.02)
    assert all(word in run.stdout for word in ("residual", "lift", "drag"))

    # The pressure falls up to the shock, and rises behind it but for a slight expansion.
    wall = last_rows(run, "walls.csv")
    pressure = wall[(wall["y"] > 0) & (abs(wall["x"] - 0.65) < 0.2)]["pressure"]
    shock = np.argmax(np.diff(pressure))
    ahead, behind = pressure[:shock], pressure[shock:]
    foot = np.argmin(ahead)
    wiggles = np.diff(ahead[:foot + 1]).clip(0).sum(), -np.diff(behind).clip(max=0).sum()
    print(wiggles)
    assert wiggles[0] < 0.005 * np.ptp(pressure) and wiggles[1] < 0.02 * np.ptp(pressure)


@pytest.mark.parametrize("degree", ORDERS)
def test_order_of_the_entropy_over_a_bump(tmp_path, degree):
    run = Run("bump", tmp_path, f"Scheme/Degree={degree}",
              flags=["--convergence", "3" if LONG or degree < 3 else "2"])
    assert run.status == 0, run.stderr
    orders = run.table("convergence.csv")[-1]
    print(orders)
    assert orders["order_l1"] > ORDERS[degree] and orders["order_l2"] > ORDERS[degree]
    assert orders["share_demoted"] == 0


def test_an_exact_initial_state(finish, tmp_path):
    """Its residual is only the truncation error, and must still fall by the tolerance."""
    coarse, fine = (finish("supersonic_vortex", STEADY, "Scheme/Degree=3",
                           f"Mesh/Refinements={level}").error for level in (0, 1))
    assert np.log2(coarse / fine) > 3.5


def test_uniform_flow_needs_no_iteration(finish):
    run = finish("wedge", STEADY, "Boundary conditions/walls/Type=inflow")
    assert run.summary["steps"] == 0 and "rounding" in run.stdout


@pytest.mark.parametrize("settings", [(), ("Scheme/Preset=paper",), ("Scheme/Cascade=rusanov",),
                                      ("Scheme/Cascade=psi, rusanov", "Scheme/Degree=1")])
def test_wedge(finish, settings):
    run = finish("wedge", STEADY, *settings)
    wall = last_rows(run, "walls.csv")
    assert wall[wall["x"] > 0.5]["pressure"] == pytest.approx(1.70658, rel=3e-3)
    flows = last_rows(run, "boundaries.csv")["mass_flow"]
    assert abs(flows.sum()) < 1e-4 * abs(flows).max()
    assert "Warning" not in run.stdout
    assert "outlet: mass flow" in run.stdout and "wedge: force x" in run.stdout
    assert (run.summary["level_share"]["galerkin"] == 0) == any("Cascade" in s for s in settings)


def test_levels_lie_at_the_shock(finish, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts" / "python")
    from results import Results
    view = Results(finish("wedge", STEADY).folder).last_snapshot
    x, y = (axis[view.cells[:, :3]].mean(axis=1) for axis in (view.x, view.y))
    distance = abs(y * np.cos(np.radians(39.31)) - x * np.sin(np.radians(39.31)))
    assert (view.mood_level[distance < 0.02] < 2).all()
    assert (view.mood_level[distance > 0.15] == 2).all()
    assert ((view.cell_data["mood_reason"] == 0) == (view.mood_level == 2)).all()


def test_a_subsonic_outlet_without_a_pressure_gets_a_warning(finish):
    assert "one of many" in finish("bump", "Boundary conditions/outlet/Pressure=",
                                   "Boundary conditions/inlet/Type=inflow",
                                   "Boundary conditions/walls/Type=inflow").stdout


def test_a_shock_leaves_through_a_pressure_outlet(finish):
    run = finish("nozzle", STEADY, *AT_REST, "Scheme/Degree=1", "Definitions=back = 0.425")
    # At an area ratio of 2, supersonic flow has 0.0939 of the reservoir's pressure.
    assert load(run, "outlet", "mean_pressure") == pytest.approx(0.0939, rel=0.05)


def test_choked_nozzle_from_rest(finish):
    run = finish("nozzle", STEADY, *AT_REST)
    assert load(run, "outlet", "mass_flow") == pytest.approx(1.4 * 0.05 / 1.728, rel=2e-3)
    axis = last_rows(run, "lines.csv")
    assert axis["x"][np.argmax(np.diff(axis["pressure"]))] == pytest.approx(0.436, abs=0.025)


@pytest.mark.parametrize("mach, degree", [(8, 2), (20, 1)] + LONG * [(2, 2), (20, 2), (20, 3)])
def test_blunt_body(finish, mach, degree):
    run = finish("blunt_body", f"Definitions=M = {mach}", f"Scheme/Degree={degree}")
    nose = last_rows(run, "probes.csv")["pressure"][0]
    print(nose / pitot(mach))
    assert nose == pytest.approx(pitot(mach), rel=0.02 if degree > 1 else 0.05)
    assert abs(run.summary["coefficients"]["lift"]) < 5e-3


@pytest.mark.parametrize("velocity", ["12.4; 0.65", "8.83; 1.49"])
def test_the_near_vacuum_behind_a_cylinder(finish, velocity):
    run = finish("cylinder_mach_20", STEADY, "Scheme/Degree=1", "Time/Maximum iterations=60",
                 f"Initial state/Velocity={velocity}")
    assert run.table("history.csv")["min_pressure"][-1] > 1e-3


def test_a_pipe_in_one_dimension(finish, tmp_path):
    case = tmp_path / "pipe.prm"
    text = (ROOT / "parameters" / "nozzle.prm").read_text()
    case.write_text(text[:text.index("  subsection walls")].replace(
        "File = ../meshes/nozzle.geo", "Cells = 20").replace("inlet", "left").replace(
        "outlet", "right") + "end\n")
    state = finish(case, STEADY, *AT_REST, "Time/Tolerance=1e-11").table()
    assert state["density"] == pytest.approx(1.4 * 0.75**(1 / 1.4), rel=1e-7)
    assert state["velocity_x"] == pytest.approx((5 * (1 - 0.75**(2 / 7)))**0.5, rel=1e-7)


def test_units_do_not_matter(finish):
    plain = finish("blunt_body", "Scheme/Degree=1", "Definitions=M = 3")
    si = finish("blunt_body", "Scheme/Degree=1", "Initial state/Density=1.2",
                "Initial state/Pressure=1e5", "Initial state/Velocity=3 * sqrt(1.4e5 / 1.2); 0")
    assert si.summary["coefficients"] == pytest.approx(plain.summary["coefficients"], abs=1e-6)


@pytest.mark.parametrize("ranks", [2, 3])
def test_ranks_agree(finish, tmp_path, ranks):
    settings = (mesh_file("blunt_body", tmp_path / "coarse.msh", 0.06), "Mesh/Curved=true")
    one, many = (finish("blunt_body", *settings, ranks=n).summary for n in (1, ranks))
    assert many["coefficients"] == pytest.approx(one["coefficients"], abs=1e-6)
    assert many["level_share"] == one["level_share"]
    assert many["stages"] < 1.5 * one["stages"]


def test_ranks_cost_few_iterations_in_a_subsonic_flow(finish):
    one, many = (finish("naca0012_subsonic", "Scheme/Degree=2", ranks=n).summary for n in (1, 3))
    assert many["stages"] < 1.3 * one["stages"]


def test_a_sphere_in_three_dimensions(finish):
    run = finish("sphere_mach_3", STEADY, "Scheme/Degree=1")
    flows = last_rows(run, "boundaries.csv")["mass_flow"]
    assert abs(flows.sum()) < 2e-3 * abs(flows).max()
    # Modified Newtonian theory, on a quarter of the front.
    assert load(run, "sphere", "force_x") == pytest.approx((pitot(3) + 1) * np.pi / 8, rel=0.1)
    assert load(run, "sphere", "force_y") == pytest.approx(load(run, "sphere", "force_z"), rel=0.01)


@pytest.mark.skipif(not LONG, reason="takes two minutes")
def test_a_straight_wing_has_the_lift_of_its_airfoil(finish):
    run = finish("naca0012_subsonic", f"Mesh/File={ROOT}/meshes/straight_wing.geo",
                 "Scheme/Degree=2", "Time/Tolerance=1e-6",
                 "Initial state/Velocity=M * cos(alpha); M * sin(alpha); 0",
                 "Boundary conditions/airfoil/Boundaries=wing, walls",
                 "Output/Coefficients/Reference area=0.1",
                 "Output/Coefficients/Moment centre=0.25, 0, 0")
    assert run.summary["coefficients"]["lift"] == pytest.approx(0.180, rel=0.02)


@pytest.mark.skipif(not LONG, reason="takes over 10 GB")
def test_thirteen_million_unknowns_run_or_are_refused(attempt, tmp_path):
    case = write(tmp_path, Mesh={"Lower corner": 0, "Upper corner": 1, "Cells": 4400000},
                 Scheme={"Degree": 1}, Time={"Mode": "steady", "Maximum iterations": 2},
                 Initial_state=state("1.4 + x * (1 - x)", 1, 2),
                 Boundary_conditions={"ends": {"Type": "inflow", "Boundaries": "all"}})
    run = attempt(case)
    print(run.stderr)
    assert "memory" in run.stderr or "did not converge in 2 iterations" in run.stderr
    assert "memory" in run.stderr or run.summary["stages"] > 0
