"""Steady flows on meshes that adapt: their coefficients, and the uncertainty that they state."""

import numpy as np
import pytest

from cases import STEADY, state, write
from harness import LONG, ROOT, Run, script, sized
from test_steady import last_rows, pitot

long = pytest.mark.skipif(not LONG, reason="a long test")
SUBSONIC = "Definitions=M = 0.5; alpha = 1.25 * pi / 180"
LENGTH = "Output/Coefficients/Reference length=1"


def adaptive(levels, points):
    return "Time/Mode=steady", f"Adaptation/Levels={levels}", f"Adaptation/Maximum points={points}"


def airfoil_meshes(folder, far=150):
    """Each has its own sizes, and another of Gmsh's algorithms."""
    gap = "sqrt(max(0, abs(x - 0.5) - 0.5)^2 + y^2)"
    meshes = [script(folder, "naca0012_coarse", far=far)]
    for algorithm, sizes in ((5, f"min(0.012 + 0.3 * sqrt(x^2 + y^2), 0.04 + 0.35 * {gap})"),
                             (1, f"0.02 + 0.45 * {gap}")):
        file = folder / f"airfoil_{algorithm}.geo"
        file.write_text(f'far = {far}; Include "{ROOT}/meshes/naca0012.geo";\n'
                        f'Field[1].F = "{sizes}"; Background Field = 1;\n'
                        f"Mesh.Algorithm = {algorithm};\n")
        meshes.append(f"Mesh/File={file}")
    return meshes


def coefficients(finish, meshes, *settings):
    runs = [finish("naca0012_adaptive", mesh, *settings) for mesh in meshes]
    for run in runs:
        rows = run.table("adaptation.csv")
        print(rows["cells"][0], run.summary["coefficients"], run.summary["coefficient_uncertainty"])
        assert rows["cells"][0] <= 2500 and max(rows["points"]) <= 60000
        assert rows["lift"][-1] == run.summary["coefficients"]["lift"]
        assert rows["points"][-1] == run.summary["points"]
        assert run.stdout.count("\nMesh ") == len(rows) and run.stdout.count(" ± ") == 3
    return np.array([[run.summary["coefficients"][name] for run in runs]
                     for name in ("lift", "drag")])


@pytest.mark.parametrize("points", [40000, 60000] if LONG else [40000])
def test_transonic_airfoil_from_unrelated_meshes(finish, tmp_path, points):
    lift, drag = coefficients(finish, airfoil_meshes(tmp_path)[:3 if LONG else 1],
                              f"Adaptation/Maximum points={points}")
    assert 0.348 < min(lift) and max(lift) < 0.357 and max(lift) / min(lift) < 1.005
    assert 0.0224 < min(drag) and max(drag) < 0.0227 and max(drag) / min(drag) < 1.005


@long
def test_subsonic_airfoil_from_unrelated_meshes(finish, tmp_path):
    # A far field at 150 chords has a true drag of 1.2e-5, which falls with its distance.
    lift, drag = coefficients(finish, airfoil_meshes(tmp_path, far=300), SUBSONIC)
    assert 0.1798 < min(lift) and max(lift) < 0.1803 and max(abs(drag)) < 1e-5


def root(function, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def turned(mach, pressure, degrees):
    """Behind an oblique shock, or for a negative angle a fan."""
    angle = np.radians(degrees)
    if angle > 0:
        wave = root(lambda b: 2 / np.tan(b) * (mach**2 * np.sin(b)**2 - 1)
                    / (mach**2 * (1.4 + np.cos(2 * b)) + 2) - np.tan(angle),
                    np.arcsin(1 / mach), 1.1)
        normal = (mach * np.sin(wave))**2
        return (np.sqrt((normal + 5) / (7 * normal - 1)) / np.sin(wave - angle),
                pressure * (7 * normal - 1) / 6)

    def prandtl_meyer(m):
        return 6**0.5 * np.arctan(np.sqrt((m * m - 1) / 6)) - np.arctan(np.sqrt(m * m - 1))
    after = root(lambda m: prandtl_meyer(m) - prandtl_meyer(mach) + angle, mach, 20)
    return after, pressure * ((5 + mach**2) / (5 + after**2))**3.5


def wedge(folder, mach=2, angle=10):
    pressure = (turned(mach, 1, angle)[1] - 1) / (0.7 * mach**2)
    return (("wedge", sized(folder, "wedge", 0.1, angle=angle), f"Definitions=M = {mach}", LENGTH,
             *adaptive(4, 20000)),
            {"lift": -pressure, "drag": pressure * np.tan(np.radians(angle))})


def expansion(folder):
    return wedge(folder, 3, -15)


def cone(folder):
    return ("cone", sized(folder, "cone", 0.1), *adaptive(4, 20000)), {"drag": 0.56629 / 2.8}


def diamond(folder, mach=2, half_angle=6, alpha=3):
    """By the theory of shocks and expansions."""
    height = np.tan(np.radians(half_angle)) / 2
    corners = [(0, 0), (0.5, height), (1, 0), (0.5, -height), (-0.3, -1), (1.5, -1), (1.5, 1),
               (-0.3, 1)]
    (folder / "diamond.geo").write_text(
        "".join(f"Point({i + 1}) = {{{x}, {y}, 0, 0.12}};\n" for i, (x, y) in enumerate(corners))
        + "".join(f"Line({i + 1}) = {{{i + 1}, {i // 4 * 4 + (i + 1) % 4 + 1}}};\n"
                  for i in range(8))
        + "Curve Loop(1) = {5:8}; Curve Loop(2) = {1:4}; Plane Surface(1) = {1, 2};\n"
        + 'Physical Curve("body") = {1:4}; Physical Curve("far") = {5:8};\n')
    force = np.zeros(2)
    for side in (1, -1):
        front = turned(mach, 1, half_angle - side * alpha)
        back = turned(*front, -2 * half_angle)
        force += (height * (front[1] - back[1]), -side * (front[1] + back[1]) / 2)
    along = np.array([np.cos(np.radians(alpha)), np.sin(np.radians(alpha))])
    force /= 0.7 * mach**2
    case = write(folder, Mesh={"File": "diamond.geo"}, Initial_state=state(1.4, 1, *(mach * along)),
                 Boundary_conditions={"body": {"Type": "wall"}, "far": {"Type": "inflow"}},
                 Time=STEADY)
    return ((case, LENGTH, *adaptive(6, 30000)),
            {"lift": force @ (-along[1], along[0]), "drag": force @ along})


def bump(folder):
    return (("bump", sized(folder, "bump", 0.25), LENGTH, "Output/Coefficients/Density=1.4",
             "Output/Coefficients/Velocity=0.5; 0", "Output/Coefficients/Pressure=1",
             *adaptive(3, 20000)), {"drag": 0})


def vortex(folder):
    """The inner wall has the free stream's pressure, so the outer one takes all the force."""
    outer = (1 + 0.2 * 2.25**2 * (1 - 1 / 1.384**2))**3.5 / 1.4
    force = 1.384 * (outer - 1 / 1.4) / (0.5 * 2.25**2)
    return (("supersonic_vortex", sized(folder, "quarter_annulus", 0.2), "Scheme/Degree=1", LENGTH,
             "Output/Coefficients/Density=1", "Output/Coefficients/Velocity=2.25; 0",
             "Output/Coefficients/Pressure=1 / 1.4", *adaptive(3, 20000)),
            {"lift": force, "drag": force})


def airfoil(folder):
    """Too few levels for its tail. The truth is the middle of Vassberg and Jameson's range."""
    return (("naca0012_adaptive", airfoil_meshes(folder)[1], SUBSONIC, *adaptive(4, 40000)),
            {"lift": 0.18005})


@pytest.mark.parametrize("flow", [wedge, vortex] + LONG * [expansion, cone, diamond, bump, airfoil])
def test_the_stated_uncertainty(finish, tmp_path, flow):
    case, truths = flow(tmp_path)
    run = finish(*case)
    print(run.table("adaptation.csv"))
    for name, truth in truths.items():
        error = abs(run.summary["coefficients"][name] - truth)
        stated = run.summary["coefficient_uncertainty"][name]
        print(f"{name} {truth:.6f}: error {error:.1e}, stated {stated:.1e}")
        assert error <= 2 * stated and stated <= max(10 * error, 0.002 * abs(truth))


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_stopped_run_goes_on_to_the_same_answer(finish, tmp_path, ranks):
    case, _ = wedge(tmp_path)
    case = (*case, *adaptive(3, 4000))
    whole = finish(*case)
    stop = int(whole.table("adaptation.csv")["time"][1]) + 1
    assert Run(*case[:1], tmp_path / "parts", *case[1:], f"Time/Maximum iterations={stop}").status
    parts = Run(*case[:1], tmp_path / "parts", *case[1:], ranks=ranks, flags=["--resume"])
    assert parts.status == 0, parts.stderr
    assert len(parts.table("adaptation.csv")) == len(whole.table("adaptation.csv")) == 4
    for name, doubt in whole.summary["coefficient_uncertainty"].items():
        assert parts.summary["coefficients"][name] == pytest.approx(
            whole.summary["coefficients"][name], abs=doubt)


def test_only_the_last_mesh_finishes_a_run(tmp_path):
    (case, *settings), _ = wedge(tmp_path)

    def resumed(*more):
        return Run(case, tmp_path / "out", *settings, "Time/Tolerance=1e-3", *more,
                   flags=["--resume"])
    rows = resumed(*adaptive(2, 2000)).table("adaptation.csv")
    larger = resumed(*adaptive(2, 3000))
    assert larger.summary["points"] > 2000 >= rows["points"][-1]
    (tmp_path / "out").rename(tmp_path / "earlier")
    cut = resumed(*adaptive(2, 2000), f"Time/Maximum iterations={rows['time'][0]}")
    assert cut.status == 3 and "before the last mesh" in cut.stderr


@long
def test_the_nose_of_a_sphere(finish):
    run = finish("sphere_adaptive")
    nose = last_rows(run, "probes.csv")["pressure"][0]
    print(run.table("adaptation.csv"), nose / pitot(3))
    assert nose == pytest.approx(pitot(3), rel=0.01)
