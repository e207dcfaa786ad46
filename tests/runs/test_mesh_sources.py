"""Scripts and mesh files give the mesh that their author meant, or the true reason why not."""

import struct
import time

import numpy as np
import pytest

from test_mesh_files import (GROUPS, NAMED, SQUARE, Grid, assert_same_flow, case_of_bytes, gmsh,
                             reference_run, write_case)

WALLS = {"all": "wall"}


def script(folder, text, conditions=WALLS, name="mesh.geo"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return write_case(folder / name, conditions)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return reference_run(script(tmp_path_factory.mktemp("clean"), SQUARE + GROUPS, NAMED))


@pytest.mark.parametrize("options", [
    "Mesh.ScalingFactor = 0.5;", "Mesh.ScalingFactor = -2;", "Mesh.MeshSizeFactor = 0.5;",
    "Mesh.RecombineAll = 1;", "Mesh.SubdivisionAlgorithm = 1;", "Mesh.ElementOrder = 3;",
    "Mesh.SaveAll = 1; Translate {2, 0, 0} { Duplicata { Surface{1}; } }",
    "General.Verbosity = 0; General.Terminal = 1; General.AbortOnError = 4;"])
def test_a_script_gives_what_gmsh_would_save(finish, tmp_path, options):
    text = SQUARE + GROUPS + options + "\n"
    saved = finish(write_case(gmsh(tmp_path, text), WALLS))
    assert_same_flow(finish(script(tmp_path, text)), saved)


def test_a_scaled_script_scales_its_curves(finish, tmp_path):
    run = finish(script(tmp_path, 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1000};\n'
                                  "Mesh.MeshSizeMax = 400; Mesh.ScalingFactor = 1e-3;\n"))
    assert run.table("boundaries.csv")["length"][0] == pytest.approx(2 * np.pi)


def test_an_error_in_a_silent_script(refuse, tmp_path):
    refuse(script(tmp_path, "General.Verbosity = 0;\n" + SQUARE + "Line(9) = {1, 77};\n"),
           words=["mesh.geo", "Gmsh cannot read it"])


def test_exit_as_a_name(finish, tmp_path):
    run = finish(script(tmp_path, SQUARE + "Physical Curve('Exit') = {1:4};\n", {"Exit": "wall"}))
    assert run.table("boundaries.csv")["length"][0] == pytest.approx(4)


@pytest.mark.parametrize("name, place", [('"end.geo"', "end.geo:2"),
                                         ('StrCat("end", ".geo")', "mesh.geo")])
def test_exit_in_an_included_file(refuse, tmp_path, name, place):
    (tmp_path / "end.geo").write_text("// Done.\nExit;\n")
    refuse(script(tmp_path, SQUARE + f"Include {name};\n"), words=[place, "Exit"])


def test_a_script_that_includes_itself(refuse, tmp_path):
    refuse(script(tmp_path, 'Include "mesh.geo";\n'), words=["mesh.geo", "include itself"])


def test_a_missing_include_is_named(refuse, tmp_path):
    refuse(script(tmp_path, SQUARE + 'Include "groups.geo";\n'), words=["groups.geo"])


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r").encode(), lambda text: text.encode("utf-16"),
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig")], ids=["CR", "UTF-16", "mark"])
@pytest.mark.parametrize("saved", ["mesh.geo", "parts/square.geo"])
def test_encodings_of_scripts(finish, clean, tmp_path, save, saved):
    (tmp_path / "parts").mkdir()
    files = {"mesh.geo": '// Main\nInclude "parts/square.geo";\n',
             "parts/square.geo": "// A square" + SQUARE + 'Include "../groups.geo";\n',
             "groups.geo": GROUPS}
    for name, text in files.items():
        (tmp_path / name).write_bytes(save(text) if name == saved else text.encode())
    assert_same_flow(finish(write_case(tmp_path / "mesh.geo", NAMED)), clean, 0)


def test_an_error_in_a_converted_script_names_the_original(refuse, tmp_path):
    run = refuse(script(tmp_path, (SQUARE + "Line(7) = {1, 2;\n").encode("utf-16")),
                 words=["line 6"])
    assert "rdmood-" not in run.stderr


@pytest.mark.parametrize("fineness", [
    "MeshSize{:} = 1e-5;", "Mesh.MeshSizeMax = 1e-9;",
    "Transfinite Curve{1:4} = 100000; Transfinite Surface{1};",
    'Field[1] = MathEval; Field[1].F = "1e-5"; Background Field = 1;'])
def test_a_script_that_is_far_too_fine(refuse, tmp_path, fineness):
    start = time.monotonic()
    refuse(script(tmp_path, SQUARE + fineness + "\n"), words=["mesh.geo", "cells"])
    # Meshing it would take days.
    assert time.monotonic() - start < 60


def test_meshing_is_announced(clean):
    assert clean.stdout.startswith("Meshing ")


@pytest.mark.parametrize("change", [
    lambda text: "$Comments\nFrom a converter\n$EndComments\n" + text,
    lambda text: text.replace("$Nodes", "$Comments\n$Nodes and $NodeData follow\n$Elements too\n"
                                        "$EndComments\n$Nodes"),
    lambda text: text.replace("\n20 2 2", "\n19 2 2")],
    ids=["comment first", "sections in a comment", "repeated element number"])
def test_msh_files_that_are_whole(finish, tmp_path, change):
    text = Grid().text()
    assert change(text) != text
    assert_same_flow(finish(case_of_bytes(tmp_path, change(text).encode())),
                     finish(Grid().case(tmp_path)), 0)


def test_a_repeated_node_number(refuse, tmp_path):
    text = Grid().text().replace("$Nodes\n16\n", "$Nodes\n17\n6 0.3 0.3 0\n")
    refuse(case_of_bytes(tmp_path, text.encode()), words=["mesh.msh", "nodes have the number 6"])


def test_a_repeated_element_number_in_a_binary_file(refuse, tmp_path):
    content = gmsh(tmp_path, SQUARE + GROUPS, "-format", "msh22", "-bin").read_bytes()
    # The last triangle: its number, two tags and three nodes.
    start = content.index(b"\n$EndElements") - 24
    number, = struct.unpack_from("i", content, start)
    content = content[:start] + struct.pack("i", number - 1) + content[start + 4:]
    refuse(case_of_bytes(tmp_path, content), words=["mesh.msh", "repeat the number"])


@pytest.mark.parametrize("options", ["", "-bin", "-part_ghosts"])
def test_one_piece_of_a_split_mesh(refuse, tmp_path, options):
    gmsh(tmp_path, SQUARE + GROUPS, "-part", "3", "-part_split", *options.split())
    refuse(write_case(tmp_path / "mesh_2.msh", WALLS), words=["mesh_2.msh", "one piece", "3 part"])


@pytest.mark.parametrize("shapes", [
    'Rectangle(2) = {1, 0, 0, 1, 1}; Physical Curve("walls") = CombinedBoundary{Surface{1, 2};};',
    "Disk(2) = {0.5, 0.5, 0, 0.2};"], ids=["seam", "body not cut out"])
def test_unconnected_parts_get_a_warning(finish, clean, tmp_path, shapes):
    run = finish(script(tmp_path, 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3;\n'
                                  f"Rectangle(1) = {{0, 0, 0, 1, 1}};\n{shapes}\n"))
    assert "2 unconnected parts, with cells at (" in run.stdout
    assert "Warning" not in clean.stdout


BODY = """Point(5) = {0.4, 0.4, 0, 0.3}; Point(6) = {0.6, 0.4, 0, 0.3}; Line(5) = {5, 6};
Physical Curve("body") = {5};
"""


@pytest.mark.parametrize("more, name, settings, cause", [
    (BODY, "body", [], "touch no cell"),
    (BODY + "Curve{5} In Surface{1};\n", "body", [], "lie inside the mesh"),
    ("", "gas", [], "Physical Surface, not a Physical Curve"),
    ("Periodic Curve{2} = {-4} Translate {1, 0, 0};\n", "entrée", ["Mesh/Periodic=x"],
     "periodic side")])
def test_a_group_that_is_no_boundary(refuse, tmp_path, more, name, settings, cause):
    refuse(script(tmp_path, SQUARE + GROUPS + more, {name: "wall"}), *settings,
           words=[f"no boundary '{name}'", "defines that group", cause])


def test_groups_that_version_2_has_lost(refuse, tmp_path):
    mesh = gmsh(tmp_path, SQUARE + GROUPS, "-format", "msh22", "-save_all")
    refuse(write_case(mesh, NAMED), words=["'entrée'", "MSH 4.1 keeps them"])


def test_a_line_along_a_slanted_wall(finish):
    run = finish("wedge", "Time/Final time=0", "Initial state/Pressure=1 + x",
                 "Output/Lines/wall/Start=0, 0", "Output/Lines/wall/End=0.9, 0.1586")
    table = run.table("lines.csv")
    wall = table[table["line"] == "wall"]
    assert wall["pressure"] == pytest.approx(1 + wall["x"], abs=1e-4)
