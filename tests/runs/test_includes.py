"""`include` in parameter files."""

import subprocess

import pytest

from harness import ENVIRONMENT, EXECUTABLE, ROOT

SOD = f'include "{ROOT / "parameters" / "sod.prm"}"\n'


def setting(section, assignment):
    return f"subsection {section}\n  set {assignment}\nend\n"


@pytest.fixture
def write(tmp_path):
    """Writes files by name, and returns the first."""
    def write_all(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content)
        return tmp_path / next(iter(files))
    return write_all


def test_the_later_value_holds(finish, write):
    case = write({"case.prm": setting("Time", "Final time = 0.01") + SOD
                  + setting("Mesh", "Cells = 30")})
    run = finish(case)
    assert (run.summary["cells"], run.summary["time"]) == (30, 0.16)
    expected = (finish("sod", "Mesh/Cells=30").folder / "solution.csv").read_bytes()
    for folder in (run.folder, finish(run.folder / "parameters.prm").folder):
        assert (folder / "solution.csv").read_bytes() == expected


def test_paths_start_from_the_file_that_names_them(write, tmp_path):
    case = write({"case.prm": 'INCLUDE "my parts/base.prm"  # shared\n',
                  "my parts/base.prm": SOD + "include output.prm\n",
                  "my parts/output.prm": setting("Output", "Directory = here")})
    subprocess.run([EXECUTABLE, case], env=ENVIRONMENT, check=True, capture_output=True)
    assert (tmp_path / "my parts" / "here" / "summary.json").exists()


def test_one_file_serves_several_subsections(finish, write):
    probes = "".join(f"subsection {name}\ninclude point.prm\nend\n" for name in "ab")
    run = finish(write({"case.prm": f"{SOD}subsection Output\nsubsection Probes\n{probes}end\nend",
                        "point.prm": "set Point = 0.25\n"}))
    assert {(row["probe"], row["x"]) for row in run.table("probes.csv")} == {("a", .25), ("b", .25)}


def nest(depth, copies=1):
    files = {f"{i}.prm": f"include {i + 1}.prm\n" * copies for i in range(depth)}
    return {**files, f"{depth}.prm": SOD}


def test_the_deepest_nesting(finish, write):
    assert finish(write(nest(15))).summary["time"] == 0.16


REFUSED = {
    "missing": ({"a.prm": "\ninclude b.prm"}, ["a.prm:2: ", "b.prm: No such file"]),
    "folder": ({"a.prm": "include ."}, ["a.prm:1: ", "is a folder"]),
    "cycle": ({"a.prm": "include sub/b.prm", "sub/b.prm": "\ninclude ../a.prm"},
              ["b.prm:2: ", "includes itself", "a.prm -> "]),
    "deep": (nest(16), ["16.prm:1: ", "more than 16 deep"]),
    "many": (nest(15, copies=9), ["more than 1000 includes"]),
    "unknown key": ({"a.prm": SOD + "include b.prm", "b.prm": setting("Gas", "Gama = 2")},
                    ["b.prm:2: ", "unknown key"]),
    "bad value": ({"a.prm": SOD + setting("Mesh", "Cells = 0")}, ["a.prm:3: Mesh/Cells"]),
    "twice": ({"a.prm": "set Definitions =\n" + SOD + "set Definitions ="},
              ["a.prm:3: ", "set twice", "a.prm:1"]),
    "left open": ({"a.prm": SOD + "include b.prm\nend", "b.prm": "\nsubsection Mesh"},
                  ["b.prm:2: ", "has no 'end'"]),
    "closes the outer": ({"a.prm": "subsection Mesh\ninclude b.prm", "b.prm": "end"},
                         ["b.prm:1: ", "closes no subsection of this file"]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_messages(refuse, write, name):
    files, words = REFUSED[name]
    refuse(write(files), words=words)
