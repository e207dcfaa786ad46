"""Parameter files as people type them, the command line, and the messages for bad input."""

import csv
import re
import subprocess
import time
from xml.etree import ElementTree

import pytest

from harness import ENVIRONMENT, EXECUTABLE, Run
from test_mesh_files import write_case

CLEAN = """\
# Tube à choc
set Definitions = left = x < 0.5; speed = -0.25
subsection Mesh
  set Cells = 20
end
subsection Initial state
  set Density = if(left, 1, 0.125)
  set Velocity = speed
  set Pressure = if(left, 1, 0.1)
end
subsection Boundary conditions
  subsection entrée
    set Boundaries = left, right
    set Type = outflow
  end
end
subsection Time
  set Final time = 0.05
end
subsection Output
  set CSV = true
end
"""


def rdmood(*arguments, **options):
    return subprocess.run([EXECUTABLE, *map(str, arguments)], env=ENVIRONMENT, text=True,
                          capture_output=True, timeout=300, **options)


def solution(folder):
    return (folder / "solution.csv").read_bytes()


@pytest.fixture
def case(tmp_path):
    """Writes the parameter file, from text or bytes."""
    def write(content=CLEAN):
        path = tmp_path / "case.prm"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path
    return write


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    (folder / "case.prm").write_bytes(CLEAN.encode())
    assert Run(folder / "case.prm", folder / "out").status == 0
    return solution(folder / "out")


SPELLINGS = {
    "byte-order mark, CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian, no mark": CLEAN.encode("utf-16-be"),
    "Latin-1, CR, no-break spaces":
        CLEAN.replace("\n", "\r").replace(" ", "\xa0").encode("latin-1"),
    "Windows quotes and dash":
        CLEAN.replace("outflow", "“outflow”").replace("-0.25", "–0.25").encode("cp1252"),
    "upper case": CLEAN.upper(),
    "more spaces": CLEAN.replace(" ", " \t ").replace("(", " ( ").replace("\n", " \n\n"),
    "fewer spaces, yes, 2e1":
        CLEAN.replace(" = ", "=").replace("true", "yes").replace("20", "2e1").rstrip(),
    "True, formula, continued line":
        CLEAN.replace("true", "True # !").replace("20", "-80 * \\\n speed"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(finish, case, clean, name):
    assert solution(finish(case(SPELLINGS[name])).folder) == clean


def test_quoted_path_is_relative_to_its_file(case, clean, tmp_path):
    path = case(CLEAN.replace("set CSV = true", 'set Directory = "my runs/#1"  # here'))
    (tmp_path / "elsewhere").mkdir()
    assert rdmood(path, cwd=tmp_path / "elsewhere").returncode == 0
    assert solution(tmp_path / "my runs" / "#1") == clean


def test_path_from_the_home_folder(case, clean, tmp_path, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "HOME", str(tmp_path / "home"))
    assert rdmood(case(CLEAN.replace("CSV = true", "Directory = ~/run"))).returncode == 0
    assert solution(tmp_path / "home" / "run") == clean


@pytest.mark.parametrize("old, new, words", [
    ("Final time", "Finl time", [":18:", "unknown key 'Finl time'", "nearest is 'Final time'"]),
    ("CSV = true", "Gamma = 1.3", [":21:", "'Gamma', in the subsection 'Gas'"]),
    ("Initial state", "Intial state", [":6:", "nearest is 'Initial state'"]),
    ("0.05", "0,05", [":18:", "Write decimals with a point"]),
    ("0.125", "0,125", [":7:", "Write decimals with a point"]),
    ("Cells = 20", "Cells = 20\nset CELLS = 30", [":5:", "set twice", "case.prm:4"]),
    ("20\nend", "20", [":3:", "'Mesh' has no 'end'"]),
    ("set Cells", "Cells", [":4:", "expected 'set KEY = VALUE'"]),
    ("set Final time = 0.05", "", ["Final time", "must be set"]),
    ("= speed\n", "= sped\n", [":8:", "'sped'", "unknown"]),
    ("= speed\n", "= 2 * (x\n", [":8:", "cannot read the formula"]),
    ("= speed\n", "= 1; 0\n", [":8:", "2 component(s)"]),
    ("x < 0.5", "0 < x < 0.5", [":2:", "chains comparisons"]),
    ("x < 0.5", "x = 0.5", [":2:", "single '='"]),
    ("1, 0.1)", "1, 0)", [":9:", "the pressure is 0 at x = 0.5", "must be positive"]),
    ("left, right", "left", ["'right' at x = 1", "no condition"]),
    (CLEAN, "# Only a comment\n", ["is empty"]),
    (CLEAN, "\x7fELF\0\0", ["not a text file"])], ids=lambda value: str(value)[:20])
def test_messages(refuse, case, old, new, words):
    refuse(case(CLEAN.replace(old, new)), words=["case.prm", *words])


def test_missing_files(refuse, case, tmp_path):
    refuse(tmp_path / "none.prm", words=["none.prm", "No such file"])
    refuse(tmp_path, words=["is a folder"])
    refuse(case(), "Mesh/File=none.msh", "Initial state/Velocity=",
           words=["none.msh", "No such file"])


@pytest.mark.parametrize("setting, expected", [
    ("Gas/Gamma=1", "above 1"),
    ('Gas/Gamma=""', "the value is missing"),
    ("Scheme/Degree=4", "from 1 to 3"),
    ("Scheme/Preset=best", "tuned | paper"),
    ("Mesh/Cells=2.5", "whole number from 1 to 1000000000"),
    ("Mesh/Upper corner=-1", "above the lower corner"),
    ("Time/CFL=nan", "a number from"),
    ("Time/Final time=1e999", "beyond 1e100"),
    ("Output/CSV=maybe", "true or false"),
    ("Output/Interval=1e-12", "more than 1000000 times"),
    ("Output/Probes/far/Point=2", "outside the mesh"),
    ("Exact solution/Density=sqrt(-t)", "must be finite"),
    ("Definitions=a = 1\nb = 2", "on one line")])
def test_ranges(refuse, case, setting, expected):
    refuse(case(), setting, words=[setting.split("=")[0], expected], flags=["--check"])


def test_every_number_states_its_range():
    text = re.sub(r"\n *# ", " ", rdmood("--print-parameters").stdout)
    numbers = re.findall(r"(.*)\n *set (.*) = [-\d.e, ]+\n", text)
    assert len(numbers) > 10
    assert [key for help_text, key in numbers
            if not re.search("(Takes|Each is) a (whole )?number", help_text)] == []


LIMITS = {
    "points": ("Cells = 20", "Cells = 1e9, 1e9", "The limit is"),
    "refinements": ("Cells = 20", "Cells = 20\nset Refinements = 21", "from 0 to 20"),
    "memory": ("Cells = 20", "Cells = 9e8", "of memory"),
    "length": ("= speed\n", "= 0" + "+0" * 5000 + "\n", "longer than 10000"),
    "nesting": ("= speed\n", "= " + "(" * 201 + "0" + ")" * 201 + "\n", "more than 200 deep"),
    "definitions": ("-0.25", "0" + "".join(f";a{i}=1" for i in range(999)), "more than 1000"),
    "entries": ("set CSV = true", "".join(f"set a{i} = 1\n" for i in range(10000)), "10000"),
    "subsections": ("set CSV = true", "subsection a\n" * 9, "more than 8 deep"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_limits_are_refused_at_once(refuse, case, name):
    old, new, expected = LIMITS[name]
    content = CLEAN.replace(old, new).replace("= speed\n", "=\n")
    start = time.monotonic()
    refuse(case(content), words=["case.prm", expected])
    assert time.monotonic() - start < 30


def test_formulas_at_the_limits(finish, case, clean):
    formula = "(" * 200 + "a997" + ")" * 200 + "+0" * 4798
    chain = ";a0=speed" + "".join(f";a{i + 1}=a{i}" for i in range(997))
    content = CLEAN.replace("= speed\n", f"= {formula}\n").replace("-0.25", "-0.25" + chain)
    assert solution(finish(case(content)).folder) == clean


def test_functions_and_precedence(finish, case):
    facts = ["log(exp(2)) - 2", "ln(exp(2)) - 2", "log10(100) - 2", "log2(8) - 3", "-2^2 + 4",
             "2^3^2 - 512", "pow(2, 3) - 8", "atan2(1, 0) - pi/2", "erf(0)", "sign(-3) + 1",
             "floor(1.5) + ceil(1.5) + rint(1.2) - 4", "min(3, 1, 2) + max(1, 2) - 3",
             "sum(1, 2) + avg(1, 3) - 5", "(0 < 1 && 2 >= 2 || 1 != 1 ? 0 : 1)"]
    density = "1 + " + " + ".join(f"abs({fact})" for fact in facts)
    run = finish(case(), f"Initial state/Density={density}", "Time/Final time=0")
    assert run.table()["density"] == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("setting, words", [
    ("Mesh/Cels=3", ["nearest is 'Cells'"]),
    ("Initial state/Pressure=if(x > 0.9, -1, 1)", ["must be positive"])])
def test_one_message_on_three_ranks(refuse, case, setting, words):
    refuse(case(), setting, words=words, ranks=3)


def test_bad_input_leaves_earlier_results_alone(finish, case):
    folder = finish(case()).folder
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert Run(case(), folder, "Initial state/Pressure=-1").status == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_check_describes_the_case_and_writes_nothing(attempt, case):
    run = attempt(case(), flags=["--check"])
    assert run.status == 0 and not run.folder.exists()
    for pattern in ["20 intervals", "41 points", "'left': outflow", r"\d+ steps", "MB of memory"]:
        assert re.search(pattern, run.stdout)


def test_unused_values_get_a_warning(attempt, case):
    run = attempt(case(), "Exact solution/Type=riemann", "Exact solution/Density=1",
                  flags=["--check"])
    assert "Exact solution/Density is unused" in run.stdout


@pytest.mark.parametrize("flag, pattern", [("--help", "Usage:.*--resume"),
                                           ("--version", r"rdmood \d+\.\d+")])
def test_answers(flag, pattern):
    process = rdmood(flag)
    assert process.returncode == 0 and process.stderr == ""
    assert re.match(pattern, process.stdout, re.DOTALL)


@pytest.mark.parametrize("arguments, expected", [([], "one parameter file"),
                                                 (["--resum"], "--resum"),
                                                 (["case.prm", "--set", "Degree"], "Key=value"),
                                                 (["case.prm", "--output", "case.prm/out"],
                                                  "not a folder")])
def test_wrong_command_lines(case, arguments, expected):
    process = rdmood(*arguments, cwd=case().parent)
    assert process.returncode == 2 and process.stderr.count("\n") == 1
    assert expected in process.stderr


def test_printed_parameters_are_the_defaults(finish, case, clean):
    template = re.sub(r"( *)subsection LABEL\n.*?\n\1end\n", "",
                      rdmood("--print-parameters").stdout, flags=re.DOTALL)
    run = finish(case(template), "Mesh/Cells=20", "Time/Final time=0.05",
                 "Boundary conditions/all/Type=outflow", "Initial state/Velocity=-0.25",
                 "Initial state/Density=if(x < 0.5, 1, 0.125)",
                 "Initial state/Pressure=if(x < 0.5, 1, 0.1)")
    assert solution(run.folder) == clean


def test_recorded_parameters_repeat_the_run(finish, case, clean):
    first = finish(case(), "Scheme/Preset=paper", "Gas/Gamma=5/3", "Output/Probes/#1/Point=0.5")
    second = finish(first.folder / "parameters.prm")
    assert solution(second.folder) == solution(first.folder) != clean
    for name in ["history.csv", "probes.csv"]:
        assert (second.folder / name).read_bytes() == (first.folder / name).read_bytes()


def test_names_stay_text(case, tmp_path):
    names = ['a, "b" <c> & é', "=1+1"]
    probes = "".join(f"subsection {name}\nset Point = 0.5\nend\n" for name in names)
    content = CLEAN.replace("set CSV = true", f"subsection Probes\n{probes}end")
    content = content.replace("entrée", names[0])
    run = Run(case(content), tmp_path / 'a "<&>" b', f"Boundary conditions/{names[0]}/Type=inflow",
              f"Boundary conditions/{names[0]}/Pressure=if(t > 0.01, -1, 1)")
    assert run.status == 3 and names[0] in run.summary["message"]

    with open(run.folder / "probes.csv", encoding="utf-8", newline="") as file:
        assert {row["probe"] for row in csv.DictReader(file)} == {names[0], "'=1+1"}
    entries = ElementTree.parse(run.folder / "solution.pvd").findall(".//DataSet")
    assert entries and all((run.folder / entry.get("file")).exists() for entry in entries)


def test_blanks_do_not_hide_a_formula(finish, tmp_path):
    names = ["\t=1+1", " +1", "\u00a0@a", "\uff1d1", "a\t=1"]
    groups = "".join(f'Physical Curve("{name}") = {{{i % 4 + 1}}};\n' for i,
                     name in enumerate(names))
    (tmp_path / "mesh.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};\n' + groups, encoding="utf-8")
    run = finish(write_case(tmp_path / "mesh.geo", {"all": "wall"}))
    text = (run.folder / "boundaries.csv").read_text(encoding="utf-8")
    assert {row["boundary"] for row in csv.DictReader(text.splitlines())} \
        == {"'" + name for name in names[:4]} | {names[4]}
    assert f'"{names[4]}"' in text
