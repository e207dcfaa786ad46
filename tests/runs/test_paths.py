"""Paths are bytes, and stay as typed."""

import json
import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ENVIRONMENT, EXECUTABLE, LONG

CASE = b"""
subsection Initial state
  set Density  = 1 + x
  set Pressure = 1
end
subsection Boundary conditions
  subsection all
    set Type = wall
  end
end
subsection Time
  set Final time = 0.01
end
"""
# It has no last line end, so Gmsh gets it through another file.
SCRIPT = b'Include "square.geo";'
SQUARE = b'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.5;\n'
PIECES = [*(letter.encode()
            for letter in "’‘“”„–−\u00a0\u200b\ufeff\u2028é \t\n\r\\\"'#$~%:=,;(*-"),
          b"\xe9", b"\x93", b"\xa0", b"\x1a", b"$'", b"\\n", b"\\x41", b"end", b"a", b"%s"]


def random_name(generator):
    pieces = [generator.choice(PIECES) if generator.random() < 0.8
              else bytes([generator.randrange(1, 256)]) for _ in range(generator.randint(1, 6))]
    name = b"".join(pieces).replace(b"/", b"_")
    return name + b"_" if name in (b".", b"..", b"~") else name


def escaped(path):
    return b"$'" + b"".join(b"\\x%02x" % byte for byte in path) + b"'"


def put(path, content):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(content)
    return path


def rdmood(*arguments, cwd, ranks=1, **variables):
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-np", str(ranks)] if ranks > 1 else []
    process = subprocess.run([*launcher, EXECUTABLE, *arguments], cwd=cwd, capture_output=True,
                             env={**ENVIRONMENT, **variables}, timeout=300)
    assert process.returncode == 0, process.stderr
    return process.stdout


def tree(folder):
    return {os.path.join(parent, name) for parent, folders, files in os.walk(folder)
            for name in folders + files if b"previous-" not in os.path.join(parent, name)}


def content_of(*parts):
    with open(os.path.join(*parts), "rb") as file:
        return file.read()


def assert_rerun_uses_the_same_files(root, output):
    before = tree(root)
    rdmood(os.path.join(output, b"parameters.prm"), cwd=root)
    assert tree(root) == before
    for name in (b"parameters.prm", b"history.csv"):
        assert content_of(output, name) == content_of(output, b"previous-1", name)


@pytest.mark.parametrize("seed", range(200 if LONG else 4))
def test_any_bytes(tmp_path, seed):
    generator, root = random.Random(seed), bytes(tmp_path)
    home, case, part, folder, mesh, first, second = (random_name(generator) + b"%d" % i * (i < 6)
                                                     for i in range(7))
    home = os.path.join(root, home)
    mesh = os.path.join(folder, mesh + b".geo")
    put(os.path.join(home, mesh), SCRIPT)
    put(os.path.join(home, folder, b"square.geo"), SQUARE)
    put(os.path.join(home, part),
        b"subsection Mesh\nset File = %s # a comment\nend" % escaped(mesh))
    case = put(os.path.join(home, case), CASE + b"include " + escaped(part))

    rdmood(case, b"--output=" + first, cwd=home)
    rdmood(case, b"--output=" + second, "--set", b"Initial state/Start from=./" + first, cwd=home)
    assert_rerun_uses_the_same_files(root, os.path.join(home, second))


@pytest.mark.parametrize("typed, meant", [
    *((name.encode(),) * 2 for name in ["Anna’s cases", "1–2 “a”\u00a0b", "last\\"]),
    (b"r\xe9sultats",) * 2, (b"last\\\n# a comment", b"last\\"),
    (b"'a \"b\" #1'", b'a "b" #1'), ("“out #2”".encode(), b"out #2"),
    ('"a”b#c\\"'.encode(), "a”b#c\\".encode())])
def test_as_people_type_them(tmp_path, typed, meant):
    root = bytes(tmp_path)
    case = put(root + b"/case.prm", CASE + b"subsection Mesh\nset Cells = 4\nend\n"
               b"subsection Output\nset Directory = %s\nset CSV = true\nend\n" % typed)
    rdmood(case, cwd=root)
    assert set(os.listdir(root)) == {b"case.prm", meant}
    assert_rerun_uses_the_same_files(root, os.path.join(root, meant))


def test_a_name_that_an_editor_has_changed_is_still_found(tmp_path):
    root = bytes(tmp_path)
    put(root + "/entrée-1.geo".encode(), SQUARE)
    case = put(root + b"/case.prm", CASE + b"subsection Mesh\nset File = entr\xe9e\x961.geo\nend")
    assert b"triangles" in rdmood(case, "--check", cwd=root)


def test_a_link_gives_the_format(tmp_path):
    root = bytes(tmp_path)
    os.symlink(put(root + b"/store/4f2a", SQUARE), root + b"/mesh.geo")
    rdmood(put(root + b"/case.prm", CASE), "--set", "Mesh/File=mesh.geo", "--output", "out",
           cwd=root)
    assert_rerun_uses_the_same_files(root, root + b"/out")


def test_levels_of_convergence_stay_in_their_folder(tmp_path):
    name = " a’\n#\"".encode()
    case = put(bytes(tmp_path) + b"/case.prm", CASE)
    rdmood(case, "--convergence", "2", "--set", "Mesh/Cells=4", "--set", "Exact solution/Density=1",
           "--output", name, cwd=tmp_path)
    assert set(os.listdir(os.path.join(bytes(tmp_path), name))) \
        == {b"level-0", b"level-1", b"convergence.csv"}


@pytest.mark.parametrize("ranks", [2])
def test_checkpoints_need_no_mpi_io(tmp_path, ranks):
    output = b"/".join([b"ufs:run_12:30:00 \xe9%d", *[b"x" * 250] * 8])
    case = put(bytes(tmp_path) + b"/case.prm", CASE)
    for time in (0.01, 0.02):
        log = rdmood(case, "--set", "Mesh/Cells=6,6", "--set", f"Time/Final time={time}",
                     "--resume",
                     "--output", output, cwd=tmp_path, ranks=ranks, OMPI_MCA_io="^ompio,romio321")
    assert b"Resuming" in log
    assert json.loads(content_of(bytes(tmp_path), output, b"summary.json"))["time"] == 0.02


def test_a_folder_that_the_first_release_renamed_resumes(tmp_path):
    data = Path(__file__).parent / "data"
    (tmp_path / "Mach 2-3").mkdir()
    shutil.copy(data / "checkpoint_version_1.h5", tmp_path / "Mach 2-3" / "checkpoint.h5")
    case = put(bytes(tmp_path) + b"/case.prm", (data / "restart.prm").read_bytes()
               + "subsection Output\nset Directory = Mach 2–3\nend".encode())
    for _ in range(2):
        assert b"Resuming from" in rdmood(case, "--resume", cwd=tmp_path)
