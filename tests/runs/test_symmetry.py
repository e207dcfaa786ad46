"""Bodies of revolution and spherical flows, against exact solutions."""

from itertools import product

import numpy as np
import pytest

from harness import LONG, ROOT, Run, assert_conserved, order, sized

DEGREES = [1, 2, 3]
PRESETS = ["tuned", "paper"]
# Mach number, half-angle, shock angle and surface pressure, by Taylor and Maccoll's equation.
CONES = [(2, 15, 33.915, 1.56629), (1.5, 20, 49.029, 1.60952), (3, 20, 29.615, 2.79090)]


def line(name, start, end, points=400):
    return [f"Output/Lines/{name}/{key}" for key in (
        f"Start={start[0]}, {start[1]}", f"End={end[0]}, {end[1]}", f"Points={points}")]


def last_line(run, name):
    rows = run.table("lines.csv")
    return rows[(rows["line"] == name) & (rows["time"] == rows["time"].max())]


def first_crossing(places, values, level):
    above = np.argmax(values > level)
    return np.interp(level, values[above - 1:above + 1], places[above - 1:above + 1])


@pytest.mark.parametrize("mach, angle, shock, pressure", CONES)
@pytest.mark.parametrize("degree", DEGREES if LONG else [2])
def test_cones(finish, tmp_path, degree, mach, angle, shock, pressure):
    layer = np.tan(np.radians(shock)) - np.tan(np.radians(angle))
    height = np.tan(np.radians(shock)) + layer / 4
    places = (0.45, 0.9)
    run = finish("cone", f"Definitions=M = {mach}", f"Scheme/Degree={degree}",
                 sized(tmp_path, "cone", layer * degree / 90, angle=angle, height=height),
                 *(key for x in places for key in line(f"at {x}", (x, height * x), (x, 0))))
    wall = run.table("walls.csv")
    wall = wall[(wall["time"] == wall["time"].max()) & (wall["boundary"] == "cone")]
    surface = wall["pressure"][wall["x"] > 0.75]

    normal_mach = mach * np.sin(np.radians(shock))
    halfway = (1 + (7 * normal_mach**2 - 1) / 6) / 2
    radii = [first_crossing(rows["y"], rows["pressure"], halfway)
             for rows in (last_line(run, f"at {x}") for x in places)]
    found = np.degrees(np.arctan((radii[1] - radii[0]) / (places[1] - places[0])))
    print(degree, mach, run.summary["points"], abs(surface / pressure - 1).max(), found - shock)
    assert surface == pytest.approx(pressure, rel=0.003)
    assert found == pytest.approx(shock, abs=0.3)

    # The case's reference area is the base of a cone of 15 degrees.
    base = (np.tan(np.radians(angle)) / np.tan(np.radians(15)))**2
    drag = base * (pressure - 1) / (0.7 * mach**2)
    assert run.summary["coefficients"] == pytest.approx({"drag": drag, "lift": 0, "moment": 0},
                                                        rel=0.01)


@pytest.mark.parametrize("mach", [3, 8])
@pytest.mark.parametrize("degree", DEGREES if LONG else [2])
def test_a_bow_shock_is_smooth_on_the_axis(finish, tmp_path, degree, mach):
    radii = (0, 0.1, 0.2)
    run = finish("sphere_axial", f"Definitions=M = {mach}", f"Scheme/Degree={degree}",
                 sized(tmp_path, "sphere_meridian", (0.012, 0.02, 0.025)[degree - 1]),
                 *(key for y in radii for key in line(f"at {y}", (-1.4, y), (-1, y))))
    pitot = (1.2 * mach**2)**3.5 / ((7 * mach**2 - 1) / 6)**2.5
    nose = run.table("probes.csv")["pressure"]
    nose = nose[-len(nose) // 10:].mean()
    halfway = (1 + (7 * mach**2 - 1) / 6) / 2
    shock = [first_crossing(rows["x"], rows["pressure"], halfway)
             for rows in (last_line(run, f"at {y}") for y in radii)]
    stand_off = -1 - shock[0]
    # Near the axis the shock is a parabola.
    spike = (4 * shock[1] - shock[2]) / 3 - shock[0]
    print(degree, mach, run.summary["points"], nose / pitot, stand_off, spike / stand_off)
    assert nose == pytest.approx(pitot, rel=0.02)
    assert stand_off == pytest.approx(0.143 * np.exp(3.24 / mach**2), rel=0.08)
    assert abs(spike) < 0.02 * stand_off
    assert last_line(run, "axis")["velocity_x"].min() > -0.01 * mach


def test_a_round_nozzle_chokes(finish):
    run = finish("round_nozzle")
    flows = {row["boundary"]: row["mass_flow"] for row in run.table("boundaries.csv")}
    assert flows["outlet"] == pytest.approx(1.4 * np.pi * 0.05**2 / 1.728, rel=2e-3)
    assert flows["inlet"] == pytest.approx(-flows["outlet"], rel=1e-6)
    assert run.summary["error"]["entropy"]["l1"] < 1e-4


def along_the_radius(folder):
    """Noh's problem in 1D."""
    text = (ROOT / "parameters" / "spherical_noh.prm").read_text()
    for old, new in [("sqrt(x^2 + y^2)", "x"), ("0.5, 0.5", "0.5"), ("-x / r; -y / r", "-1"),
                     ("right, top", "right"), ("axial", "spherical")]:
        text = text.replace(old, new)
    (folder / "noh.prm").write_text(text)
    return folder / "noh.prm"


@pytest.mark.parametrize("dim, degree", product([1, 2], DEGREES))
@pytest.mark.parametrize("flow", ["blast", "noh"])
def test_spherical_shocks_converge(finish, tmp_path, flow, dim, degree):
    case = (f"spherical_{flow}" if dim == 2 else
            "spherical_blast_1d" if flow == "blast" else along_the_radius(tmp_path))
    coarsest = (120 if dim == 1 else 72 if LONG else 36) // degree
    runs = [finish(case, f"Scheme/Degree={degree}", "Mesh/Cells=" + ",".join([str(n)] * dim))
            for n in (coarsest, 2 * coarsest)]
    print(flow, dim, degree, [run.error for run in runs], order(*runs, dim))
    assert order(*runs, dim) > 0.6
    if flow == "blast":
        assert_conserved(runs[1])


def test_sedovs_shock_is_on_time(finish):
    run = finish("spherical_blast_1d", "Definitions=energy = 0.851072; width = 0.02; r2 = x^2",
                 "Exact solution/Type=none")
    assert run.summary["totals"]["initial"]["energy"] == pytest.approx(0.851072, rel=1e-4)
    rows = run.table()[::-1]
    assert first_crossing(rows["x"], rows["density"], 3.5) == pytest.approx(1, abs=0.005)


def vessel(folder, shape):
    """Gas at rest between walls."""
    ball = sized(folder, "half_disc", 0.15).removeprefix("Mesh/")
    (folder / "vessel.prm").write_text(f"""
        subsection Mesh
          set {ball if shape == "ball" else "Cells = 30"}
          set Symmetry = {"spherical" if shape == "radius of a ball" else "axial"}
        end
        subsection Initial state
          set Density = 1.3
          set Pressure = 2
        end
        subsection Boundary conditions
          subsection all
            set Type = wall
          end
        end
        subsection Time
          set Final time = 0.3
        end
        subsection Output
          set CSV = true
        end""")
    return folder / "vessel.prm"


@pytest.mark.parametrize("preset, degree", product(PRESETS, DEGREES))
def test_a_uniform_flow_along_the_axis_stays(finish, tmp_path, preset, degree):
    run = finish(vessel(tmp_path, "ball"), f"Scheme/Preset={preset}", f"Scheme/Degree={degree}",
                 "Initial state/Velocity=0.7; 0", "Boundary conditions/all/Type=inflow")
    for name, value in dict(density=1.3, velocity_x=0.7, velocity_y=0, pressure=2).items():
        assert run.table()[name] == pytest.approx(value, abs=1e-12)


@pytest.mark.parametrize("preset, degree", product(PRESETS, DEGREES))
@pytest.mark.parametrize("shape, volume", [("ball", 4 * np.pi / 3), ("radius of a disc", np.pi),
                                           ("radius of a ball", 4 * np.pi / 3)])
def test_closed_vessels(finish, tmp_path, shape, volume, preset, degree):
    settings = [vessel(tmp_path, shape), f"Scheme/Preset={preset}", f"Scheme/Degree={degree}"]
    rest = finish(*settings)
    assert rest.summary["totals"]["final"]["mass"] == pytest.approx(1.3 * volume, rel=1e-9)
    assert rest.table()["velocity_x"] == pytest.approx(0, abs=1e-12)
    assert rest.table()["pressure"] == pytest.approx(2, abs=1e-12)

    burst = finish(*settings, "Initial state/Pressure=if(abs(x - 0.4) < 0.25, 20, 1)")
    assert burst.summary["level_share"]["galerkin"] < 0.99
    assert_conserved(burst)


SMALL_SPHERE = ["Time/Final time=0.2", "Output/Interval=0.1", "Output/CSV=true",
                "Sources/Gravity=0.3 * t; -y", "Gas/Stiffening pressure=0.5"]


@pytest.mark.mpi
def test_ranks_and_restarts_change_nothing(finish, tmp_path):
    settings = [*SMALL_SPHERE, sized(tmp_path, "sphere_meridian", 0.08), "Scheme/Degree=3"]
    whole = finish("sphere_axial", *settings)
    half = finish("sphere_axial", *settings[1:], "Time/Final time=0.1", ranks=3)
    resumed = Run("sphere_axial", half.folder, *settings, ranks=2, flags=["--resume"])
    assert resumed.status == 0, resumed.stderr
    assert whole.summary["level_share"]["galerkin"] < 0.99
    for name in ("density", "velocity_y", "pressure"):
        assert resumed.table()[name] == pytest.approx(whole.table()[name], abs=1e-8)
    assert resumed.table("boundaries.csv")["force_x"] == pytest.approx(
        whole.table("boundaries.csv")["force_x"], abs=1e-8)


@pytest.mark.parametrize("setting, words", [("Mesh/Symmetry=axial", "Symmetry = spherical"),
                                            ("Gas/Stiffening pressure=1", "pressure = 0")])
def test_a_checkpoint_knows_its_symmetry_and_gas(finish, tmp_path, setting, words):
    case = vessel(tmp_path, "radius of a ball")
    other = Run(case, finish(case).folder, setting, flags=["--resume"])
    assert other.status == 2 and words in other.stderr


@pytest.mark.parametrize("case, settings, words", [
    ("sod_2d", ["Mesh/Symmetry=axial"], ["crosses the axis at (", "y is the radius"]),
    ("spherical_blast_1d", ["Mesh/Lower corner=-0.1"], ["crosses the axis at", "-0.1"]),
    ("spherical_blast", ["Mesh/Symmetry=spherical"], ["spherical needs a mesh in 1D"]),
    ("sod_3d", ["Mesh/Symmetry=axial"], ["axial needs a mesh in 1D or 2D"]),
    ("spherical_blast", ["Mesh/Periodic=y"], ["y is the radius"]),
    ("spherical_blast", ["Exact solution/Centre=0, 0.3"], ["Centre on the axis"]),
    ("spherical_blast_1d", ["Exact solution/Centre=0.3"], ["Centre on the axis"]),
    ("cone", ["Boundary conditions/axis/Type=outflow"], ["lies on the axis"])])
def test_bad_input(refuse, case, settings, words):
    refuse(case, *settings, words=words)
