"""Reservoirs, back pressures, periodic sides and coefficients, against theory."""

import numpy as np
import pytest

from test_engineering import RATIO, THETA, last, rows
from test_mesh_files import gmsh, write_case


def box_case(folder, cells, conditions):
    path = folder / "box.prm"
    sections = "".join(f"subsection {name}\nset " + keys.replace(", ", "\nset ") + "\nend\n"
                       for name, keys in conditions.items())
    path.write_text(f"subsection Mesh\nset Cells = {cells}\nend\n"
                    "subsection Initial state\nset Density = 1.4\nset Pressure = 1\nend\n"
                    "subsection Output\nset CSV = true\nend\n"
                    f"subsection Boundary conditions\n{sections}end\n")
    return path


def root(function, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def nozzle_shock(back):
    """Its place in meshes/nozzle.geo, by quasi-1D theory."""
    def area(mach):
        return ((1 + 0.2 * mach**2) / 1.2)**3 / mach

    def exit_pressure(mach):
        kept = (6 * mach**2 / (mach**2 + 5))**3.5 * (6 / (7 * mach**2 - 1))**2.5
        return kept / (1 + 0.2 * root(lambda m: area(m) - 2 * kept, 0.01, 1)**2)**3.5

    return np.arccos(3 - 2 * area(root(lambda m: exit_pressure(m) - back, 1, 2.19))) / np.pi


@pytest.mark.parametrize("degree", [1, 2])
def test_a_nozzle_chokes_and_holds_its_shock(finish, degree):
    run = finish("nozzle", f"Scheme/Degree={degree}")
    inlet, outlet = (rows(run, "boundaries.csv", name) for name in ("inlet", "outlet"))
    # The shock trembles as its cells change level, and sends sound to the outlet.
    flows = [inlet["mass_flow"][-1], outlet["mass_flow"][outlet["time"] > 50].mean()]
    assert flows == pytest.approx([-1.4 * 0.05 / 1.728, 1.4 * 0.05 / 1.728], rel=2e-3)
    axis = last(run.table("lines.csv"))
    steepest = np.diff(axis["pressure"]).argmax()
    print(flows, axis["x"][steepest], nozzle_shock(0.75))
    assert axis["x"][steepest] == pytest.approx(nozzle_shock(0.75), abs=0.025)


RESERVOIR = "Type = reservoir, Density = 1.4, Pressure = 1"


def test_a_reservoir_feeds_along_its_direction(finish, tmp_path):
    case = box_case(tmp_path, "3, 3", {"left": RESERVOIR + ", Direction = 4; 3",
                                       "right": "Type = outflow, Pressure = 0.8"})
    flow = finish(case, "Mesh/Periodic=y", "Time/Final time=60").table()
    speed = np.sqrt(5 * (1 - 0.8**(1 / 3.5)))
    for column, value in (("density", 1.4 * 0.8**(1 / 1.4)), ("velocity_x", 0.8 * speed),
                          ("velocity_y", 0.6 * speed), ("pressure", 0.8)):
        assert flow[column] == pytest.approx(value, rel=1e-5)


def test_gas_flows_back_into_a_reservoir(finish, tmp_path):
    case = box_case(tmp_path, 10, {"left": RESERVOIR, "right": RESERVOIR.replace("= 1", "= 2")})
    flow = finish(case, "Boundary conditions/right/Pressure=1.2", "Time/Final time=60").table()
    assert flow["pressure"] == pytest.approx(1, rel=1e-5)
    assert flow["velocity_x"] == pytest.approx(-np.sqrt(7 * 0.5 * (1 - 1.2**(-1 / 3.5))), rel=1e-4)


@pytest.mark.parametrize("keys, words", [
    ("Type = reservoir, Pressure = 1", ["Density", "needs this"]),
    (RESERVOIR + ", Velocity = 1", ["Velocity", "no use"]),
    ("Type = inflow, Direction = 1", ["Direction", "no use"]),
    (RESERVOIR + ", Direction = 0", ["Direction", "zero at x = 0"]),
    (RESERVOIR + ", Direction = -1", ["Direction", "into the mesh", "x = 0"])])
def test_wrong_reservoirs(refuse, tmp_path, keys, words):
    refuse(box_case(tmp_path, 4, {"left": keys, "right": "Type = wall"}), "Time/Final time=1",
           words=["box.prm", *words])


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_blast_between_pressure_outlets_comes_to_rest(finish, tmp_path, degree):
    # It leaves eddies that depend on the rounding. Only a coarse mesh and a long run damp them.
    case = box_case(tmp_path, "5, 5", {"all": "Type = outflow, Pressure = 1"})
    run = finish(case, "Initial state/Pressure=if((x - 0.4)^2 + (y - 0.45)^2 < 0.02, 50, 1)",
                 "Time/Final time=80", f"Scheme/Degree={degree}")
    assert run.table("history.csv")["mass"].max() < 1.5
    assert run.table()["pressure"] == pytest.approx(1, abs=0.01)
    assert np.hypot(run.table()["velocity_x"], run.table()["velocity_y"]).max() < 0.1


@pytest.mark.parametrize("back", [4, 5, 8])
def test_a_back_pressure_drives_a_shock_upstream(finish, tmp_path, back):
    case = box_case(tmp_path, 100, {"left": "Type = inflow",
                                    "right": f"Type = outflow, Pressure = {back}"})
    flow = finish(case, "Initial state/Velocity=2", "Time/Final time=1").table()
    shock = 1 + 2 - np.sqrt((6 * back + 1) / 7)
    assert flow["pressure"][flow["x"] < shock - 0.05] == pytest.approx(1, rel=0.02)
    if back > 4.5:
        assert np.mean(flow["pressure"][flow["x"] > shock + 0.03]) == pytest.approx(back, rel=0.01)


PASSAGE = """
Point(1) = {0, 0, 0, 0.2}; Point(2) = {1, 0, 0, 0.2}; Point(3) = {1.5, 0.15, 0, 0.2};
Point(4) = {2, 0.5, 0, 0.2}; Point(5) = {2, 1.5, 0, 0.2}; Point(6) = {1.5, 1.15, 0, 0.2};
Point(7) = {1, 1, 0, 0.2}; Point(8) = {0, 1, 0, 0.2};
Line(1) = {1, 2}; Spline(2) = {2, 3, 4}; Line(3) = {4, 5};
Spline(4) = {7, 6, 5}; Line(5) = {8, 7}; Line(6) = {1, 8};
Curve Loop(1) = {1, 2, 3, -4, -5, -6}; Plane Surface(1) = {1};
Physical Curve("ends") = {3, 6}; Physical Curve("blade") = {2, 4}; Physical Surface(1) = {1};
"""
PERIODIC = "Periodic Curve{5, 4} = {1, 2} Translate {0, 1, 0};\n"


@pytest.mark.parametrize("refinements, ranks", [(0, 1), (1, 2)])
def test_a_wave_crosses_periodic_sides_of_any_shape(finish, tmp_path, refinements, ranks):
    wave = "1 + 0.2 * sin(2 * pi * (y - t))"
    run = finish(write_case(gmsh(tmp_path, PASSAGE + PERIODIC), {"ends": "wall"}),
                 "Mesh/Periodic=y", f"Mesh/Refinements={refinements}", "Scheme/Degree=3",
                 f"Initial state/Density={wave}", f"Exact solution/Density={wave}",
                 "Initial state/Velocity=0; 1", "Time/Final time=0.5", ranks=ranks)
    assert run.error < 5e-4 / 8**refinements
    assert set(run.table("boundaries.csv")["boundary"]) == {"ends"}


def test_a_thin_blade_between_periodic_sides_stays_a_wall(finish, tmp_path):
    run = finish(write_case(gmsh(tmp_path, PASSAGE + PERIODIC),
                            {"ends": "inflow", "blade": "wall"}), "Mesh/Periodic=y")
    assert rows(run, "boundaries.csv", "blade")["length"][0] == pytest.approx(2.27, abs=0.02)


def test_periodic_sides_that_match_in_part(refuse, tmp_path):
    mesh = gmsh(tmp_path, PASSAGE + "Transfinite Curve{1} = 4; Transfinite Curve{5} = 7;\n")
    refuse(write_case(mesh, {"all": "wall"}), "Mesh/Periodic=y", words=["do not match", "("])


def test_coefficients_of_a_wedge(finish):
    run = finish("wedge", "Output/Coefficients/Reference length=0.5",
                 "Output/Coefficients/Moment centre=0.25, 0")
    cp, height = (RATIO - 1) / 2.8, np.tan(THETA)
    wedge = rows(run, "coefficients.csv", "wedge")[-1]
    assert (wedge["lift"], wedge["drag"]) == pytest.approx((-2 * cp, 2 * cp * height), rel=0.01)
    assert wedge["moment"] == pytest.approx(4 * cp * (0.25 + height**2 / 2), rel=0.02)
    wall = last(rows(run, "pressure_coefficient.csv", "wedge"))
    assert wall["pressure_coefficient"][wall["x"] > 0.2] == pytest.approx(cp, rel=0.03)


@pytest.mark.parametrize("ranks", [1, 2])
def test_lift_and_drag_turn_with_the_free_stream(finish, ranks):
    run = finish("cylinder_subsonic", "Time/Final time=0", "Initial state/Velocity=0; 0",
                 "Initial state/Pressure=100 - y", "Output/Coefficients/Velocity=0.6; 0.8",
                 "Output/Coefficients/Density=2", "Output/Coefficients/Pressure=7",
                 "Output/Coefficients/Moment centre=1, 0", ranks=ranks)
    assert run.summary["coefficients"] == pytest.approx(
        {"lift": 0.6 * np.pi / 4, "drag": 0.8 * np.pi / 4, "moment": np.pi / 4}, rel=1e-4)


@pytest.mark.parametrize("case, words", [("nozzle", "no inflow"), ("supersonic_vortex", "varies")])
def test_coefficients_need_a_free_stream(refuse, case, words):
    refuse(case, "Output/Coefficients/Reference length=1", words=["Reference length", words])
