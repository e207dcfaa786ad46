"""3D meshes as people save them, ones that are wrong, and the output on them."""

import itertools
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

from harness import ROOT, Run
from test_output import arrays, interpolate, positions, series

CASE = """
subsection Mesh
  {mesh}
end
subsection Initial state
  set Density  = 1
  set Velocity = 0; 0; 0
  set Pressure = 3 + x
end
subsection Boundary conditions
  subsection all
    set Type = wall
  end
end
subsection Time
  set Final time = 0
end
"""
SQUARE = """
Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4};
Point(3) = {1, 1, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""
# Hexahedra and prisms below; pyramids on the hexahedra, and tetrahedra, above.
MIXED = SQUARE + """
Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
low() = Extrude {0, 0, 0.5} { Surface{1}; Layers{2}; Recombine; };
high() = Extrude {0, 0, 0.5} { Surface{low(0)}; };
Physical Surface("floor") = {1}; Physical Surface("lid") = {high(0)};
Physical Volume("gas") = {low(1), high(1)};
"""
PIPE = """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.45;
Periodic Surface{2} = {3} Translate {0, 0, 1};
"""
BALL = "size = 0.45;\n" + (ROOT / "meshes" / "ball.geo").read_text()


def case(folder, mesh):
    (folder / "case.prm").write_text(CASE.format(mesh=mesh))
    return folder / "case.prm"


def saved(folder, content, name="mesh.geo"):
    (folder / name).write_text(content)
    return case(folder, f"set File = {name}")


def meshed(folder, script, name, *options):
    (folder / "source.geo").write_text(script)
    subprocess.run(["gmsh", "source.geo", "-3", "-o", name, *options], cwd=folder, check=True,
                   capture_output=True)
    return case(folder, f"set File = {name}")


def volume(run):
    return run.summary["totals"]["final"]["mass"]


def areas(run):
    table = run.table("boundaries.csv")
    return dict(zip(table["boundary"], table[table.dtype.names[2]]))


@pytest.mark.parametrize("name, options, ranks", [
    ("", [], 1), ("mesh.msh", [], 3), ("mesh.msh", ["-bin", "-format", "msh2"], 1),
    ("mesh.msh", ["-order", "2"], 1), ("mesh.su2", [], 1)])
def test_cells_of_every_kind_match(finish, tmp_path, name, options, ranks):
    path = meshed(tmp_path, MIXED, name, *options) if name else saved(tmp_path, MIXED)
    if name == "mesh.su2":
        cells = re.search(r"NELEM=.*?\n(.*?)NPOIN", (tmp_path / name).read_text(), re.S).group(1)
        assert {row.split()[0] for row in cells.splitlines()} == {"10", "12", "13", "14"}
    run = finish(path, ranks=ranks)
    # A face that did not match would add to the untagged sides.
    assert volume(run) == pytest.approx(1, rel=1e-12)
    assert areas(run) == pytest.approx({"floor": 1, "lid": 1, "untagged": 4}, rel=1e-12)
    assert "curved" not in run.stdout


class Cubes:
    """Two by two by two hexahedra in an SU2 file, with their nodes numbered at random."""

    def __init__(self):
        corners = list(itertools.product(range(3), repeat=3))
        self.numbers = dict(zip(corners, np.random.default_rng(1).permutation(27)))
        self.points = {self.numbers[corner]: np.array(corner) / 2 for corner in corners}
        walk = [(0, 0), (1, 0), (1, 1), (0, 1)]
        self.cells = [[12] + [self.numbers[i + a, j + b, k + c] for c in (0, 1) for a, b in walk]
                      for i, j, k in itertools.product(range(2), repeat=3)]
        self.markers = "NMARK= 0"

    def add_point(self, *position):
        self.points[len(self.points)] = np.array(position)
        return len(self.points) - 1

    def case(self, folder):
        rows = ["NDIME= 3", f"NELEM= {len(self.cells)}",
                *(" ".join(map(str, cell)) for cell in self.cells), f"NPOIN= {len(self.points)}",
                *(" ".join(map(str, self.points[n])) for n in sorted(self.points)), self.markers]
        return saved(folder, "\n".join(rows), "mesh.su2")


@pytest.mark.parametrize("middle", [(0.5, 0.5, 0.5), (0.3, 0.35, 0.3), (0.7, 0.3, 0.7)])
def test_split_hexahedra_are_periodic(finish, tmp_path, middle):
    cubes = Cubes()
    cubes.points[cubes.numbers[1, 1, 1]] = np.array(middle)
    run = finish(cubes.case(tmp_path), "Mesh/Periodic=x, z", "Mesh/Refinements=1")
    assert volume(run) == pytest.approx(1, rel=1e-12)
    assert areas(run) == pytest.approx({"untagged": 2}, rel=1e-12)


def twisted(cubes):
    cubes.cells[0][1:3] = cubes.cells[0][2:0:-1]
    return ["hexahedron at (0.25, 0.25, 0.25)", "twisted"]


def flat(cubes):
    cubes.cells = [[10] + [cubes.numbers[i, j, 0] for i in (0, 2) for j in (0, 2)]]
    return ["cell at (0.5, 0.5, 0)", "flat"]


def inverted(cubes):
    corners = [cubes.numbers[c] for c in ((0, 0, 0), (2, 0, 0), (0, 2, 0), (0, 0, 2))]
    middle = cubes.add_point(0.2, 0.2, -0.1)
    cubes.cells = [[10, middle, *face] for face in itertools.combinations(corners, 3)]
    return ["cell at (0.3, 0.3, -0.025) is inverted"]


def not_joined(cubes):
    cubes.cells[0][7] = cubes.add_point(0.5, 0.5, 0.5)
    return ["touch at (", "without sharing their nodes"]


def other_diagonal(cubes):
    base = [cubes.numbers[c] for c in ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0))]
    tip = cubes.add_point(0.25, 0.25, -0.5)
    cubes.cells += [[10, base[0], base[1], base[3], tip], [10, *base[1:], tip]]
    return ["touch at (", ", 0) without sharing their nodes and faces"]


def triangle_as_a_cell(cubes):
    cubes.cells[0] = [5, 0, 1, 2]
    return [":3:", "type is 5", "a tetrahedron"]


def marker_on_no_face(cubes):
    cubes.markers = "NMARK= 1\nMARKER_TAG= a\nMARKER_ELEMS= 1\n5 0 1 2"
    return [":42:", "no cell has a face with the points 0, 1, 2"]


@pytest.mark.parametrize("damage", [twisted, flat, inverted, not_joined, other_diagonal,
                                    triangle_as_a_cell, marker_on_no_face])
def test_wrong_cells(refuse, tmp_path, damage):
    cubes = Cubes()
    words = damage(cubes)
    refuse(cubes.case(tmp_path), words=["mesh.su2", *words])


def test_only_the_surface_was_saved(refuse, tmp_path):
    refuse(meshed(tmp_path, BALL.replace('Physical Volume("gas") = {1};', ""), "mesh.msh"),
           words=["mesh.msh", "Physical Volume"])


def test_volumes_that_were_not_joined(refuse, tmp_path):
    script = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};'
    refuse(saved(tmp_path, script), words=["touch at (1, ", "Let the volumes share the surface"])


def test_a_script_that_is_too_fine_is_refused_before_meshing(refuse, tmp_path):
    run = refuse(saved(tmp_path, BALL.replace("0.45", "0.001")), words=["cells"])
    assert "Meshing" not in run.stdout


def test_periodic_sides_with_other_triangles(refuse, tmp_path):
    cubes = Cubes()
    # Five tetrahedra cut opposite sides of a cube in opposite ways.
    even = [c for c in itertools.product((0, 2), repeat=3) if sum(c) % 4 == 0]
    odd = [c for c in itertools.product((0, 2), repeat=3) if sum(c) % 4 == 2]
    cells = [even] + [[c] + [e for e in even if np.abs(np.subtract(c, e)).sum() == 2] for c in odd]
    cubes.cells = [[10] + [cubes.numbers[c] for c in cell] for cell in cells]
    refuse(cubes.case(tmp_path), "Mesh/Periodic=z", words=["in z do not match: the face at ("])


def test_periodic_sides_of_any_shape(finish, tmp_path):
    cubes = Cubes()
    for point in cubes.points.values():
        point[0] += 0.6 * point[1]**2 + 0.2 * point[2]
    run = finish(cubes.case(tmp_path), "Mesh/Periodic=x")
    assert areas(run) == pytest.approx({"untagged": 4}, rel=1e-12)


@pytest.mark.parametrize("script, true_volume, settings", [
    (BALL, 4 / 3 * np.pi, []), (PIPE, np.pi, ["Mesh/Periodic=z"])], ids=["ball", "pipe"])
def test_round_walls(finish, tmp_path, script, true_volume, settings):
    def error(path, *more):
        run = finish(path, "Scheme/Degree=1", *settings, *more)
        assert "Warning" not in run.stdout
        return abs(volume(run) / true_volume - 1)

    assert error(saved(tmp_path, script)) < 2e-5
    assert error(saved(tmp_path, "Mesh.ScalingFactor = 2;" + script)) == pytest.approx(7, abs=2e-4)
    assert error(meshed(tmp_path, script, "mesh.msh", "-order", "3")) < 3e-4
    first_order = meshed(tmp_path, script, "mesh.su2")
    assert error(first_order) > 0.01
    assert error(first_order, "Mesh/Curved=true", "Mesh/Corner angle=45",
                 "Mesh/Refinements=1") < 1e-4


@pytest.mark.parametrize("name, size, groups", [
    ("swept_wing", "size = 0.15; growth = 0.7;", {"wing": 2.44, "far field": 2 * np.pi * 144}),
    ("straight_wing", "size = 0.1; growth = 1;", {"wing": 0.2057, "far field": 30 * np.pi})])
def test_shipped_wings(finish, tmp_path, name, size, groups):
    script = f'{size}\nInclude "{ROOT}/meshes/{name}.geo";\n'
    found = areas(finish(saved(tmp_path, script), "Scheme/Degree=1", "Initial state/Pressure=1"))
    assert "untagged" not in found
    assert {group: found[group] for group in groups} == pytest.approx(groups, rel=0.01)


def walls(run):
    entry = list(ElementTree.parse(run.folder / "walls.pvd").iter("DataSet"))[-1]
    is_split = entry.attrib["file"].endswith(".pvtu")
    reader = vtkXMLPUnstructuredGridReader() if is_split else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(run.folder / entry.attrib["file"]))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("degree, ranks", [(1, 1), (2, 1), (3, 1), (3, 3)])
def test_vtk_interpolates_cells_and_walls_at_the_full_degree(finish, tmp_path, degree, ranks):
    run = finish(saved(tmp_path, MIXED), f"Scheme/Degree={degree}", "Output/CSV=true",
                 f"Initial state/Pressure=3 + (0.1 + 0.7 * x - 0.9 * y + 0.5 * z)^{degree}",
                 "Initial state/Velocity=0.1; 0.2; 0.3", ranks=ranks)

    def pressure(x):
        return 3 + (0.1 + np.dot(x, [0.7, -0.9, 0.5]))**degree

    cells, surface = series(run)[1][0], walls(run)
    assert cells.GetNumberOfCells() == run.summary["cells"]
    for grid, point in ((cells, [0.13, 0.21, 0.37]), (surface, [0.13, 0.21, 0])):
        for cell in range(grid.GetNumberOfCells()):
            x, values = interpolate(grid, cell, point)
            corners = positions(grid)[[grid.GetCell(cell).GetPointId(i)
                                       for i in range(4 if grid is cells else 3)]]
            edges = corners[1:] - corners[0]
            # Nodes in a wrong order would bend the cell.
            assert x == pytest.approx(corners[0] + point[:len(edges)] @ edges, abs=1e-12)
            assert values["pressure"] == pytest.approx(pressure(x), abs=1e-10)
            assert values["velocity"] == pytest.approx([0.1, 0.2, 0.3], abs=1e-10)
            inside = edges[2] if grid is cells else 0.5 - x
            assert np.cross(edges[0], edges[1]) @ inside > 0
    assert len(set(arrays(surface.GetCellData())["boundary"])) == 3

    table = run.table()
    assert table.dtype.names == ("x", "y", "z", "density", "velocity_x", "velocity_y",
                                 "velocity_z", "pressure")
    places = [row[:3] for row in table.tolist()]
    assert places == sorted(set(places)) and len(places) == run.summary["points"]
    assert table["pressure"] == pytest.approx(pressure(places), abs=1e-10)


@pytest.mark.mpi
def test_a_long_csv_file_does_not_depend_on_the_ranks(finish, tmp_path):
    path = case(tmp_path, "set Cells = 14, 14, 15\nset Periodic = y")
    one, three = (np.loadtxt(finish(path, "Scheme/Degree=3", "Output/CSV=true", ranks=ranks).folder
                             / "solution.csv", delimiter=",", skiprows=1) for ranks in (1, 3))
    assert len(one) == 43 * 42 * 46
    np.testing.assert_allclose(three, one, rtol=0, atol=1e-12)


@pytest.mark.mpi
@pytest.mark.parametrize("script", [None, BALL], ids=["box", "ball"])
def test_resuming_on_other_ranks(finish, tmp_path, script):
    path = saved(tmp_path, script) if script else case(tmp_path, "set Cells = 4, 3, 2")
    settings = ["Output/CSV=true", "Output/Interval=0.01"]
    whole = finish(path, *settings, "Time/Final time=0.03")
    for time, ranks in ((0.015, 3), (0.02, 1), (0.03, 2)):
        run = Run(path, tmp_path / "parts", *settings, f"Time/Final time={time}", ranks=ranks,
                  flags=["--resume"])
        assert run.status == 0 and ("Resuming" in run.stdout) == (ranks != 3), run.stderr
    np.testing.assert_allclose(run.table().tolist(), whole.table().tolist(), rtol=0, atol=1e-10)
    times = [float(entry.attrib["timestep"])
             for entry in ElementTree.parse(run.folder / "walls.pvd").iter("DataSet")]
    assert times == series(whole)[0] == series(run)[0]
