"""Steady flows on the meshes that engineers have."""

import itertools

import numpy as np
import pytest

from cases import STEADY, probes, state, wall, write
from harness import LONG, script
from test_cad_meshes import airfoil

from test_steady import last_rows, pitot


def blunt_nose(folder, body, mach, around, across):
    """A structured grid from a nose of radius 1 to a little beyond its shock."""
    is_plane = body == "cylinder"
    stand_off = 0.386 * np.exp(4.67 / mach**2) if is_plane else 0.143 * np.exp(3.24 / mach**2)
    front, side = 1 + 1.8 * stand_off, 1.9 + 4 * stand_off
    # A cone of 20 degrees leaves the sphere where their slopes agree.
    angle = np.radians(20 if body == "sphere-cone" else 1e-3)
    flank = 0.6 if body == "sphere-cone" else 0.05
    x, y = -np.sin(angle), np.cos(angle)
    n_flank = round(around * flank / (flank + 1.4))
    (folder / "nose.geo").write_text(f"""
        Point(1) = {{0, 0, 0}}; Point(2) = {{{-front}, 0, 0}}; Point(3) = {{-1, 0, 0}};
        Point(4) = {{{x}, {y}, 0}}; Point(5) = {{{x + flank * y}, {y - flank * x}, 0}};
        Point(6) = {{{x + flank * y}, {side * np.sqrt(1 + (x + flank * y) / front)}, 0}};
        For i In {{1:29}}
          s = i / 30 * {np.sqrt(1 + (x + flank * y) / front)};
          Point(100 + i) = {{{front} * (s^2 - 1), {side} * s, 0}};
        EndFor
        Line(1) = {{2, 3}}; Circle(2) = {{3, 1, 4}}; Line(3) = {{4, 5}}; Line(4) = {{5, 6}};
        Spline(5) = {{2, 101:129, 6}}; Curve Loop(1) = {{1:4, -5}}; Plane Surface(1) = {{1}};
        Transfinite Curve{{1, 4}} = {across + 1}; Transfinite Curve{{5}} = {around + 1};
        Transfinite Curve{{2}} = {around - n_flank + 1}; Transfinite Curve{{3}} = {n_flank + 1};
        Transfinite Surface{{1}} = {{2, 3, 5, 6}}; Recombine Surface{{1}};
        Physical Curve("axis") = {{1}}; Physical Curve("body") = {{2, 3}};
        Physical Curve("outlet") = {{4}}; Physical Curve("far") = {{5}};
        Physical Surface("gas") = {{1}};
        """)
    return write(folder, Mesh={"File": "nose.geo", "Symmetry": "plane" if is_plane else "axial"},
                 Initial_state=state(1.4, 1, mach, 0), Time=STEADY,
                 Boundary_conditions={"far": {"Type": "inflow"}, "outlet": {"Type": "outflow"},
                                      "axis": {"Type": "symmetry"}, "body": wall("body")},
                 Output={**probes(nose="-1, 0"),
                         "Lines": {"axis": {"Start": f"{-front}, 0", "End": "-1, 0"}}})


NOSES = list(itertools.product(["hemisphere", "sphere-cone", "cylinder"], [3, 8, 20],
                               [(20, 20), (60, 30), (30, 60), (100, 40)]))
NOSES += [("hemisphere", 8, (20, 100)), ("sphere-cone", 20, (20, 100)), ("cylinder", 20, (100, 20)),
          ("hemisphere", 20, (100, 100))]


@pytest.mark.parametrize("body, mach, cells", NOSES if LONG else NOSES[:36:16], ids=str)
def test_a_blunt_nose_on_a_structured_grid(finish, tmp_path, body, mach, cells):
    run = finish(blunt_nose(tmp_path, body, mach, *cells))
    nose = last_rows(run, "probes.csv")["pressure"][0] / pitot(mach)
    slowest = last_rows(run, "lines.csv")["velocity_x"][:-1].min() / mach
    print(body, mach, cells, run.summary["steps"], f"{nose:.4f} {slowest:.4f}")
    assert slowest > -1e-3
    assert nose == pytest.approx(1, abs=0.02)


def even_sphere(folder, size):
    """A quarter of the front, up to where all the flow is supersonic, in cells of one size."""
    (folder / "sphere.geo").write_text(f"""
        SetFactory("OpenCASCADE");
        Sphere(1) = {{0, 0, 0, 1}}; Sphere(2) = {{0.6, 0, 0, 1.92}};
        Box(3) = {{-2, 0, 0, 1.55, 3, 3}};
        BooleanIntersection(4) = {{Volume{{2}}; Delete;}}{{Volume{{3}}; Delete;}};
        BooleanDifference(5) = {{Volume{{4}}; Delete;}}{{Volume{{1}}; Delete;}};
        sphere() = Surface In BoundingBox{{-1.01, -1, -1, 0, 1.01, 1.01}};
        outlet() = Surface In BoundingBox{{-0.46, -3, -3, 0, 3, 3}};
        planes() = Surface In BoundingBox{{-3, -0.01, -3, 3, 0.01, 3}};
        planes() += Surface In BoundingBox{{-3, -3, -0.01, 3, 3, 0.01}};
        inlet() = Surface{{:}}; inlet() -= {{sphere(), outlet(), planes()}};
        Physical Surface("sphere") = sphere(); Physical Surface("inlet") = inlet();
        Physical Surface("outlet") = outlet(); Physical Surface("symmetry") = planes();
        Physical Volume("gas") = {{5}};
        Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size};
        """)
    return f"Mesh/File={folder / 'sphere.geo'}", "Output/Lines/axis/Start=-1.3, 0, 0"


@pytest.mark.parametrize("mach, size",
                         [(3, 0.07), (3, 0.04), (8, 0.04), (3, 0.021)][:None if LONG else 1])
def test_a_sphere_on_an_even_mesh(finish, tmp_path, mach, size):
    run = finish("sphere_mach_3", "Time/Mode=steady", f"Definitions=M = {mach}",
                 *even_sphere(tmp_path, size))
    nose = last_rows(run, "probes.csv")["pressure"][0] / pitot(mach)
    slowest = last_rows(run, "lines.csv")["velocity_x"][:-1].min() / mach
    print(mach, size, run.summary["steps"], f"{nose:.4f} {slowest:.4f}")
    cells_before_the_nose = 0.143 * np.exp(3.24 / mach**2) / size
    is_fine = cells_before_the_nose > 9.5
    assert nose == pytest.approx(1, abs=0.02 if is_fine else 0.04)
    if is_fine and -5e-3 < slowest <= -1e-3:
        pytest.xfail("a streak along the two planes of symmetry leaves a pocket at the nose")
    assert slowest > -1e-3


def body_in_a_stream(folder, geometry, mach=0.3, degrees=2):
    """The body's boundary has no group, and the far field's is `far`."""
    (folder / "body.geo").write_text(geometry + 'Physical Surface("gas") = {1};\n')
    angle = np.radians(degrees)
    return write(folder, Mesh={"File": "body.geo"}, Time=STEADY,
                 Initial_state=state(1.4, 1, mach * np.cos(angle), mach * np.sin(angle)),
                 Boundary_conditions={"far": {"Type": "inflow"}, "body": wall("untagged")},
                 Output={"Coefficients": {"Reference length": 1}})


def layered_airfoil(first_layer):
    return airfoil(first_layer, 60, 1) + 'Physical Curve("far") = {3:6};\n'


@pytest.mark.parametrize("first_layer", [1e-5, 1e-3, 1e-4, 1e-6][:None if LONG else 1])
def test_thin_layers_cost_few_iterations(finish, tmp_path, first_layer):
    layered = layered_airfoil(first_layer)
    even, thin = (finish(body_in_a_stream(tmp_path, geometry)).summary
                  for geometry in (layered.replace("BoundaryLayer Field = 1;", ""), layered))
    print(first_layer, *((run["steps"], run["coefficients"]["lift"]) for run in (even, thin)))
    assert thin["steps"] <= 2 * even["steps"]
    assert thin["coefficients"]["lift"] == pytest.approx(even["coefficients"]["lift"], rel=0.01)


def naca_2412():
    """With its standard tail, which is 0.25% thick."""
    x = np.sin(np.linspace(0, np.pi / 2, 50))**2
    half = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    bow = np.where(x < 0.4, 0.02 / 0.16, 0.02 / 0.36)
    camber, slope = 0.02 - bow * (x - 0.4)**2, np.arctan(-2 * bow * (x - 0.4))
    points = "".join(f"Point({100 + side * i}) = {{{x[i] - side * half[i] * np.sin(slope[i])}, "
                     f"{camber[i] + side * half[i] * np.cos(slope[i])}, 0}};\n"
                     for i in range(50) for side in (1, -1)[:2 if i else 1])
    return points + """
        Spline(1) = {51:100}; Spline(2) = {100:149}; Line(3) = {149, 51};
        Transfinite Curve{1, 2} = 50 Using Bump 0.1; Transfinite Curve{3} = 2;
        Point(1) = {0, 0, 0}; Point(2) = {100, 0, 0, 30}; Point(3) = {-100, 0, 0, 30};
        Circle(4) = {2, 1, 3}; Circle(5) = {3, 1, 2}; Curve Loop(1) = {4, 5}; Curve Loop(2) = {1:3};
        Plane Surface(1) = {1, 2}; Physical Curve("far") = {4, 5};
        Field[1] = MathEval;
        Field[1].F = "0.004 + 0.25 * Min(Sqrt(x^2 + y^2), Sqrt((x - 1)^2 + y^2))";
        Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0;
        """


def test_a_blunt_tail_converges(finish, tmp_path):
    run = finish(body_in_a_stream(tmp_path, naca_2412()), "Time/Maximum iterations=40")
    assert run.summary["coefficients"]["lift"] == pytest.approx(0.53, rel=0.02)


def test_coarser_meshes_give_the_same_flow_in_fewer_iterations(finish, tmp_path):
    mesh = script(tmp_path, "naca0012", size=0.06, shock=0.06, growth=0.6)
    refined = finish("naca0012_transonic", mesh, "Mesh/Refinements=1", "Scheme/Degree=1")
    cold = finish("naca0012_transonic", mesh, "Mesh/Refinements=1", "Scheme/Degree=1",
                  "Time/Mode=unsteady", "Time/Final time=1e-9")
    alone = finish("naca0012_transonic", mesh, "Mesh/Refinements=1", "Scheme/Degree=1",
                   f"Initial state/Start from={cold.folder}")
    assert refined.summary["coefficients"] == pytest.approx(alone.summary["coefficients"], abs=1e-5)
    assert refined.summary["steps"] < 0.7 * alone.summary["steps"]


def test_a_slow_airfoil_takes_few_iterations(finish):
    usual, slow, slowest = (
        finish("naca0012_transonic", f"Definitions=M = {mach}; alpha = 2 * pi / 180").summary
        for mach in (0.3, 0.1, 0.02))
    assert slowest["steps"] <= 2 * usual["steps"] and slowest["stages"] <= 2 * usual["stages"]
    assert slowest["coefficients"]["lift"] == pytest.approx(slow["coefficients"]["lift"], rel=0.01)


WATER = ("Gas/Gamma=4.4", "Gas/Stiffening pressure=6e8", "Initial state/Density=1000",
         "Initial state/Pressure=1e5")


def cylinder_at(speed):
    return ("cylinder_subsonic", "Time/Mode=steady", "Scheme/Degree=2",
            f"Definitions=M = {speed}", "Initial state/Velocity=M; 0")


@pytest.mark.parametrize("speed, fluid", [(0.001, ()), (5, WATER)])
def test_a_slow_cylinder_has_no_drag(attempt, speed, fluid):
    run, slower = attempt(*cylinder_at(speed), *fluid), attempt(*cylinder_at(speed / 5), *fluid)
    assert run.status == 0 and run.summary["warnings"] == []
    drag = run.summary["coefficients"]["drag"]
    assert abs(drag) < 0.01
    assert drag == pytest.approx(slower.summary["coefficients"]["drag"], rel=0.1)


@pytest.mark.parametrize("speed, settings", [
    (2e-5, ()), (0.02, ("Sources/Gravity=0; 1e-9",)),
    (0.02, ("Time/Mode=unsteady", "Time/Final time=0.01"))])
def test_a_flow_that_is_too_slow_gets_a_warning(finish, speed, settings):
    run = finish(*cylinder_at(speed), *settings)
    assert ["false drag" in warning for warning in run.summary["warnings"]] == [True]


def test_a_run_that_does_not_converge_says_whether_its_forces_have(attempt):
    early = attempt("blunt_body", "Scheme/Degree=1", "Time/Maximum iterations=12")
    assert early.status == 3 and "have not settled" in early.stderr
