"""Meshes as CAD programs and Gmsh leave them. Still gas of density 1 has the domain's measure."""

import itertools
import subprocess

import numpy as np
import pytest

from cases import state, until, wall, write
from harness import LONG


def still_case(folder, dim, script, options=None, **mesh):
    """With options, Gmsh saves the mesh first."""
    name = "mesh.geo"
    (folder / name).write_text(script)
    if options is not None:
        name = "mesh.msh"
        subprocess.run(["gmsh", "mesh.geo", f"-{dim}", "-o", name, *options], cwd=folder,
                       check=True, capture_output=True)
    return write(folder, Mesh={"File": name, **mesh}, Initial_state=state(1, 1), Time=until(0),
                 Scheme={"Degree": 2}, Boundary_conditions={"walls": wall()})


@pytest.fixture
def measure(finish, tmp_path):
    def of(dim, script, options=None, settings=(), **mesh):
        run = finish(still_case(tmp_path, dim, script, options, **mesh), *settings)
        assert run.summary["warnings"] == []
        return run.summary["totals"]["final"]["mass"]
    return of


def some(cases, step):
    return list(cases)[::1 if LONG else step]


HOLES = {"Disk(2) = {0, 0, 0, 1};": np.pi, "Disk(2) = {1, 0, 0, 1.5, 1};": 1.5 * np.pi}


@pytest.mark.parametrize("hole, size, order",
                         some(itertools.product(HOLES, [1.2, 0.6], range(2, 7)), 7))
def test_a_closed_curve_at_any_order(measure, hole, size, order):
    area = measure(2, f"""SetFactory("OpenCASCADE"); Rectangle(1) = {{-5, -5, 0, 10, 10}}; {hole}
        BooleanDifference(3) = {{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}};
        Mesh.MeshSizeMax = {size}; Mesh.ElementOrder = {order};""")
    assert 100 - area == pytest.approx(HOLES[hole], rel=1e-4)


@pytest.mark.parametrize("curve", some(["Spline", "BSpline"], 2))
def test_a_closed_spline_has_the_same_area_at_any_order(measure, curve):
    script = "".join(f"Point({i + 1}) = {{{np.cos(i * np.pi / 3)}, {np.sin(i * np.pi / 3)}, 0}};\n"
                     for i in range(6))
    script += f"{curve}(1) = {{1:6, 1}}; Curve Loop(1) = {{-1}}; Plane Surface(1) = {{1}};\n"
    first, third = (measure(2, script + f"Mesh.MeshSizeMax = 0.5; Mesh.ElementOrder = {order};")
                    for order in (1, 3))
    assert third == pytest.approx(first, rel=1e-9)


def test_a_drilled_block_at_order_2(measure):
    volume = measure(3, """SetFactory("OpenCASCADE"); Box(1) = {-2, -2, 0, 4, 4, 1};
        Cylinder(2) = {0, 0, -1, 0, 0, 3, 1};
        BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
        Mesh.MeshSizeMax = 0.9; Mesh.ElementOrder = 2;""")
    assert 16 - volume == pytest.approx(np.pi, rel=1e-3)


BEND = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0};
Point(5) = {0, 1, 0}; Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5};
Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{2, 4} = 5; Transfinite Curve{1, 3} = 3; Mesh.MeshSizeMax = 0.6;
"""
SOLIDS = {"tetrahedra": "Extrude {0, 0, 1} {Surface{1};}\n",
          "prisms": "Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;}\n",
          "hexahedra": "Transfinite Surface{1}; Recombine Surface{1};\n"
                       "Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;}\n",
          "pyramids": "Transfinite Surface{1}; Recombine Surface{1};\n"
                      "Extrude {0, 0, 1} {Surface{1};}\n"}


@pytest.mark.parametrize("cells, order, incomplete",
                         some(itertools.product(SOLIDS, [3, 2, 4, 5], [1, 0]), 10))
def test_solids_of_any_order(measure, cells, order, incomplete):
    script = BEND + SOLIDS[cells] + f"Mesh.SecondOrderIncomplete = {incomplete};\n"
    # Gmsh cannot read all that it writes.
    is_readable = not incomplete or order < {"hexahedra": 4, "pyramids": 3}.get(cells, 6)
    volume = measure(3, script + f"Mesh.ElementOrder = {order};", [] if is_readable else None)
    assert volume == pytest.approx(0.75 * np.pi, rel=1e-4)


def test_elements_that_gmsh_cannot_read_back(refuse, tmp_path):
    script = BEND + SOLIDS["hexahedra"] + "Mesh.SecondOrderIncomplete = 1;"
    refuse(still_case(tmp_path, 3, script, ["-order", "4"]), words=["SecondOrderIncomplete"])


@pytest.mark.parametrize("quads, order, incomplete",
                         some(itertools.product([1, 0], [10, 2, 3, 5, 7], [0, 1]), 15))
def test_plane_cells_of_any_order(measure, quads, order, incomplete):
    script = BEND + f"Mesh.RecombineAll = {quads}; Mesh.SecondOrderIncomplete = {incomplete};\n"
    assert measure(2, script, ["-order", str(order)]) == pytest.approx(0.75 * np.pi, rel=1e-4)


QUARTER = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {Cos(0.6), Sin(0.6), 0};
Point(4) = {0, 1, 0}; Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Circle(3) = {3, 1, 4};
Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 0.3;
"""
COMPOUND = QUARTER + """e() = Extrude {0, 0, 1} {Surface{1};}; Physical Volume("gas") = {e(1)};
Physical Surface("wall") = Surface{:}; Compound Surface{e(3), e(4)};
"""
ROUNDED_BLOCK = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 2, 1}; Fillet{1}{7}{0.8}
Mesh.MeshSizeMax = 0.4; Physical Volume("gas") = Volume{:}; Physical Surface("wall") = Surface{:};
Compound Surface{Surface In BoundingBox{1.99, -1, -1, 3, 3, 2},
  Surface In BoundingBox{1.1, 1.1, -1, 3, 3, 2}, Surface In BoundingBox{-1, 1.99, -1, 3, 3, 2}};
"""
HALVES = QUARTER.replace("Curve Loop(1) = {1:4};", """Line(5) = {1, 3}; Curve Loop(1) = {1, 2, -5};
Curve Loop(2) = {5, 3, 4}; Plane Surface(2) = {2};""") + """Physical Surface("gas") = {1, 2};
Physical Curve("wall") = {1:4}; Compound Curve{2, 3}; Compound Surface{1, 2};
"""
COMPOUNDS = {
    "surface": (3, COMPOUND, np.pi / 4),
    "curve": (2, QUARTER + 'Physical Surface("gas") = {1}; Physical Curve("wall") = {1:4};\n'
              "Compound Curve{2, 3};\n", np.pi / 4),
    "fillet": (3, ROUNDED_BLOCK, 4 - 0.64 * (1 - np.pi / 4)),
    "unclassified": (3, COMPOUND + "Mesh.CompoundClassify = 0;\n", np.pi / 4),
    "scaled": (3, COMPOUND + "Mesh.ScalingFactor = 1e-3;\n", 1e-9 * np.pi / 4),
    "order 2": (3, COMPOUND + "Mesh.ElementOrder = 2;\n", np.pi / 4),
    "curve and surface": (2, HALVES, np.pi / 4),
    "OpenCASCADE": (3, 'SetFactory("OpenCASCADE");' + COMPOUND, np.pi / 4),
}


@pytest.mark.parametrize("name", list(COMPOUNDS)[:None if LONG else 4])
def test_compounds_have_their_shape_and_their_group(measure, name):
    dim, script, expected = COMPOUNDS[name]
    assert measure(dim, script, settings=["Boundary conditions/walls/Boundaries=wall"]) \
        == pytest.approx(expected, rel=2e-5, abs=0)


def airfoil(first_layer, n_edges, quads):
    x = np.sin(np.arange(1, 60) * np.pi / 120)**2
    y = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    return "".join(f"Point({1000 + side * (i + 1)}) = {{{x[i]}, {side * y[i]}, 0}};\n"
                   for i in range(59) for side in (-1, 1)) + f"""
        Point(1000) = {{0, 0, 0}}; Point(1) = {{1, 0, 0}};
        Spline(1) = {{1, 941:1000}}; Spline(2) = {{1000:1059, 1}};
        Transfinite Curve{{1, 2}} = {n_edges + 1} Using Bump 0.1;
        Point(3) = {{-1, -1, 0, 0.3}}; Point(4) = {{2, -1, 0, 0.3}}; Point(5) = {{2, 1, 0, 0.3}};
        Point(6) = {{-1, 1, 0, 0.3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 5}}; Line(5) = {{5, 6}};
        Line(6) = {{6, 3}}; Curve Loop(1) = {{3:6}}; Curve Loop(2) = {{1, 2}};
        Plane Surface(1) = {{1, 2}}; Field[1] = BoundaryLayer; Field[1].CurvesList = {{1, 2}};
        Field[1].FanPointsList = {{1}}; Field[1].Size = {first_layer}; Field[1].Ratio = 1.4;
        Field[1].Thickness = 0.015; Field[1].Quads = {quads}; BoundaryLayer Field = 1;
        """


# The integral of the thickness.
AIRFOIL_AREA = 1.2 * (0.2969 / 1.5 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5)


@pytest.mark.parametrize("first_layer, n_edges, quads, is_fitted",
                         some(itertools.product([1e-6, 2e-5, 1e-3, 1e-7], [60, 30], [1, 0],
                                                [True, False]), 11))
def test_thin_layers_bend_with_an_airfoil(measure, first_layer, n_edges, quads, is_fitted):
    area = measure(2, airfoil(first_layer, n_edges, quads), [] if is_fitted else None,
                   Curved="true", Refinements=int(n_edges == 30))
    assert 6 - area == pytest.approx(AIRFOIL_AREA, rel=2e-4)


def layered_ellipse(first_layer):
    """A quarter of the space between two ellipses, with layers that grow from the inner one."""
    return f"""
        Point(1) = {{0, 0, 0}}; Point(2) = {{1, 0, 0}}; Point(3) = {{2, 0, 0}};
        Point(4) = {{0, 1.6, 0}}; Point(5) = {{0, 0.6, 0}}; Line(1) = {{2, 3}};
        Ellipse(2) = {{3, 1, 3, 4}}; Line(3) = {{5, 4}}; Ellipse(4) = {{5, 1, 2, 2}};
        Curve Loop(1) = {{1, 2, -3, 4}}; Plane Surface(1) = {{1}}; Transfinite Curve{{2, 4}} = 9;
        Transfinite Curve{{1, 3}} = {round(-np.log2(first_layer)) + 1} Using Progression 2;
        Transfinite Surface{{1}}; Recombine Surface{{1}};
        """


@pytest.mark.parametrize("dim, first_layer, is_fitted",
                         some(itertools.product([3, 2], [1e-6, 1e-4], [False, True]), 3))
def test_thin_layers_bend_up_to_plane_sides(measure, dim, first_layer, is_fitted):
    script = layered_ellipse(first_layer)
    if dim == 3:
        script += "Extrude {0, 0, 1} {Surface{1}; Layers{3}; Recombine;}\n"
    assert measure(dim, script, [] if is_fitted else None, Curved="true", Refinements=3 - dim) \
        == pytest.approx(np.pi / 4 * (3.2 - 0.6), rel=1e-3 if is_fitted else 1e-5)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_flow_in_bent_layers_stays_uniform(finish, tmp_path, dim):
    """In 3D the layers cross periodic sides."""
    span = "Extrude {0, 0, 1} {Surface{1}; Layers{3}; Recombine;}\n" * (dim == 3)
    case = still_case(tmp_path, dim, layered_ellipse(1e-4) + span, Periodic="z" * (dim == 3))
    run = finish(case, "Boundary conditions/walls/Type=inflow", "Time/Final time=1e-3",
                 "Initial state/Velocity=0.3; 0.2" + "; 0.1" * (dim == 3), "Output/CSV=true")
    assert run.summary["steps"] > 10 and run.summary["warnings"] == []
    np.testing.assert_allclose(run.table()["density"], 1, atol=1e-10)


def half_disc(left, right, scale=1):
    return f"""
        Point(1) = {{0, 0, 0}}; Point(2) = {{-1, {left}, 0}}; Point(3) = {{1, {right}, 0}};
        Point(4) = {{0, 1, 0}}; Line(1) = {{2, 3}}; Circle(2) = {{3, 1, 4}}; Circle(3) = {{4, 1,
                                                                                           2}};
        Curve Loop(1) = {{1:3}}; Plane Surface(1) = {{1}}; Mesh.MeshSizeMax = 0.2;
        Physical Curve("axis") = {{1}}; Physical Curve("shell") = {{2, 3}};
        Physical Surface("gas") = {{1}}; Mesh.ScalingFactor = {scale};
        """


@pytest.mark.parametrize("left, right, scale, options", [
    (-1e-9, 0, 1, None), (1e-6, 1e-6, 1, ["-order", "3"]), (1e-6, -1e-6, 1e-3, None),
    (-1e-5, -1e-5, 1e3, ["-order", "2"])])
def test_an_axis_that_is_off_by_a_tolerance(finish, tmp_path, left, right, scale, options):
    case = still_case(tmp_path, 2, half_disc(left, right, scale), options, Symmetry="axial")
    run = finish(case, "Boundary conditions/walls/Boundaries=shell")
    assert "'axis': axis" in run.stdout and "off the axis are put on it" in run.stdout
    assert run.summary["totals"]["final"]["mass"] == pytest.approx(4 / 3 * np.pi * scale**3,
                                                                   rel=1e-4)


@pytest.mark.parametrize("name, offset, is_axis", [("axis", 1e-6, True), ("centre", -1e-6, True),
                                                   ("centre", 1e-7, True), ("wire", 2e-6, False)])
def test_the_axis_of_a_slender_pipe(attempt, tmp_path, name, offset, is_axis):
    script = f"""SetFactory("OpenCASCADE"); Rectangle(1) = {{0, {offset}, 0, 0.04, 0.002}};
        Transfinite Curve{{1:4}} = 41; Transfinite Surface{{1}}; Physical Surface("gas") = {{1}};
        Physical Curve("{name}") = {{1}};"""
    run = attempt(still_case(tmp_path, 2, script, Symmetry="axial"), flags=["--check"])
    assert f"'{name}': {'axis' if is_axis else 'wall'}" in run.stdout


@pytest.mark.parametrize("offset, words", [(-1e-2, "crosses the axis"), (1e-2, "'axis'")])
def test_a_real_offset_is_no_axis(refuse, tmp_path, offset, words):
    refuse(still_case(tmp_path, 2, half_disc(offset, offset), Symmetry="axial"),
           "Boundary conditions/walls/Boundaries=shell", words=[words])


def test_the_default_threshold_of_gmsh_is_as_the_manual_says(finish, tmp_path):
    def mesh(option):
        script = f'SetFactory("OpenCASCADE"); Box(1) = {{0, 0, 0, 1, 1, 1}}; {option}\n'
        run = finish(still_case(tmp_path, 3, script + "Mesh.MeshSizeMax = 0.2;"), "Scheme/Degree=1")
        return (run.folder / "solution-0000.vtu").read_bytes()

    assert mesh("") == mesh("Mesh.OptimizeThreshold = 0.3;") \
        != mesh("Mesh.OptimizeThreshold = 0.5;")
