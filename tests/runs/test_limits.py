"""Limits on memory: a quick refusal where it can be foreseen, and else the true cause."""

import resource
import zlib
from pathlib import Path

import pytest

from harness import ENVIRONMENT, Run

CASE = Path(__file__).resolve().parent / "data" / "restart.prm"
MEGABYTE = 1 << 20


def limited(kind, megabytes):
    return lambda: resource.setrlimit(kind, (megabytes * MEGABYTE,) * 2)


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    """OpenBLAS would take address space for each core."""
    monkeypatch.setitem(ENVIRONMENT, "OPENBLAS_NUM_THREADS", "1")


@pytest.mark.parametrize("kind, megabytes, name", [(resource.RLIMIT_AS, 2500, "ulimit -v"),
                                                   (resource.RLIMIT_DATA, 1000, "ulimit -d")])
def test_a_mesh_beyond_the_limit_is_refused(refuse, kind, megabytes, name):
    refuse(CASE, "Mesh/Cells=800, 800", words=["1.28e+06 cells", "of memory", name],
           preexec_fn=limited(kind, megabytes))


def test_a_mesh_within_the_limit_runs(finish):
    finish(CASE, preexec_fn=limited(resource.RLIMIT_DATA, 500))


@pytest.mark.parametrize("ranks", [1, 2])
def test_memory_that_runs_out_is_named(attempt, ranks):
    # The estimate does not count sampled lines.
    lines = [f"Output/Lines/{i}/{key}" for i in range(40)
             for key in ("Start=0, 0", "End=1, 0.5", "Points=1e6")]
    run = attempt(CASE, *lines, ranks=ranks, preexec_fn=limited(resource.RLIMIT_DATA, 500))
    assert run.status == 3 and "The memory ran out" in run.stderr


def test_a_checkpoint_larger_than_the_memory_resumes(finish):
    folder = finish(CASE).folder
    path = folder / "checkpoint.h5"
    # HDF5 takes no notice of bytes after its own, but the checksum covers them.
    body = path.read_bytes()[512:] + bytes(200 * MEGABYTE)
    header = f"rdmood checkpoint\nversion 1\nbytes {512 + len(body)}\ncrc32 {zlib.crc32(body)}\n"
    path.write_bytes(header.encode().ljust(512, b"\0") + body)

    run = Run(CASE, folder, flags=["--resume"], preexec_fn=limited(resource.RLIMIT_DATA, 200))
    path.unlink()
    assert run.status == 0 and f"Resuming from {path}" in run.stdout
    assert "damaged" not in run.stdout + run.stderr
