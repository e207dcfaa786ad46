"""The stiffened gas, in SI units."""

from itertools import product

import numpy as np
import pytest

from harness import order

GAMMA, STIFFENING = 4.4, 6e8
# Between the waves: the pressure, the velocity, and the density on the left.
STARS = {"water_tube": (4.5576018e8, 231.60347, 909.83961),
         "water_tension": (-1.4917431e8, 0, 1000 * (4.5082569 / 6.001)**(1 / GAMMA))}


@pytest.mark.parametrize("case, degree", product(STARS, [1, 2, 3]))
def test_water_converges(attempt, case, degree):
    runs = [attempt(case, f"Scheme/Degree={degree}", f"Mesh/Cells={n // degree}")
            for n in (300, 1200)]
    assert [run.status for run in runs] == [0, 0]
    print(case, degree, [run.error for run in runs], order(*runs, 1))
    assert order(*runs, 1) > 0.7
    pressure, velocity, density = STARS[case]
    for name, tolerance in (("exact.csv", 1e-7), ("solution.csv", 1e-3)):
        rows = runs[1].table(name)
        star = rows[abs(rows["x"] - 0.43) < 0.04]
        assert star["pressure"].mean() == pytest.approx(pressure, rel=tolerance)
        assert star["velocity_x"].mean() == pytest.approx(velocity, abs=200 * tolerance)
        assert star["density"].mean() == pytest.approx(density, rel=tolerance)
    # No single point rings by more than a gas behind a shock may.
    assert star["pressure"] == pytest.approx(pressure, rel=0.01)
    assert runs[1].table()["pressure"].min() == pytest.approx(min(pressure, 1e5), abs=3e6)


def test_totals_hold_the_whole_energy(finish):
    totals = finish("water_tube", "Time/Final time=0").summary["totals"]["initial"]
    assert totals["energy"] == pytest.approx(((1e9 + 1e5) / 2 + GAMMA * STIFFENING) / (GAMMA - 1))


def pipe(folder, left, right):
    (folder / "pipe.prm").write_text(f"""
        subsection Mesh
          set Cells = 50
        end
        subsection Gas
          set Gamma = {GAMMA}
          set Stiffening pressure = {STIFFENING}
        end
        subsection Initial state
          set Density = 1000
          set Velocity = 10
          set Pressure = 1e5
        end
        subsection Boundary conditions
          subsection left
            {left}
          end
          subsection right
            {right}
          end
        end""")
    return folder / "pipe.prm"


def test_a_wall_feels_the_water_hammer(attempt, tmp_path):
    run = attempt(pipe(tmp_path, "set Type = inflow", "set Type = wall"), "Time/Final time=3e-4")
    quarter = (GAMMA + 1) / 4 * 10
    rise = 1000 * 10 * (quarter + np.sqrt(quarter**2 + GAMMA * (1e5 + STIFFENING) / 1000))
    wall = {row["boundary"]: row for row in run.table("boundaries.csv")}["right"]
    assert wall["mean_pressure"] == pytest.approx(1e5 + rise, rel=2e-3)
    assert wall["force_x"] == pytest.approx(wall["mean_pressure"])


def test_a_reservoir_drives_water_into_tension(attempt, tmp_path):
    run = attempt(pipe(tmp_path, "set Type = reservoir\n set Density = 1000\n set Pressure = 1e7",
                       "set Type = outflow\n set Pressure = -1e7"), "Time/Mode=steady")
    assert run.status == 0, run.stderr
    enthalpy = GAMMA / (GAMMA - 1) * 6.1e8 / 1000
    speed = np.sqrt(2 * enthalpy * (1 - (5.9 / 6.1)**(1 - 1 / GAMMA)))
    assert run.table()["velocity_x"] == pytest.approx(speed, rel=1e-5)
    assert run.table()["pressure"] == pytest.approx(-1e7, rel=1e-5)


@pytest.mark.parametrize("setting, words", [
    ("Initial state/Pressure=-6e8", ["Initial state/Pressure", "above -6e+08"]),
    ("Gas/Stiffening pressure=-1", ["Stiffening pressure"])])
def test_bad_input(refuse, setting, words):
    refuse("water_tube", setting, words=words)
