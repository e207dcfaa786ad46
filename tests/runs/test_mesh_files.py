"""Meshes as people save them, and meshes that are wrong."""

import re
import subprocess

import numpy as np
import pytest

from harness import Run

CASE = """
subsection Initial state
  set Density  = 1 + 0.2 * sin(2 * pi * x) * cos(2 * pi * y)
  set Velocity = 0.5; 0.1
  set Pressure = 1
end
subsection Boundary conditions
{conditions}
end
subsection Time
  set Final time = 0.02
end
subsection Output
  set CSV = true
end
"""
NAMED = {"entrée": "inflow", "side walls": "wall"}
SQUARE = """
Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3};
Point(3) = {1, 1, 0, 0.3}; Point(4) = {0, 1, 0, 0.3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""
GROUPS = """
Physical Curve("entrée") = {4}; Physical Curve("side walls") = {1:3}; Physical Surface("gas") = {1};
"""


def write_case(mesh, conditions):
    """A parameter file beside the mesh. `conditions` gives a type for each boundary."""
    lines = [f"subsection {name}\nset Type = {kind}\nend" for name, kind in conditions.items()]
    path = mesh.with_suffix(".prm")
    path.write_text(f"subsection Mesh\nset File = {mesh.name}\nend"
                    + CASE.format(conditions="\n".join(lines)), encoding="utf-8")
    return path


def gmsh(folder, script, *options):
    (folder / "mesh.geo").write_text(script, encoding="utf-8")
    subprocess.run(["gmsh", "mesh.geo", "-2", "-o", "mesh.msh", *options], cwd=folder, check=True,
                   capture_output=True)
    return folder / "mesh.msh"


def assert_same_flow(run, reference, tolerance=1e-11):
    def rows(source):
        table = np.array(source.table().tolist())
        return table[np.lexsort(table[:, :2].round(7).T)]
    np.testing.assert_allclose(rows(run), rows(reference), rtol=0, atol=tolerance)


class Grid:
    """The unit square in 3 x 3 quadrilaterals or their halves, to be changed and saved as text."""

    def __init__(self, quadrilaterals=()):
        self.nodes = {self.node(i, j): [i / 3, j / 3, 0] for j in range(4) for i in range(4)}
        self.names = {1: "entrée", 2: "side walls"}
        self.edges = [(1, self.node(0, k), self.node(0, k + 1)) for k in range(3)]
        self.edges += [(2, self.node(3, k), self.node(3, k + 1)) for k in range(3)]
        self.edges += [(2, self.node(k, j), self.node(k + 1, j)) for j in (0, 3) for k in range(3)]
        self.cells = []
        for number in range(9):
            a = self.node(number % 3, number // 3)
            self.cells += ([[a, a + 1, a + 5, a + 4]] if number in quadrilaterals
                           else [[a, a + 1, a + 5], [a, a + 5, a + 4]])
        self.other_elements = []
        self.entity = lambda group, number: group

    @staticmethod
    def node(i, j):
        return 1 + i + 4 * j

    def text(self):
        elements = [(1, group, ends) for group, *ends in self.edges]
        elements += [(len(corners) - 1, 9, corners) for corners in self.cells]
        elements += self.other_elements
        sections = {
            "PhysicalNames": [f'1 {number} "{name}"' for number, name in self.names.items()],
            "Nodes": [f"{tag} {x!r} {y!r} {z!r}" for tag, (x, y, z) in self.nodes.items()],
            "Elements": [f"{n} {kind} 2 {group} {self.entity(group, n)} {' '.join(map(str, nodes))}"
                         for n, (kind, group, nodes) in enumerate(elements, 1)]}
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
            "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"])
            for name, rows in sections.items() if rows)

    def case(self, folder, conditions=NAMED):
        return case_of_bytes(folder, self.text().encode(), conditions)


def case_of_bytes(folder, content, conditions=NAMED):
    (folder / "mesh.msh").write_bytes(content)
    return write_case(folder / "mesh.msh", conditions)


def reference_run(case):
    run = Run(case, case.parent / "out")
    assert run.status == 0, run.stderr
    return run


@pytest.fixture(scope="module")
def clean_gmsh(tmp_path_factory):
    return reference_run(write_case(gmsh(tmp_path_factory.mktemp("gmsh"), SQUARE + GROUPS), NAMED))


@pytest.fixture(scope="module")
def clean_grid(tmp_path_factory):
    return reference_run(Grid().case(tmp_path_factory.mktemp("grid")))


@pytest.mark.parametrize("options", ["-format msh22", "-format msh22 -bin", "-bin", "-save_all",
                                     "-part 2", "-part 2 -format msh22", "-order 2"])
def test_formats(finish, clean_gmsh, tmp_path, options):
    run = finish(write_case(gmsh(tmp_path, SQUARE + GROUPS, *options.split()), NAMED))
    assert_same_flow(run, clean_gmsh)
    assert "Warning" not in run.stdout


def test_script_leaves_out_the_surfaces_that_gmsh_would_not_save(finish, clean_gmsh, tmp_path):
    script = tmp_path / "mesh.geo"
    script.write_text(SQUARE + GROUPS + "Translate {2, 0, 0} { Duplicata { Surface{1}; } }\n"
                      "// Exit;\n", encoding="utf-8")
    run = finish(write_case(script, NAMED))
    assert_same_flow(run, clean_gmsh)
    assert "1 surface(s) in no Physical Surface" in run.stdout


def test_script_without_a_last_line_end(finish, clean_gmsh, tmp_path):
    (tmp_path / "square.geo").write_text(SQUARE)
    (tmp_path / "mesh.geo").write_text('Include "square.geo";' + GROUPS.rstrip(), encoding="utf-8")
    assert_same_flow(finish(write_case(tmp_path / "mesh.geo", NAMED)), clean_gmsh)


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r\n").encode(),
    lambda text: text.replace("\n", "\r").encode("latin-1"),
    lambda text: ("\n" + text.rstrip()).encode("utf-8-sig"),
    lambda text: text.encode("utf-16")], ids=["CRLF", "CR, Latin-1", "byte-order mark", "UTF-16"])
def test_encodings(finish, clean_gmsh, tmp_path, save):
    text = (clean_gmsh.folder.parent / "mesh.msh").read_text(encoding="utf-8")
    assert_same_flow(finish(case_of_bytes(tmp_path, save(text))), clean_gmsh, 0)


@pytest.mark.parametrize("version", ["msh22", "msh41"])
@pytest.mark.parametrize("old, new", [("\n", " \t\n"), (r"(?<=[\d]) ", "\t"), ("\n", "\n\n  "),
                                      (r"(\d)\.(\d)", r"\1,\2"), (r"(\d\.\d{3,})(?=\s)", r"\1D+00"),
                                      ('"', ""), (r"(\$Nodes\n.*)", r"\1 # nodes")],
                         ids=["trailing", "tabs", "blank lines", "commas", "Fortran", "bare names",
                              "comment"])
def test_spellings_of_numbers(finish, clean_gmsh, tmp_path, version, old, new):
    text = gmsh(tmp_path, SQUARE + GROUPS, "-format", version).read_text(encoding="utf-8")
    assert re.search(old, text)
    assert_same_flow(finish(case_of_bytes(tmp_path, re.sub(old, new, text).encode())), clean_gmsh)


def test_a_word_that_is_no_number_gets_its_line(refuse, tmp_path):
    lines = ["", *Grid().text().splitlines()]
    row = lines.index("$Nodes") + 3
    lines[row] = lines[row].replace(" ", ", ")
    refuse(case_of_bytes(tmp_path, "\r\n".join(lines).encode()),
           words=[f"mesh.msh:{row + 1}:", "spaces between them"])


def clockwise(grid):
    grid.cells = [corners[::-1] for corners in grid.cells]


def mixed_orientation(grid):
    grid.cells[::3] = [corners[::-1] for corners in grid.cells[::3]]


def an_entity_for_each_element(grid):
    grid.entity = lambda group, number: number


def one_entity_for_all_groups(grid):
    grid.entity = lambda group, number: 0


def interior_curve_and_unused_nodes(grid):
    grid.names[3] = "interface"
    grid.edges += [(3, 6, 7), (3, 98, 99)]
    grid.nodes.update({98: [5, 5, 5], 99: [6, 5, 5]})


def constant_z(grid):
    for position in grid.nodes.values():
        position[2] = 2.5


def cells_in_two_groups(grid):
    grid.other_elements = [(2, 10, corners) for corners in grid.cells[:4]]


def quadrilaterals(grid):
    grid.cells = Grid(range(9)).cells


def triangles_and_clockwise_quadrilaterals(grid):
    grid.cells = [[first, *rest[::-1]] for first, *rest in Grid([0, 4, 5]).cells]


@pytest.mark.parametrize("change", [
    clockwise, mixed_orientation, an_entity_for_each_element, one_entity_for_all_groups,
    interior_curve_and_unused_nodes, constant_z, cells_in_two_groups, quadrilaterals,
    triangles_and_clockwise_quadrilaterals])
def test_same_cells_written_otherwise(finish, clean_grid, tmp_path, change):
    grid = Grid()
    change(grid)
    assert_same_flow(finish(grid.case(tmp_path)), clean_grid)


def test_groups_by_large_number_and_untagged(finish, clean_grid, tmp_path):
    grid = Grid()
    grid.names = {}
    grid.edges = [(2000001, a, b) for group, a, b in grid.edges if group == 1]
    run = finish(grid.case(tmp_path, {"2000001": "inflow", "untagged": "wall"}))
    assert_same_flow(run, clean_grid, 0)


def test_names_in_another_case_or_with_typographic_marks(finish, clean_grid, tmp_path):
    grid = Grid()
    grid.names = {1: "l’entrée", 2: "walls, all"}
    run = finish(grid.case(tmp_path, {"L’ENTRÉE": "inflow", "Walls,  all": "wall"}))
    assert_same_flow(run, clean_grid, 0)


def test_several_surfaces_without_groups(finish, tmp_path):
    script = SQUARE + "Translate {1, 0, 0} { Duplicata { Surface{1}; } }\nReverse Surface{1};\n"
    run = finish(write_case(gmsh(tmp_path, script), {"all": "wall"}))
    assert run.table("boundaries.csv")["length"][0] == pytest.approx(6)
    assert run.summary["totals"]["final"]["mass"] == pytest.approx(2, rel=1e-2)


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_periodic_sides(finish, tmp_path, version):
    script = SQUARE + ("Periodic Curve{2} = {-4} Translate {1, 0, 0};\n"
                       "Periodic Curve{3} = {-1} Translate {0, 1, 0};\nPhysical Surface(1) = {1};")
    run = finish(write_case(gmsh(tmp_path, script + "\n", "-format", version), {}),
                 "Mesh/Periodic=x, y")
    totals = run.summary["totals"]
    assert totals["final"]["momentum"] == pytest.approx(totals["initial"]["momentum"], rel=1e-12)
    # A torus at degree 2 has half a vertex and one and a half edges for each triangle.
    assert run.summary["points"] == 2 * run.summary["cells"]


@pytest.mark.parametrize("section", ["PhysicalNames", "Nodes", "Elements"])
def test_cut_short(refuse, clean_gmsh, tmp_path, section):
    content = (clean_gmsh.folder.parent / "mesh.msh").read_bytes()
    refuse(case_of_bytes(tmp_path, content[:content.index(b"$End" + section.encode()) - 9]),
           words=["mesh.msh", f"cut short inside ${section}"])


@pytest.mark.parametrize("content, words", [
    ("", ["empty"]),
    ("solid part\n", ["not a Gmsh mesh"]),
    (Grid().text().replace("2.2 0 8", "9.0 0 8"), ["no known version"]),
    (Grid().text().replace("$Elements\n30", "$Elements\n28"), ["announces 28 rows, but has 30"]),
    (Grid().text().replace("16 15\n$End", "16 77\n$End"), ["77"])],
    ids=["empty", "not a mesh", "version", "wrong count", "unknown node"])
def test_not_a_whole_mesh(refuse, tmp_path, content, words):
    refuse(case_of_bytes(tmp_path, content.encode()), words=["mesh.msh", *words])


def degenerate(grid):
    grid.nodes[6] = [1 / 6, 0, 0]
    return ["degenerate", "(0.166667, 0)"]


def folded_over(grid):
    grid.nodes[6] = [0.8, 0.4, 0]
    return ["overlap at ("]


def tetrahedron(grid):
    grid.nodes[99] = [0, 0, 1]
    grid.other_elements = [(4, 9, [1, 2, 5, 99])]
    return ["3D cell at (0, 0, 0)"]


def bent(grid):
    grid.nodes[16] = [1, 1, 0.5]
    return ["constant z", "(1, 1, 0.5)"]


def only_curves(grid):
    grid.cells = []
    return ["no triangles", "Physical Surface"]


def surfaces_not_joined(grid):
    grid.nodes[99] = grid.nodes[6]
    grid.cells[0] = [1, 2, 99]
    return ["without sharing their nodes", "0.166667)"]


def hanging_node(grid):
    grid.nodes[99] = [1 / 6, 1 / 6, 0]
    grid.cells[0:1] = [[1, 2, 99], [2, 6, 99]]
    return ["without sharing their nodes"]


@pytest.mark.parametrize("damage", [degenerate, folded_over, tetrahedron, bent, only_curves,
                                    surfaces_not_joined, hanging_node])
def test_wrong_cells(refuse, tmp_path, damage):
    grid = Grid()
    words = damage(grid)
    refuse(grid.case(tmp_path, {"all": "wall"}), words=["mesh.msh", *words])


def test_thin_wall_in_a_group(finish, tmp_path):
    grid = Grid()
    surfaces_not_joined(grid)
    grid.edges += [(3, 1, 6), (3, 1, 99), (3, 2, 6), (3, 2, 99)]
    grid.names[3] = "plate"
    table = finish(grid.case(tmp_path, {"all": "wall"})).table("boundaries.csv")
    plate = table[table["boundary"] == "plate"]
    assert plate["length"][0] == pytest.approx(2 * (1 + 2 ** 0.5) / 3)


@pytest.mark.parametrize("moves, words", [
    ({8: [1, 0.4, 0]}, ["do not match", "(0, 0.333333)"]),
    ({8: [1.1, 1 / 3, 0], 5: [-0.1, 1 / 3, 0]}, ["no periodic sides in x", "(-0.1, 0.333333)"])])
def test_periodic_sides_that_do_not_match(refuse, tmp_path, moves, words):
    grid = Grid()
    grid.nodes.update(moves)
    refuse(grid.case(tmp_path, {"all": "wall"}), "Mesh/Periodic=x", words=["mesh.msh", *words])


def test_edge_with_two_conditions(refuse, tmp_path):
    grid = Grid()
    grid.edges.append((2, 5, 9))
    refuse(grid.case(tmp_path), words=["conflicting", "'entrée' and 'side walls'", "(0, 0.5)"])


def test_edge_without_a_condition(refuse, tmp_path):
    grid = Grid()
    del grid.edges[1]
    refuse(grid.case(tmp_path), words=["'untagged' at (0, 0.5) has no condition"], ranks=3)


def test_wrong_name_lists_the_boundaries(refuse, tmp_path):
    refuse(Grid().case(tmp_path, {"inlet": "inflow"}),
           words=["mesh.prm:", "no boundary 'inlet'", "entrée (1), side walls (2)"])


def test_groups_lost_by_saving_all_in_version_2(refuse, tmp_path):
    mesh = gmsh(tmp_path, SQUARE + GROUPS, "-format", "msh22", "-save_all")
    run = refuse(write_case(mesh, NAMED), words=["no boundary 'entrée'"])
    assert "MSH 4.1 keeps them" in run.stdout


@pytest.mark.parametrize("line, words", [("Line(7) = {1, 2;", ["line 6", "syntax error"]),
                                         ("Mesh 2; Exit;", ["mesh.geo:6", "Exit"]),
                                         ("\0", ["as UTF-8"])])
def test_wrong_script(refuse, tmp_path, line, words):
    (tmp_path / "mesh.geo").write_text(SQUARE + line + "\n")
    refuse(write_case(tmp_path / "mesh.geo", {"all": "wall"}), words=["mesh.geo", *words])


def test_msh_is_never_run_as_a_script(attempt, finish, refuse, tmp_path):
    marker = tmp_path / "marker"
    script = f'Printf("ran") > "{marker}";\n' + SQUARE
    refuse(case_of_bytes(tmp_path, script.encode()), words=["not a Gmsh mesh"])
    (tmp_path / "mesh.msh.opt").write_text(script)
    finish(case_of_bytes(tmp_path, (Grid().text() + script).encode()))
    assert not marker.exists()

    (tmp_path / "mesh.geo").write_text(script)
    attempt(write_case(tmp_path / "mesh.geo", {"all": "wall"}), flags=["--check"])
    assert marker.exists()
