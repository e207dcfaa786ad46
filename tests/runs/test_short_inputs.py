"""What a case puts in arrives, however short or small it is."""

import numpy as np
import pytest

from cases import gain, listed, log_uniform, state, until, wall, write
from harness import LONG
from test_engineering import rows

# A mesh's cells and symmetry.
MESHES = [([20], "plane"), ([9, 7], "plane"), ([4, 3, 5], "plane"), ([8, 8], "axial"),
          ([20], "spherical"), ([20], "axial")]


def pulse(random, span):
    """A formula in t with a unit integral, of 1e-5 to 0.3 of the span."""
    length = span * log_uniform(random, 1e-5, 0.3)
    start = random.uniform(0.05 * span, 0.95 * span - length)
    s = f"((t - {start}) / {length})"
    return random.choice([f"(t >= {start} && t < {start + length}) / {length}",
                          f"exp(-(8 * {s} - 4)^2) * 8 / ({length} * sqrt(pi))",
                          f"max(0, 1 - abs(2 * {s} - 1)) * 2 / {length}",
                          f"({s} > 0 && {s} < 1 ? 2 * sin(pi * {s})^2 / {length} : 0)",
                          f"if(t > {start}, exp(-12 * {s}) * 12 / {length}, 0)"])


def blob(random, cells, symmetry):
    """A formula in space with a unit integral, from a twentieth of a cell to two cells wide."""
    dim = len(cells)
    radius = log_uniform(random, 1 / 40, 1) / max(*cells, 8)
    centre = random.uniform(0.3, 0.7, dim)
    if random.random() < 0.3:
        centre = np.round(centre * cells) / cells
    body, girth = dim, 1
    if symmetry == "spherical" or (symmetry == "axial" and random.random() < 0.5):
        centre[-1] = 0
        body = dim + (2 if symmetry == "spherical" else 1)
    elif symmetry == "axial":
        girth = 2 * np.pi * centre[-1]
    square = "(" + listed((f"({axis} - {c})^2" for axis, c in zip("xyz", centre)), "+") + ")"
    ball = girth * [2, np.pi, 4 * np.pi / 3][body - 1] * radius**body
    return random.choice([f"if({square} < {radius**2}, {1 / ball}, 0)",
                          f"(sqrt({square}) <= {radius}) / {ball}",
                          f"exp(-{square} / {radius**2 / 4})"
                          f" / {girth * (np.pi * radius**2 / 4)**(body / 2)}"])


def closed_box(folder, random, cells, symmetry, pressure, time, **sources):
    return write(folder, Mesh={"Cells": listed(cells), "Symmetry": symmetry},
                 Initial_state=state(1, pressure), Boundary_conditions={"walls": wall()},
                 Scheme={"Degree": random.integers(1, 4)}, Time=until(time), Sources=sources)


@pytest.mark.parametrize("seed", range(120 if LONG else 12))
def test_a_charge_holds_its_energy(finish, tmp_path, seed):
    random = np.random.default_rng([1, seed])
    mesh = MESHES[seed % len(MESHES)]
    run = finish(closed_box(tmp_path, random, *mesh, f"1e-6 + 0.4 * {blob(random, *mesh)}", 0))
    assert run.summary["totals"]["initial"]["energy"] == pytest.approx(1, rel=0.02)
    assert run.summary["warnings"] == []


@pytest.mark.parametrize("seed", range(120 if LONG else 12))
def test_a_spark_gives_its_energy(finish, tmp_path, seed):
    random = np.random.default_rng([2, seed])
    mesh = MESHES[seed % len(MESHES)]
    # Weak enough that few steps follow it.
    energy = f"1e-3 * {blob(random, *mesh)} * {pulse(random, 0.05)}"
    run = finish(closed_box(tmp_path, random, *mesh, random.choice([1e-6, 1]), 0.05, Energy=energy))
    assert gain(run, "energy") == pytest.approx(1e-3, rel=0.02)
    assert run.summary["warnings"] == []


@pytest.mark.parametrize("preset, ranks", [("tuned", 1), ("paper", 1), ("tuned", 3)])
def test_a_spark_that_is_no_product_of_space_and_time(finish, tmp_path, preset, ranks):
    energy = "exp(-((x - 0.2 - t)^2 + (y - 0.5)^2) / 0.01^2 - (t - 0.3)^2 / 1e-3^2)"
    case = closed_box(tmp_path, np.random.default_rng(0), [8, 8], "plane", 1, 0.5,
                      Energy=f"1e-2 * {energy} / (1e-7 * pi^1.5)")
    run = finish(case, f"Scheme/Preset={preset}", ranks=ranks)
    assert gain(run, "energy") == pytest.approx(1e-2, rel=0.02)


def test_a_train_of_pulses_between_snapshots_that_fall_on_their_edges(finish, tmp_path):
    case = closed_box(tmp_path, np.random.default_rng(0), [10], "plane", 1, 1,
                      Energy="(20 * t - floor(20 * t) < 1e-3) * 1e3")
    run = finish(case, "Output/Interval=0.1")
    assert gain(run, "energy") == pytest.approx(1, rel=1e-6)
    assert len(list(run.folder.glob("solution*.vtu"))) == 11


@pytest.mark.parametrize("seed", range(60 if LONG else 8))
def test_a_pulse_at_an_inlet_brings_its_mass(finish, tmp_path, seed):
    """The stream is supersonic, so all of it enters, and none has reached the outlet yet."""
    random = np.random.default_rng([3, seed])
    cells, symmetry = MESHES[seed % 4]
    stream = [3] + [0] * (len(cells) - 1)
    sides = ["bottom", "top", "back", "front"][:2 * len(cells) - 2]
    inlet = {"Type": "inflow", "Density": f"1.4 + 1e-4 * {pulse(random, 0.1)}"}
    conditions = {"left": inlet, "right": {"Type": "outflow"}}
    run = finish(write(tmp_path, Mesh={"Cells": listed(cells), "Symmetry": symmetry,
                                       "Upper corner": listed([4] + [1] * (len(cells) - 1))},
                       Initial_state=state(1.4, 1, *stream), Time=until(0.1),
                       Boundary_conditions={**conditions,
                                            **({"walls": wall(*sides)} if sides else {})},
                       Scheme={"Degree": random.integers(1, 4),
                               "Preset": "paper" if seed % 3 == 0 else "tuned"}))
    assert gain(run, "mass") == pytest.approx(3e-4 * (np.pi if symmetry == "axial" else 1),
                                              rel=0.02)


def test_a_puff_into_cold_gas_brings_its_mass(finish, tmp_path):
    inlet = {"Type": "inflow", "Velocity": "if(t >= 0.1 && t < 0.3, 1, 0)"}
    run = finish(write(tmp_path, Mesh={"Cells": 100, "Upper corner": 2}, Time=until(1),
                       Initial_state=state(1, 1e-6),
                       Boundary_conditions={"left": inlet, "right": wall("right")}))
    assert gain(run, "mass") == pytest.approx(0.2, rel=0.02)


@pytest.mark.parametrize("cells, slot, area", [
    ([10, 10], "abs(y - 0.5) < 0.03", 0.06), ([10, 10], "abs(y - 0.437) < 0.0025", 0.005),
    ([3, 4, 4], "(y - 0.4)^2 + (z - 0.5)^2 < 0.02^2", np.pi * 0.02**2)])
def test_a_slot_in_a_formula_passes_its_mass_flow(finish, tmp_path, cells, slot, area):
    inlet = {"Type": "inflow", "Velocity": f"if({slot}, 5, 0)" + "; 0" * (len(cells) - 1)}
    others = ["right", "bottom", "top", "back", "front"][:2 * len(cells) - 1]
    run = finish(write(tmp_path, Mesh={"Cells": listed(cells)}, Time=until(0.001),
                       Initial_state=state(1.4, 1),
                       Boundary_conditions={"left": inlet, "walls": wall(*others)}))
    assert rows(run, "boundaries.csv", "left")["mass_flow"][0] == pytest.approx(-7 * area, rel=0.02)


def test_a_sheet_that_is_too_thin_to_integrate_gets_a_warning(finish, tmp_path):
    sheet = "abs(x + 0.3 * y + 0.2 * z - 0.7) < 2e-4"
    run = finish(closed_box(tmp_path, np.random.default_rng(0), [4, 4, 4], "plane",
                            f"1 + ({sheet})", 0, Energy=sheet))
    initial, source = run.summary["warnings"]
    assert "Initial state/Pressure has a feature that is too thin" in initial
    assert "Sources/Energy is too narrow" in source


RADIUS = "sqrt((x - 0.7013)^2 + (y - 0.7017)^2)"


@pytest.mark.parametrize("cells, sources", [
    ([10, 10], {"Energy": f"({RADIUS} < 0.2) / (pi * 0.04) * (t > 0.6 && t < 0.6001) * 100",
                "Momentum": f"if({RADIUS} < 0.2, 0.01 * (x - 0.7013) / {RADIUS}, 0); 0"}),
    ([10, 10], {"Energy": f"if({RADIUS} < 0.2, 1 / {RADIUS}, 0) / (0.4 * pi)"
                          " * exp(-((t - 0.6) / 1e-3)^2) * 10 / sqrt(pi)"}),
    ([50], {"Energy": "(t > 0.1 + 1e-4 * x && t < 0.1 + 1e-4 * x + 1e-5) * 1e3"}),
    ([50], {"Energy": "max(0, 1 - abs(t - 0.6 - 0.02 * x) / 1e-4) * 100"}),
    ([50], {"Energy": "if(x < 0.2, 20 * sin(10 * pi * x),"
                      " if(x > 0.8, 10 * exp(-((t - 0.6) / 0.005)^2) / sqrt(pi), 0))"})],
    ids=["beside a pole", "with a pole", "sweeping", "sweeping slowly", "below a steady source"])
def test_pulses_that_a_formulas_extremes_do_not_show(finish, tmp_path, cells, sources):
    run = finish(closed_box(tmp_path, np.random.default_rng(0), cells, "plane", 100, 0.7,
                            **sources))
    assert gain(run, "energy") == pytest.approx(0.01, rel=0.02)
