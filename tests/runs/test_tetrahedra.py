"""Flows in three dimensions, against exact solutions and against two dimensions."""

from itertools import product

import numpy as np
import pytest

from harness import LONG, assert_conserved, order, script, sized
from test_accuracy import ORDERS


def cube(n):
    return f"Mesh/Cells={n}, {n}, {n}"


@pytest.mark.parametrize("degree", ORDERS)
def test_order_on_unstructured_tetrahedra(finish, tmp_path, degree):
    runs = [finish("vortex_3d", f"Scheme/Degree={degree}", sized(tmp_path, "cube", size))
            for size in ((0.3, 0.15) if LONG else (0.4, 0.2))]
    print(degree, [(run.summary["cells"], run.error) for run in runs], order(*runs, 3))
    assert order(*runs, 3) > ORDERS[degree]


@pytest.mark.parametrize("case, degree", product(["sod_3d", "sedov_3d"], ORDERS) if LONG
                         else [("sod_3d", 1), ("sod_3d", 2), ("sedov_3d", 3)])
def test_spherical_shocks_converge(finish, case, degree):
    coarsest = (10, 8, 5)[degree - 1]
    runs = [finish(case, f"Scheme/Degree={degree}", cube(n)) for n in (coarsest, 2 * coarsest)]
    print(case, degree, [run.error for run in runs], order(*runs, 3))
    assert order(*runs, 3) > 0.5
    assert_conserved(runs[1])


def test_sedovs_shock_is_round_and_on_time(finish):
    lines = finish("sedov_3d", cube(16 if LONG else 10)).table("lines.csv")[-400:]
    radii = np.sqrt(lines["x"]**2 + lines["y"]**2 + lines["z"]**2)
    for name in ("axis", "diagonal"):
        shocked = (lines["line"] == name) & (lines["density"] > 1.5)
        assert radii[shocked].max() == pytest.approx(1, abs=0.06 if LONG else 0.1)


def bow_shock(run, mach):
    """The nose's late pressure over the pitot pressure, and the stand-off over Billig's fit."""
    pitot = (1.2 * mach**2)**3.5 / ((7 * mach**2 - 1) / 6)**2.5
    nose = run.table("probes.csv")["pressure"]
    nose = nose[-len(nose) // 10:].mean() / pitot

    # A carbuncle turns the gas back along the axis, and pushes the shock forward.
    axis = run.table("lines.csv")[-801:]
    assert axis["velocity_x"].min() > -0.02 * mach
    halfway = axis["x"][axis["pressure"] > (1 + (7 * mach**2 - 1) / 6) / 2].min()
    stand_off = (-1 - halfway) / (0.143 * np.exp(3.24 / mach**2))
    print(mach, run.summary["points"], nose, stand_off)
    return nose, stand_off


def stream(mach):
    return f"Definitions=M = {mach}", "Output/Lines/axis/Points=801"


@pytest.mark.skipif(not LONG, reason="takes minutes")
@pytest.mark.parametrize("case, mach, geometry, size", [
    ("sphere_mach_3", 3, None, None), ("sphere_mach_3", 8, "sphere", 0.016),
    ("sphere_whole", 3, None, None), ("sphere_whole", 8, "sphere_front", 0.02)])
def test_bow_shock_of_a_sphere(finish, tmp_path, case, mach, geometry, size):
    """As shipped at Mach 3. The thinner shock layer of Mach 8 needs smaller cells."""
    mesh = [script(tmp_path, geometry, mach=mach, size=size)] if geometry else []
    nose, stand_off = bow_shock(finish(case, *stream(mach), *mesh), mach)
    axial = finish("sphere_axial", *stream(mach), "Time/Mode=steady",
                   script(tmp_path, "sphere_meridian", "bow_shock_sizes", mach=mach, size=0.005))
    axial_nose, axial_stand_off = bow_shock(axial, mach)
    assert nose == pytest.approx(1, abs=0.02)
    assert nose == pytest.approx(axial_nose, rel=0.02)
    assert stand_off == pytest.approx(axial_stand_off, rel=0.04)

    # At Mach 8 the fit, which is to experiments, lies 7% beyond the converged inviscid shock.
    if mach == 3:
        assert stand_off == pytest.approx(1, abs=0.06)


def test_bow_shock_on_a_coarse_mesh(finish, tmp_path):
    run = finish("sphere_whole", *stream(3), sized(tmp_path, "sphere_front", 0.07))
    nose, stand_off = bow_shock(run, 3)
    assert nose == pytest.approx(1, abs=0.05)
    assert stand_off == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("preset", ["tuned", "paper"])
@pytest.mark.parametrize("degree", ORDERS)
def test_a_closed_ball_conserves(finish, tmp_path, degree, preset):
    run = finish("sod_3d", sized(tmp_path, "ball", 0.2 if LONG else 0.5), f"Scheme/Degree={degree}",
                 f"Scheme/Preset={preset}", "Definitions=r2 = (x - 0.4)^2 + y^2 + z^2",
                 "Exact solution/Type=none", "Time/Final time=0.15")
    assert run.summary["level_share"]["galerkin"] < 0.99
    assert_conserved(run)


@pytest.mark.parametrize("degree", [2, 3])
def test_order_in_a_spinning_ball(finish, tmp_path, degree):
    """Isothermal gas that turns like a solid slides along the wall, and stays as it is."""
    flow = [f"{section}/{key}" for section in ("Initial state", "Exact solution")
            for key in ("Density=exp(r2 / 2)", "Velocity=-y; x; 0", "Pressure=exp(r2 / 2)")]
    runs = [finish("sod_3d", sized(tmp_path, "ball", size), f"Scheme/Degree={degree}", *flow,
                   "Definitions=r2 = x^2 + y^2", "Exact solution/Type=formula", "Output/Interval=0")
            for size in ((0.3, 0.15) if LONG else (0.4, 0.2))]
    print(degree, [(run.summary["cells"], run.error) for run in runs], order(*runs, 3))
    assert order(*runs, 3) > ORDERS[degree]


@pytest.mark.mpi
@pytest.mark.parametrize("mesh", ["box", "ball"])
def test_one_and_three_ranks_agree(finish, tmp_path, mesh):
    settings = ["Scheme/Degree=3", "Output/CSV=true", "Time/Final time=0.1",
                sized(tmp_path, "ball", 0.4) if mesh == "ball" else cube(5)]
    one, three = (finish("sod_3d", *settings, ranks=ranks) for ranks in (1, 3))
    assert one.summary["level_share"]["galerkin"] < 0.99
    for name in ("solution.csv", "lines.csv"):
        for column in ("x", "y", "z", "density", "velocity_z", "pressure"):
            assert three.table(name)[column] == pytest.approx(one.table(name)[column], abs=1e-9,
                                                              nan_ok=True)


def duct(folder, *lines):
    (folder / "duct.prm").write_text("""
        subsection Mesh
          set Upper corner = 1, 2, 3
          set Cells = 2, 2, 3
        end
        subsection Initial state
          set Density = 1.4
          set Pressure = 1
        end
        subsection Time
          set Final time = 0
        end
        """ + "\n".join(lines))
    return folder / "duct.prm"


def conditions(**types):
    return [f"Boundary conditions/{name}/Type={kind}" for name, kind in types.items()]


def test_a_reservoir_and_a_back_pressure_drive_a_duct(finish, tmp_path):
    run = finish(duct(tmp_path), "Mesh/Periodic=x", "Time/Final time=150",
                 *conditions(back="reservoir", front="outflow", bottom="wall", top="wall"),
                 "Boundary conditions/back/Density=1.4", "Boundary conditions/back/Pressure=1",
                 "Boundary conditions/front/Pressure=0.8", "Output/Probes/middle/Point=0.3, 1, 2")
    speed = np.sqrt(5 * (1 - 0.8**(2 / 7)))
    assert run.table("probes.csv")["velocity_z"][-1] == pytest.approx(speed, rel=1e-4)
    last = {row["boundary"]: row for row in run.table("boundaries.csv")}
    assert last["front"]["mass_flow"] == pytest.approx(2 * 1.4 * 0.8**(5 / 7) * speed, rel=1e-4)
    assert last["front"]["force_z"] == pytest.approx(2 * 0.8, rel=1e-4)
    assert last["top"]["length"] == pytest.approx(3)


@pytest.mark.parametrize("wall, up, lift, moment",
                         [("top", "", 7.5, -4), ("front", "1, 0, 2", 5, -8 / 3)])
def test_coefficients_take_an_area(finish, tmp_path, wall, up, lift, moment):
    """The excess pressure is 2 + x, so it has the mean 5/2, and x times it the mean 4/3."""
    sides = dict.fromkeys(["left", "right", "bottom", "top", "back", "front"], "outflow")
    run = finish(duct(tmp_path), *conditions(**{**sides, wall: "wall"}),
                 "Initial state/Pressure=3 + x",
                 *(f"Output/Coefficients/{key}" for key in (
                     "Reference area=4", "Reference length=0.5", f"Lift direction={up}",
                     "Density=2", "Velocity=3; 0; 0", "Pressure=1")))
    assert run.summary["coefficients"] == pytest.approx(
        {"lift": lift / 36, "drag": 0, "moment": moment / 18}, abs=1e-12)


def test_check_names_the_worst_cell(attempt):
    run = attempt("vortex_3d", flags=["--check"])
    assert run.status == 0
    assert "tetrahedra" in run.stdout and "worst cell: at (" in run.stdout


@pytest.mark.parametrize("case, setting, words", [
    ("sod_3d", "Mesh/Cells=2, 2, 2, 2", ["one, two or three counts"]),
    ("sod_3d", "Mesh/Cells=1000, 1000, 1000", ["The limit is"]),
    ("sod_3d", "Initial state/Velocity=0; 0", ["3 dimension(s)", "2 component(s)"]),
    ("sod_3d", "Exact solution/Type=planar", ["does not suit a mesh in 3D"]),
    ("vortex_3d", "Output/Probes/a/Point=0, 0", ["3 dimension(s)", "found 2"]),
    ("vortex_3d", "Mesh/File=absent.msh", ["absent.msh"]),
    ("sod_2d", "Mesh/Periodic=z", ["a 2D mesh has no z direction"]),
    ("sod_2d", "Initial state/Density=1 + z", ["'z'", "unknown"])])
def test_bad_input(refuse, case, setting, words):
    refuse(case, setting, words=words)


def test_lift_needs_a_direction_across_the_stream(refuse):
    refuse("sphere_mach_3", "Output/Coefficients/Reference area=1",
           "Output/Coefficients/Lift direction=2, 0, 0", words=["Lift direction", "crosses"])
