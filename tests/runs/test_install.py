"""The installed program, the Debian package, the library, and the generated manual."""

import json
import os
import platform
import subprocess
from pathlib import Path

import pytest

from harness import ENVIRONMENT, EXECUTABLE, LONG, ROOT

BUILD = Path(os.environ.get("RDMOOD_BUILD", ROOT / "build"))


def call(*words, cwd=None):
    process = subprocess.run([str(word) for word in words], cwd=cwd, env=ENVIRONMENT, text=True,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert process.returncode == 0, process.stdout[-3000:]
    return process.stdout


def run_installed_example(prefix, folder):
    call(prefix / "bin" / "rdmood", prefix / "share/rdmood/parameters/double_mach.prm",
         "--set", "Mesh/Refinements=0", "--set", "Time/Final time=0.002", cwd=folder)
    summary = json.loads((folder / "results/double_mach/summary.json").read_text())
    assert summary["status"] == "finished" and summary["cells"] == 2 * 54 * 18


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_installed_program_runs_from_any_folder(prefix, tmp_path):
    run_installed_example(prefix, tmp_path)


def test_debian_package(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    assert "libdeal.ii" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    run_installed_example(tmp_path / "root" / "usr", tmp_path)


@pytest.mark.skipif(not LONG or platform.machine() != "x86_64", reason="compiles four solvers")
def test_the_package_picks_the_best_level_that_all_ranks_have(tmp_path):
    def lanes_and_error(*launcher):
        call(*launcher, *sod)
        summary = json.loads((tmp_path / "out" / "summary.json").read_text())
        return summary["simd_lanes"], pytest.approx(summary["error"]["density"]["l1"], rel=1e-6)

    call(ROOT / "scripts" / "package")
    call("dpkg-deb", "--extract", max((ROOT / "build-package").glob("*.deb")), tmp_path)
    arguments = [ROOT / "parameters" / "sod.prm", "--output", tmp_path / "out"]
    sod = [EXECUTABLE, *arguments]
    lanes, error = lanes_and_error()
    sod = [tmp_path / "usr" / "bin" / "rdmood", *arguments]
    assert lanes_and_error() == (lanes, error.expected)
    for processor, width in [("qemu64", 2), ("Nehalem", 2), ("Haswell", 4)]:
        assert lanes_and_error("qemu-x86_64", "-cpu", processor) == (width, error.expected)
    assert lanes_and_error("mpirun", "-np", "1", *sod, ":", "-np", "1", "env",
                           "RDMOOD_LEVEL=x86-64-v2") == (2, error.expected)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="its flags are those of x86-64")
def test_other_flags_get_a_message(prefix):
    def message(flag):
        return call("c++", "-std=c++17", "-E", "-o", os.devnull, f"-I{prefix}/include", flag,
                    prefix / "include/rdmood/base/record.h")

    assert sum("the library's -march" in message(f"-march=x86-64{level}")
               for level in ("", "-v3", "-v4")) == 2


def test_another_project_runs_a_case(prefix, tmp_path):
    call("cmake", "-S", ROOT / "doc" / "example", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path)
    printed = call(tmp_path / "run_case", prefix / "share/rdmood/parameters/sod.prm", cwd=tmp_path)
    assert 0 < float(printed.split()[-1]) < 2.8e-3


@pytest.fixture(scope="module")
def outside(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside")
    call("cmake", "-S", ROOT / "tests/runs/outside", "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    return folder


@pytest.mark.parametrize("program", ["element", "released_headers", "released_headers_755742e"])
def test_another_project_uses_the_headers(outside, program, tmp_path):
    call("cmake", "--build", outside, "--target", program)
    assert "[  PASSED  ]" in call(outside / program, cwd=tmp_path)


def test_parameter_reference_is_current():
    generated = call(ROOT / "scripts" / "parameter_reference", EXECUTABLE)
    assert (ROOT / "doc" / "parameters.md").read_text() == generated, \
        "Run: scripts/parameter_reference > doc/parameters.md"
