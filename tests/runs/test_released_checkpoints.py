"""Released checkpoints open. Never rewrite the files in data/version_1 and data/release_*."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import Run

DATA = Path(__file__).resolve().parent / "data"
NAMES = [f"{folder}/{path.stem}" for folder in ("version_1", "release_755742e")
         for path in sorted((DATA / folder).glob("*.h5"))]
CASES = [(name, 1) for name in NAMES]
CASES += [("version_1/interval_2_periodic", 2), ("version_1/box_2_periodic_refined", 3),
          ("version_1/round_msh_3", 2), ("release_755742e/curved_2_refined", 3),
          ("release_755742e/cube_1_periodic_refined", 3), ("release_755742e/octant_2", 2),
          ("release_755742e/steady_2", 2)]
STEADY = [case for case in CASES if "steady" in case[0]]
UNSTEADY = [case for case in CASES if case not in STEADY]

# With another initial state, only the checkpoint can give the right result.
OTHER_STATE = "Initial state/Density=7"
# The mass and the energy that sources add until t = 0.1.
GAINS = {"release_755742e/stiffened_sources_2": (0.05, 0.02)}


def place_checkpoint(name, folder):
    """Returns its record."""
    shutil.copy(DATA / f"{name}.h5", folder / "checkpoint.h5")
    with h5py.File(DATA / f"{name}.h5") as file:
        return json.loads(file["run"][()].tobytes())["record"]


def resume(name, folder, ranks, *settings):
    run = Run(DATA / f"{name}.prm", folder, OTHER_STATE, *settings, ranks=ranks, flags=["--resume"])
    assert run.status == 0, run.stderr
    assert "Resuming" in run.stdout and run.summary["status"] == "finished"
    return run


def start_from(name):
    """The case and the settings of a run that takes no step."""
    straight = ["Mesh/Curved=false"] if name.startswith("version_1/round") else []
    return [DATA / f"{name}.prm", OTHER_STATE, f"Initial state/Start from={DATA / name}.h5",
            "Time/Mode=unsteady", "Time/Final time=0", *straight]


def in_order(table, columns):
    """Rounding must not decide the order of points that lie on one line."""
    axes = [np.round(table[axis], 9) for axis in ("x", "y", "z") if axis in columns]
    return np.column_stack([table[column] for column in columns])[np.lexsort(axes)]


def assert_released_state(run, name):
    released = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", names=True)
    columns = released.dtype.names
    np.testing.assert_allclose(in_order(run.table(), columns), in_order(released, columns),
                               rtol=0, atol=1e-12)


@pytest.mark.parametrize("name, ranks", UNSTEADY)
def test_resumes_with_the_state_that_the_release_had(name, ranks, tmp_path):
    record = place_checkpoint(name, tmp_path)
    restored = resume(name, tmp_path, ranks)
    assert restored.summary["steps"] == record["steps"] > 0
    assert_released_state(restored, name)

    # Every case is closed, so only sources change the totals that the release started with.
    later = resume(name, tmp_path, ranks, "Time/Final time=0.1").summary
    assert later["time"] == 0.1 and later["steps"] > record["steps"]
    mass, *_, energy = record["initial_totals"]
    more_mass, more_energy = GAINS.get(name, (0, 0))
    assert later["totals"]["final"]["mass"] == pytest.approx(mass + more_mass, rel=1e-12)
    assert later["totals"]["final"]["energy"] == pytest.approx(energy + more_energy, rel=1e-12)


@pytest.mark.parametrize("name, ranks", STEADY)
def test_stopped_steady_run_resumes_and_converges(name, ranks, tmp_path):
    record = place_checkpoint(name, tmp_path)
    # With no iteration left, the stored iterate is written as it is.
    restored = Run(DATA / f"{name}.prm", tmp_path, OTHER_STATE, "Time/Tolerance=1",
                   f"Time/Maximum iterations={record['steps']}", ranks=ranks, flags=["--resume"])
    assert restored.status == (3 if "lower_stage" in name else 0), restored.stderr
    assert restored.summary["steps"] == record["steps"] > 0
    assert_released_state(restored, name)

    later = resume(name, tmp_path, ranks, "Time/Tolerance=1e-11")
    assert later.summary["steps"] > record["steps"]
    flow = later.table()
    speed = flow["velocity_x"]
    mass_flux = flow["density"] * speed
    np.testing.assert_allclose(mass_flux, 3, rtol=1e-5)
    np.testing.assert_allclose(3.5 * flow["pressure"] * speed + mass_flux * speed**2 / 2,
                               24 + flow["x"]**2 / 2, rtol=1e-5)


@pytest.mark.parametrize("name, ranks", [*((name, 1) for name in NAMES),
                                         ("version_1/round_msh_3", 2),
                                         ("release_755742e/octant_1_refined", 2)])
def test_starts_a_run_on_its_own_mesh(name, ranks, attempt):
    run = attempt(*start_from(name), ranks=ranks)
    assert run.status == 0, run.stderr
    assert run.summary["steps"] == 0
    assert_released_state(run, name)


@pytest.mark.parametrize("name, change, ranks", [
    ("version_1/interval_1", "Cells=8", 1),
    ("version_1/box_1", "Upper corner=0.9, 1", 1),
    ("version_1/round_msh_3", "Refinements=1", 1),
    ("release_755742e/spherical_3", "Cells=5", 1),
    ("release_755742e/curved_3", "Curved=false", 1),
    ("release_755742e/curved_2_refined", "Refinements=0", 2),
    ("release_755742e/cube_3", "Cells=1, 2, 1", 1),
    ("release_755742e/octant_2", "Refinements=1", 1)])
def test_cannot_start_a_run_on_another_mesh(name, change, ranks, refuse):
    """These files hold no mesh, so nothing tells where their values lie."""
    refuse(*start_from(name), f"Mesh/{change}", words=["another mesh"], ranks=ranks)
