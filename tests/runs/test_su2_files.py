"""SU2 meshes as people have them, and ones that are wrong."""

import pytest

from test_mesh_files import NAMED, Grid, assert_same_flow, reference_run, write_case

GRID = Grid(quadrilaterals=[0, 4])


def blocks():
    def rows(header, lines):
        return "\n".join([f"{header}= {len(lines)}", *lines]) + "\n"

    def numbers(*words):
        return " ".join(map(str, words))

    cells = [numbers(5 if len(corners) == 3 else 9, *(node - 1 for node in corners), number)
             for number, corners in enumerate(GRID.cells)]
    markers = "".join(
        f"MARKER_TAG= {name}\n"
        + rows("MARKER_ELEMS", [numbers(3, a - 1, b - 1) for g, a, b in GRID.edges if g == group])
        for group, name in GRID.names.items())
    return ["NDIME= 2\n", rows("NELEM", cells),
            rows("NPOIN", [numbers(repr(x), repr(y), tag - 1)
                           for tag, (x, y, _) in GRID.nodes.items()]),
            "NMARK= 2\n" + markers]


TEXT = "".join(blocks())


def case(folder, content, name="mesh.su2"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return write_case(folder / name, NAMED)


@pytest.fixture(scope="module")
def same_in_gmsh(tmp_path_factory):
    return reference_run(GRID.case(tmp_path_factory.mktemp("gmsh")))


@pytest.mark.parametrize("content", [
    TEXT,
    "%\n% Problem dimension\n%\n" + TEXT.replace("\nNPOIN", " % a cell\n\n% Points\nNPOIN"),
    TEXT.replace("= ", "=\t").replace("\n5 ", "\n \t5\t\t").replace("\n", "\t\r\n"),
    TEXT.encode("utf-16"),
    "".join(blocks()[::-1]).rstrip(),
    TEXT.replace("NPOIN= 16", "npoin = 16 16").replace("1.0 1.0", "+1.0D+00 .1e1"),
    "NZONE= 1\nIZONE= 1\nAOA_OFFSET= 0\n" + TEXT + "NPERIODIC= 1\nPERIODIC_INDEX= 0\n0 0 0\n0 0 0\n"
    "FFD_NBOX= 1\nFFD_TAG= wing\nFFD_CORNER_POINTS= 1\n0.5 0.5\n",
    "2D mesh, 16 points\n" + TEXT.replace("\nNPOIN", "\n# Points\n--- and places\nNPOIN")
    .replace("1.0 1.0 15", "1.0 1.0 # the last").replace("ELEMS= 3", "ELEMS= 3 3") + "END\n"],
    ids=["plain", "comments", "tabs and CRLF", "UTF-16", "any order", "spellings", "other blocks",
         "words"])
def test_as_people_have_them(finish, same_in_gmsh, tmp_path, content):
    assert_same_flow(finish(case(tmp_path, content)), same_in_gmsh)


@pytest.mark.parametrize("old, new, words", [
    ("NELEM", "AOA_OFFSET= 2.5\nNELEM", [":2:", "AOA_OFFSET of 2.5"]),
    ("NELEM", "AOS_OFFSET= -1\nNELEM", [":2:", "AOS_OFFSET of -1"]),
    ("NMARK= 2", "NMARK= 1", ["announces 1 marker(s), but there are 2"])])
def test_warnings(finish, same_in_gmsh, tmp_path, old, new, words):
    run = finish(case(tmp_path, TEXT.replace(old, new)))
    assert_same_flow(run, same_in_gmsh)
    warning, = run.summary["warnings"]
    assert all(word in warning for word in words)


def test_signs_in_a_name_start_no_comment(finish, tmp_path):
    names, content = ["flap_30%", "flap_30%_#2"], TEXT
    for old, new in zip(GRID.names.values(), names):
        content = content.replace(f"TAG= {old}", f"TAG= {new} % a comment")
    (tmp_path / "mesh.su2").write_text(content)
    run = finish(write_case(tmp_path / "mesh.su2", {"all": "wall"}))
    assert all(f"boundary '{name}'" in run.stdout for name in names)


@pytest.mark.parametrize("ranks", [1, 2])
def test_extension_in_capitals(finish, same_in_gmsh, tmp_path, ranks):
    assert_same_flow(finish(case(tmp_path, TEXT, "MESH.SU2"), ranks=ranks), same_in_gmsh)


@pytest.mark.parametrize("old, new, words", [
    ("NDIME= 2", "NDIME= 4", [":1:", "must be 2D or 3D"]),
    ("NDIME= 2", "NZONE= 2\nNDIME= 2", [":1:", "2 zones"]),
    ("NDIME= 2", "solid part", ["no NDIME"]),
    ("NDIME= 2", "NDIME= 2\n5 0 1 2", [":2:", "expected a keyword"]),
    ("NMARK= 2", "NMARK= 3\nMARKER_TAG= SEND_RECEIVE\nMARKER_ELEMS= 1\nSEND_TO= 1\n1 0 0",
     [":37:", "halo"]),
    ("NDIME= 2\n", "", ["no NDIME"]),
    ("NELEM= 16", "NELEM= 99999999999", [":2:", "but 16 follow"]),
    ("NELEM= 16", "NELEM= 15", [":2:", "announces 15 rows"]),
    ("NELEM= 16", "NELEM= -1", [":2:", "'-1'"]),
    ("9 0 1 5 4 0", "10 0 1 5 4 0", [":3:", "type is 10"]),
    ("9 0 1 5 4 0", "9 0 1 5", [":3:", "needs 4 points"]),
    ("9 0 1 5 4 0", "9 0 1 5 16", [":3:", "no point 16", "from 0"]),
    ("9 0 1 5 4 0", "9 0 1 5 5", [":3:", "point 5 twice"]),
    ("1.0 1.0 15", "1,0 1,0 15", [":35:", "'1,0'", "decimal point"]),
    ("1.0 1.0 15", "nan 1.0 15", [":35:", "'nan'"]),
    ("NMARK= 2", "NMARK= 3", [":36:", "announces 3 marker(s), but there are 2"]),
    ("NMARK= 2", "NPOIN= 0\nNMARK= 2", [":36:", "twice; first at line 19"]),
    ("3 0 4\n", "3 0 15\n", [":39:", "no cell has an edge from point 0 to point 15"]),
    ("MARKER_ELEMS= 3\n", "", [":37:", "MARKER_ELEMS"]),
    (TEXT[TEXT.index("1.0 1.0 15"):], "", [":19:", "the file ends"]),
    (TEXT, "% nothing\n", ["empty"])], ids=lambda value: str(value)[:20])
def test_wrong_files(refuse, tmp_path, old, new, words):
    assert old in TEXT
    refuse(case(tmp_path, TEXT.replace(old, new)), words=["mesh.su2", *words])
