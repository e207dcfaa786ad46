"""Seeded steady flows, on all kinds of meshes, and from poor starts."""

import numpy as np

from cases import log_uniform
from harness import LONG
from test_steady import AT_REST, STEADY
from test_steady_meshes import blunt_nose, body_in_a_stream, layered_airfoil


def stream(section, density, pressure, mach, degrees):
    angle = np.radians(degrees)
    return (f"{section}/Density={density}", f"{section}/Pressure={pressure}",
            f"{section}/Velocity={mach * np.cos(angle)}; {mach * np.sin(angle)}")


def body(kind, random, folder):
    """A case, the name of its far field, a Mach number and an angle.

    Cylinders from Mach 0.4 to 2 are left out: a shock makes the whole one shed vortices, and the
    front alone has too little room.
    """
    if kind == "airfoil":
        return ("naca0012_transonic", "far field", log_uniform(random, 0.01, 20),
                random.uniform(-8, 8))
    if kind == "wedge":
        return "wedge", "far field", log_uniform(random, 1.5, 20), random.uniform(-5, 2)
    if kind == "cylinder":
        case, low, high = [("cylinder_subsonic", 0.01, 0.4), ("blunt_body", 2, 20),
                           ("cylinder_mach_20", 2, 20)][random.integers(3)]
        return case, "far field", log_uniform(random, low, high), random.uniform(-10, 10)
    if kind == "layers":
        case = body_in_a_stream(folder, layered_airfoil(log_uniform(random, 1e-6, 1e-3)))
        return case, "far", log_uniform(random, 0.1, 0.8), random.uniform(-4, 4)
    shape = random.choice(["hemisphere", "sphere-cone", "cylinder"])
    mach = log_uniform(random, 3, 20)
    cells = (round(log_uniform(random, 20, 60)) for _ in range(2))
    return blunt_nose(folder, shape, mach, *cells), "far", mach, 0


def random_flow(seed, folder):
    random = np.random.default_rng([12, seed])
    kind = ["airfoil", "wedge", "nozzle", "cylinder", "nose", "layers"][seed % 6]
    scheme = (STEADY, f"Scheme/Degree={random.integers(1, 4)}")
    if kind == "nozzle":
        return "nozzle", *scheme, f"Definitions=back = {random.uniform(0.05, 0.99)}", *AT_REST
    case, far_field, mach, angle = body(kind, random, folder)
    # Half start from the stream. The others are at rest, come from elsewhere, or are far off.
    starts = [(1.4, 1, 0, 0), (1.4, 1, mach, random.uniform(-90, 90)),
              (1.4 * log_uniform(random, 0.1, 10), log_uniform(random, 0.1, 10), mach, angle),
              *3 * [(1.4, 1, mach, angle)]]
    return (case, *scheme, *stream(f"Boundary conditions/{far_field}", 1.4, 1, mach, angle),
            *stream("Initial state", *starts[random.integers(6)]))


def test_random_flows_converge_or_say_that_they_did_not(attempt, tmp_path):
    count = 100 if LONG else 6
    failures = []
    for seed in range(count):
        run = attempt(*random_flow(seed, tmp_path))
        print(seed, run.status, run.summary["steps"], run.summary["loop_seconds"])
        assert run.summary["min_density"] > 0 and run.summary["min_pressure"] > 0
        if run.status != 0:
            assert run.status == 3 and "did not converge" in run.stderr, run.stderr
            failures.append(seed)
    assert len(failures) <= 0.03 * count, failures
