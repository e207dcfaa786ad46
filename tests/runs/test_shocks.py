"""Errors at shocks, ringing, and independence of units."""

import math

import numpy as np
import pytest

from cases import probes, state, until, wall, write
from harness import LONG, mesh_file, order, sized


def test_sod_with_the_paper_preset(finish):
    assert finish("sod", "Scheme/Preset=paper").error <= 5.5e-3


def test_sod_is_sharp_and_does_not_ring(finish):
    run = finish("sod")
    assert run.error <= 2.1e-3
    assert np.abs(np.diff(run.table()["density"])).sum() <= 0.91


def test_shu_osher(finish):
    assert finish("shu_osher").error <= 1.5e-2


def test_blast_waves(finish):
    run = finish("blast_waves")
    # High order must beat second-order finite volumes on as many points.
    rival = finish("blast_waves", f"Exact solution/Reference cells={run.summary['points']}")
    rivals_error = abs(rival.table("exact.csv")["density"] - run.table("exact.csv")["density"])
    assert run.error <= min(rivals_error.mean(), 3e-2)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_double_mach_has_no_dip_ahead(finish, degree):
    run = finish("double_mach", f"Scheme/Degree={degree}", f"Mesh/Refinements={2 if LONG else 0}",
                 "Output/CSV=true")
    assert run.summary["min_density"] >= 0.98 * 1.4 and run.summary["min_pressure"] >= 0.98
    flow = run.table()
    on_wall = flow[flow["y"] == 0]
    assert on_wall["x"][on_wall["density"] > 4].max() == pytest.approx(2.78, abs=0.06)


def test_sod_in_a_disc(finish):
    run = finish("sod_2d", "Output/CSV=true")
    assert 13000 < run.summary["cells"] < 14000
    assert run.error < 7e-3
    assert 0.02 < 1 - run.summary["level_share"]["galerkin"] < 0.15
    totals = run.summary["totals"]
    assert totals["final"]["energy"] == pytest.approx(totals["initial"]["energy"], rel=1e-12)


def test_transonic_rarefaction_has_no_expansion_shock(finish):
    for degree in (1, 2, 3):
        run = finish("transonic_rarefaction", f"Scheme/Degree={degree}", "Mesh/Cells=200")
        flow, exact = run.table(), run.table("exact.csv")
        fan = flow[np.abs(flow["x"] - 0.3) < 0.04]
        slopes = np.diff(fan["density"]) / np.diff(fan["x"])
        exact_slopes = np.interp(fan["x"][1:], exact["x"],
                                 np.gradient(exact["density"], exact["x"]))
        assert np.abs(slopes / exact_slopes - 1).max() < 0.25


@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_sod_in_si_units_on_a_millimetre(finish, preset):
    density, pressure, length = 1.2, 1e5, 1e-3
    plain = finish("sod", f"Scheme/Preset={preset}")
    scaled = finish("sod", f"Scheme/Preset={preset}", f"Mesh/Upper corner={length}",
                    f"Definitions=left = x < {length / 2}",
                    f"Initial state/Density={density} * if(left, 1, 0.125)",
                    f"Initial state/Pressure={pressure} * if(left, 1, 0.1)",
                    f"Time/Final time={0.16 * length / math.sqrt(pressure / density)}")
    assert scaled.error / density == pytest.approx(plain.error, rel=0.01)


def moved_mesh(source, target, angle, shift):
    lines = source.read_text().splitlines()
    for i in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        words = lines[i].split()
        if len(words) == 3:
            z = complex(float(words[0]), float(words[1])) * np.exp(1j * angle) + shift
            lines[i] = f"{z.real!r} {z.imag!r} 0"
    target.write_text("\n".join(lines) + "\n")
    return f"Mesh/File={target}"


@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_rotated_and_moved_far_away(finish, tmp_path, preset):
    mesh = mesh_file("disc", tmp_path / "disc.msh", 0.08)
    plain = finish("sod_2d", f"Scheme/Preset={preset}", mesh)
    for angle, shift in ((0.7, 0), (0, 1e5)):
        moved = finish("sod_2d", f"Scheme/Preset={preset}",
                       moved_mesh(tmp_path / "disc.msh", tmp_path / "moved.msh", angle, shift),
                       f"Definitions=r2 = (x - {shift})^2 + y^2",
                       f"Exact solution/Centre={shift}, 0")
        assert moved.error == pytest.approx(plain.error, rel=0.01)


every_degree = pytest.mark.parametrize("degree", [1, 2, 3])


def two_streams(finish, degree, points, left, right):
    return finish("sod", f"Scheme/Degree={degree}", f"Mesh/Cells={points // degree}",
                  "Time/Final time=1", "Boundary conditions/all/Type=inflow",
                  *(f"Initial state/{key}=if(left, {a}, {b})"
                    for key, a, b in zip(("Density", "Velocity", "Pressure"), left, right)))


@every_degree
def test_a_slow_shock_does_not_ring(finish, degree):
    coarse, fine = (two_streams(finish, degree, points, (3.86, -0.81, 10.33), (1, -3.44, 1))
                    for points in (300, 1200))
    for run in (coarse, fine):
        flow = run.table()
        assert flow["density"][flow["x"] < 0.57] == pytest.approx(3.86, rel=0.01)
    print(degree, coarse.error, fine.error)
    # A known shortfall: the true order is 1, but the waves behind the shock do not shrink.
    assert math.log(coarse.error / fine.error, 4) > 0.75


@every_degree
def test_planar_noh_does_not_ring(finish, degree):
    flow = two_streams(finish, degree, 300, (1, 1, 1e-6), (1, -1, 1e-6)).table()
    distance = np.abs(flow["x"] - 0.5)
    assert flow["density"][(distance > 0.05) & (distance < 0.17)] == pytest.approx(6, rel=0.01)


@every_degree
@pytest.mark.parametrize("height", [0.001, 2.5], ids=["along", "across"])
def test_sod_on_cells_of_aspect_ratio_50(finish, degree, height):
    run = finish("sod", f"Scheme/Degree={degree}", "Mesh/Cells=40, 2", "Mesh/Lower corner=0, 0",
                 f"Mesh/Upper corner=1, {height}", "Initial state/Velocity=0; 0",
                 "Boundary conditions/all/Type=wall", "Output/CSV=true")
    assert run.table()["velocity_x"].max() == pytest.approx(0.92745, rel=0.04)


@every_degree
def test_nothing_dips_as_the_wedge_starts(finish, degree):
    run = finish("wedge", f"Scheme/Degree={degree}", *([] if LONG else ["Time/Final time=0.6"]))
    assert run.summary["min_density"] > 0.99 * 1.4 and run.summary["min_pressure"] > 0.99


@every_degree
def test_nothing_dips_at_the_foot_of_a_weak_standing_shock(finish, tmp_path, degree):
    run = finish("wedge", f"Scheme/Degree={degree}", "Definitions=M = 1.6",
                 sized(tmp_path, "wedge", 0.05, angle=8))
    assert run.summary["min_density"] > 0.99 * 1.4 and run.summary["min_pressure"] > 0.99


@every_degree
def test_nothing_dips_ahead_of_a_bow_shock(finish, tmp_path, degree):
    run = finish("cylinder_mach_3", f"Scheme/Degree={degree}", "Time/Final time=1.5",
                 mesh_file("cylinder", tmp_path / "mesh.msh", 0.07), "Output/CSV=true")
    front = run.table()[run.table()["x"] < 0]
    assert front["pressure"].min() > 0.99
    # Within Billig's stand-off of the wall, shocked gas truly expands to below the free density.
    outside = front[np.hypot(front["x"], front["y"]) > 0.5 * (1 + 0.386 * math.exp(4.67 / 3**2))]
    assert outside["density"].min() > 0.99 * 1.4


@pytest.mark.parametrize("degree, error", [(2, 3.2e-3), (3, 3.4e-3)])
def test_cylindrical_sod_on_65000_points(finish, tmp_path, degree, error):
    # The control points have the same spacing at each degree.
    run = finish("sod_2d", f"Scheme/Degree={degree}", "Output/Interval=0",
                 mesh_file("square", tmp_path / "mesh.msh", 0.00856 * degree))
    print(degree, run.summary["points"], run.error)
    assert run.summary["points"] <= 65000 and run.error <= error


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("mach", [1.3, 2, 3])
def test_a_reflected_shock_peaks_at_its_exact_pressure(finish, tmp_path, mach, degree):
    density, jump = 6 * mach**2 / (mach**2 + 5), (7 * mach**2 - 1) / 6
    behind = state(f"1.4 * if(x < 0.5, {density}, 1)", f"if(x < 0.5, {jump}, 1)",
                   f"if(x < 0.5, {mach * (1 - 1 / density)}, 0)")
    run = finish(write(tmp_path, Mesh={"Cells": 200}, Initial_state=behind, Time=until(0.7 / mach),
                       Boundary_conditions={"left": {"Type": "inflow"}, "end": wall("right")},
                       Scheme={"Degree": degree}, Output=probes(end=1)))
    assert run.table("probes.csv")["pressure"].max() == pytest.approx(
        jump * (8 * jump - 1) / (jump + 6), rel=0.02)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_flux_correction_alone_converges_on_a_smooth_flow(finish, degree):
    coarse, fine = (finish("paper/isentropic", "Scheme/Preset=tuned", "Definitions=amplitude = 0.5",
                           "Scheme/Cascade=psi", f"Scheme/Degree={degree}", f"Mesh/Cells={cells}")
                    for cells in (200, 800))
    assert order(coarse, fine, 1) > 1.7
