"""Version 1 checkpoints of release 0.1.0 resume. Never rewrite the files in data/version_1."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import Run

DATA = Path(__file__).resolve().parent / "data" / "version_1"
CASES = [(path.stem, 1) for path in sorted(DATA.glob("*.h5"))]
CASES += [("interval_2_periodic", 2), ("box_2_periodic_refined", 3), ("round_msh_3", 2)]


def resume(name, folder, ranks, *settings):
    # With another initial state, only the checkpoint can give the right result.
    run = Run(DATA / f"{name}.prm", folder, "Initial state/Density=7", *settings, ranks=ranks,
              flags=["--resume"])
    assert run.status == 0, run.stderr
    assert "Resuming" in run.stdout and run.summary["status"] == "finished"
    return run


def in_order(table, columns):
    """Rounding must not decide the order of points that lie on one line."""
    axes = [np.round(table[axis], 9) for axis in ("x", "y") if axis in columns]
    return np.column_stack([table[column] for column in columns])[np.lexsort(axes)]


@pytest.mark.parametrize("name, ranks", CASES)
def test_resumes_with_the_state_that_the_release_had(name, ranks, tmp_path):
    shutil.copy(DATA / f"{name}.h5", tmp_path / "checkpoint.h5")
    with h5py.File(DATA / f"{name}.h5") as file:
        record = json.loads(file["run"][()].tobytes())["record"]
    released = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", names=True)
    columns = released.dtype.names

    restored = resume(name, tmp_path, ranks)
    assert restored.summary["steps"] == record["steps"] > 0
    np.testing.assert_allclose(in_order(restored.table(), columns), in_order(released, columns),
                               rtol=0, atol=1e-12)

    # Every case is closed, so it keeps the mass and the energy that the release started with.
    later = resume(name, tmp_path, ranks, "Time/Final time=0.1").summary
    assert later["time"] == 0.1 and later["steps"] > record["steps"]
    mass, *_, energy = record["initial_totals"]
    assert later["totals"]["final"]["mass"] == pytest.approx(mass, rel=1e-12)
    assert later["totals"]["final"]["energy"] == pytest.approx(energy, rel=1e-12)
