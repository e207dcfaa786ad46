"""Gravity and rates of mass, momentum and energy, against exact solutions."""

from itertools import product

import numpy as np
import pytest

from cases import gain
from harness import LONG, order, sized
from manufactured import manufactured

ORDERS = {1: 1.9, 2: 2.7, 3: 3.5}


def unit_mesh(folder, dim, cells):
    if dim != 2:
        return "Mesh/Cells=" + ",".join([str(cells)] * dim)
    # Half a disc has an axis, and curved cells that touch it.
    return sized(folder, "half_disc", 1 / cells)


@pytest.mark.parametrize("degree", ORDERS)
@pytest.mark.parametrize("dim, symmetry", [(1, "plane"), (1, "axial"), (1, "spherical"),
                                           (2, "plane"), (2, "axial"), (3, "plane")])
def test_manufactured_orders(finish, tmp_path, dim, symmetry, degree):
    case = manufactured(tmp_path, dim, symmetry, stiffening=0.5)
    coarsest = (20, 12 if LONG else 8, 4 if LONG else 3)[dim - 1]
    # On fine intervals, the third-order time stepping would show.
    stepping = {1: ["Time/CFL=0.3"], 2: [], 3: ["Time/Final time=0.1"]}[dim]
    runs = [finish(case, f"Scheme/Degree={degree}", unit_mesh(tmp_path, dim, cells), *stepping)
            for cells in (coarsest, 2 * coarsest)]
    print(dim, symmetry, degree, [run.error for run in runs], order(*runs, dim),
          [run.summary["level_share"]["galerkin"] for run in runs])
    assert order(*runs, dim) > ORDERS[degree]


@pytest.mark.parametrize("degree", ORDERS)
def test_steady_manufactured_orders(finish, tmp_path, degree):
    case = manufactured(tmp_path, 2, "axial", frequency=0)
    runs = [finish(case, f"Scheme/Degree={degree}", "Time/Mode=steady", "Time/Tolerance=1e-10",
                   unit_mesh(tmp_path, 2, cells)) for cells in (8, 16)]
    print(degree, [run.error for run in runs], order(*runs, 2))
    assert order(*runs, 2) > ORDERS[degree]


def test_an_atmosphere_stays_at_rest(finish):
    end = 200 if LONG else 30
    run = finish("atmosphere", f"Time/Final time={end}", f"Output/Interval={end / 20}",
                 "Output/CSV=true", "Output/Lines/across/Start=0, 0",
                 "Output/Lines/across/End=1.02, 1.02")
    rows = run.table("lines.csv")
    speed = np.hypot(rows["velocity_x"], rows["velocity_y"])
    early, late = speed[rows["time"] < end / 2].max(), speed[rows["time"] >= end / 2].max()
    last = np.hypot(run.table()["velocity_x"], run.table()["velocity_y"]).max()
    print(early, late, last)
    assert max(early, late, last) < 1e-11


def test_rayleigh_taylor_grows_at_the_linear_rate(finish):
    run = finish("rayleigh_taylor", "Time/Final time=3", "Output/Interval=0",
                 "Output/Probes/trough/Point=0.25, 0.03", "Mesh/Cells=16, 100",
                 "Definitions=g = 0.1; k = 4 * pi; width = 0.005; push = 1e-3; "
                 "fade = push * exp(-k * abs(y)); above = tanh(y / width)")
    crest, trough = (run.table("probes.csv")[start::2] for start in (0, 1))
    # From a flat interface, the velocity grows as cosh(rate * t).
    mode = crest["velocity_y"] - trough["velocity_y"]
    rate = np.arccosh(mode[-1] / mode[0]) / 3
    print(rate / np.sqrt(0.1 * 4 * np.pi / 3))
    assert rate == pytest.approx(np.sqrt(0.1 * 4 * np.pi / 3), rel=0.05)


def ring(folder):
    """A uniform gas without boundaries, whose CFL step is longer than the run."""
    (folder / "ring.prm").write_text("""
        subsection Mesh
          set Upper corner = 1000
          set Cells = 4
          set Periodic = x
        end
        subsection Initial state
          set Density = 2
          set Pressure = 1
        end
        subsection Time
          set Final time = 3
        end""")
    return folder / "ring.prm"


@pytest.mark.parametrize("preset, degree", product(["tuned", "paper"], ORDERS))
def test_a_falling_gas_stays_cold(finish, tmp_path, preset, degree):
    run = finish(ring(tmp_path), "Sources/Gravity=-9.81", f"Scheme/Preset={preset}",
                 f"Scheme/Degree={degree}")
    assert run.summary["steps"] > 20
    assert run.table()["velocity_x"] == pytest.approx(-3 * 9.81, rel=1e-12)
    assert run.table()["pressure"] == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("cascade", ["galerkin", "psi", "rusanov"])
def test_rates_add_up_on_each_level(finish, tmp_path, cascade):
    run = finish(ring(tmp_path), "Sources/Mass=0.1 + 0.1 * sin(pi * x / 500)",
                 "Sources/Momentum=0.2 * t", "Sources/Energy=t^2", f"Scheme/Cascade={cascade}")
    totals = run.summary["totals"]["final"]
    assert [totals["mass"], *totals["momentum"], totals["energy"]] == pytest.approx(
        [2300, 900, 11500], rel=1e-12)


@pytest.mark.parametrize("source, words, time", [
    ("Mass=-1", ["Sources/Mass", "empties the cell at"], 2),
    ("Energy=-1", ["Sources/Energy", "takes all the heat"], 2.5),
    ("Momentum=2", ["Sources/Momentum", "takes all the heat"], np.sqrt(2.5))])
def test_a_source_that_uses_the_gas_up_is_named(attempt, tmp_path, source, words, time):
    run = attempt(ring(tmp_path), f"Sources/{source}")
    assert run.status == 3 and run.stderr.count("rdmood: ") == 1
    assert all(word in run.stderr for word in words), run.stderr
    assert run.summary["time"] == pytest.approx(time, rel=1e-3)
    assert run.summary["min_density"] > 0 and run.summary["min_pressure"] > 0


@pytest.mark.parametrize("source, energy", [("sin(pi * t / 1.5)^8", 3 * 35 / 128),
                                            ("1e6 * (t > 2.9)", 1e5)])
def test_a_source_that_sets_in_is_not_stepped_over(finish, tmp_path, source, energy):
    run = finish(ring(tmp_path), f"Sources/Energy={source}", "Mesh/Upper corner=1",
                 "Initial state/Pressure=1e-9")
    assert run.summary["totals"]["final"]["energy"] == pytest.approx(energy, rel=0.01)


@pytest.mark.parametrize("gravity, speed", [("-t", -4.5), ("-1", -3)])
def test_a_cold_gas_falls_at_high_order(finish, tmp_path, gravity, speed):
    run = finish(ring(tmp_path), f"Sources/Gravity={gravity}", "Initial state/Pressure=1e-4")
    assert run.table()["velocity_x"] == pytest.approx(speed, rel=1e-9)
    assert run.summary["level_share"]["galerkin"] > 0.99


@pytest.mark.parametrize("width", [0.1, 10, 100])
def test_a_narrow_source_gives_its_total(finish, tmp_path, width):
    run = finish(ring(tmp_path), f"Sources/Energy=0.1 * exp(-((x - 400) / {width})^2)")
    expected = 0.1 * width * np.sqrt(np.pi) * run.summary["time"]
    assert gain(run, "energy") == pytest.approx(expected, rel=0.01)
    assert run.summary["warnings"] == []


def test_a_steady_run_names_a_source_that_empties_it(attempt):
    run = attempt("sod", "Mesh/Cells=10", "Time/Mode=steady", "Exact solution/Type=none",
                  "Boundary conditions/all/Type=inflow", "Sources/Mass=-100",
                  "Time/Maximum iterations=30")
    assert run.status == 3 and "Sources/Mass" in run.stderr, run.stderr


def test_a_source_that_loses_its_value_ends_the_run(attempt, tmp_path):
    run = attempt(ring(tmp_path), "Sources/Energy=sqrt(1 - t)", "Output/Interval=0.25")
    assert run.status == 3 and "Sources/Energy" in run.stderr and "finite" in run.stderr
    assert run.summary["time"] == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("case, setting, words", [
    ("atmosphere", "Sources/Gravity=-9.81", ["Sources/Gravity", "2 dimension(s)"]),
    ("atmosphere", "Sources/Mass=sqrt(y - 0.5)", ["Sources/Mass", "at (", "finite"]),
    ("atmosphere", "Sources/Energy=heat", ["'heat'", "unknown"]),
    ("cone", "Sources/Energy=t", ["depends on t", "steady"]),
    ("sod", "Sources/Gravity=1", ["with sources", "formula"])])
def test_bad_input(refuse, case, setting, words):
    refuse(case, setting, words=words)
