"""Atmospheres stay at rest, and closed boxes keep their energy."""

import numpy as np
import pytest

from cases import gain, listed, mach_numbers, state, until, wall, write
from harness import LONG

CASCADES = ["galerkin, psi, rusanov", "psi, rusanov", "rusanov"]


def profile(kind, z):
    """The density and pressure, for a unit gravity and a unit scale height at the ground."""
    if kind == "isothermal":
        return state(f"exp(-{z})", f"exp(-{z})")
    return state(f"(1 - {z} / 3.5)^2.5", f"(1 - {z} / 3.5)^3.5")


def column(folder, dim, height, layers, initial, time, **more):
    """A closed box, with gravity along its last axis."""
    corner = [2 * height / layers] * (dim - 1) + [height]
    return write(folder, Mesh={"Cells": listed([2] * (dim - 1) + [layers]),
                               "Upper corner": listed(corner)},
                 Sources={"Gravity": "0;" * (dim - 1) + "-1"}, Initial_state=initial,
                 Boundary_conditions={"walls": wall()}, Time=until(time), Output={"CSV": "true"},
                 **more)


@pytest.mark.parametrize("seed", range(108 if LONG else 18))
def test_an_atmosphere_stays_at_rest_on_every_level(finish, tmp_path, seed):
    random = np.random.default_rng(seed)
    dim, degree = 1 + seed % 3, 1 + seed // 3 % 3
    kind = ["isothermal", "adiabatic"][seed // 9 % 2]
    share = 1 if seed < 18 and dim < 3 else random.uniform(0.3, 1 if LONG else 0.4)
    height = share * (15 if kind == "isothermal" else 0.9 * 3.5)
    least_scale = 1 if kind == "isothermal" else 1 - height / 3.5
    crossing = (height if kind == "isothermal" else 7 * (1 - least_scale**0.5)) / 1.4**0.5
    scheme = {"Degree": degree, "Cascade": CASCADES[(seed + seed // 3 + seed // 18) % 3]}
    run = finish(column(tmp_path, dim, height, int(np.ceil(2 * height / least_scale)),
                        profile(kind, "xyz"[dim - 1]), 10 * crossing, Scheme=scheme))
    assert mach_numbers(run).max() < 1e-3
    assert abs(gain(run, "energy")) < 1e-6 * run.summary["totals"]["initial"]["energy"]
    assert run.summary["warnings"] == []


@pytest.mark.parametrize("settings, ranks", [
    (["Scheme/Preset=paper"], 1), (["Scheme/Preset=paper", "Scheme/Cascade=psi, rusanov"], 1),
    (["Scheme/Limiter=psi", "Scheme/Cascade=psi, rusanov"], 1), (["Mesh/Cells=1,3"], 1),
    (["Mesh/Cells=1,3", "Scheme/Cascade=rusanov"], 1), ([], 3),
    (["Boundary conditions/walls/Type=inflow"], 1)])
def test_so_it_does_with_other_schemes_and_on_any_mesh(finish, tmp_path, settings, ranks):
    run = finish(column(tmp_path, 2, 9, 18, profile("isothermal", "y"), 30), *settings, ranks=ranks)
    assert mach_numbers(run).max() < 1e-8


@pytest.mark.parametrize("cascade", CASCADES)
@pytest.mark.parametrize("mesh, gravity, initial", [
    ({"Cells": "8, 3", "Symmetry": "axial"}, "-4; 0", profile("isothermal", "4 * x")),
    ({"Cells": 12, "Symmetry": "spherical"}, "-8 * x", profile("isothermal", "4 * x^2")),
    ({"Cells": "6, 6", "Lower corner": "-1, -1"}, "-4 * x; -4 * y",
     profile("isothermal", "2 * (x^2 + y^2)")),
    ({"Cells": "5, 4"}, "-3; -4", profile("isothermal", "(3 * x + 4 * y)")),
    ({"Cells": "3, 7"}, "0; -1", state("if(y < 0.5, 3, 1)", "2 - if(y < 0.5, 3, 1) * (y - 0.5)"))])
def test_other_states_that_gravity_holds(finish, tmp_path, mesh, gravity, initial, cascade):
    run = finish(write(tmp_path, Mesh=mesh, Sources={"Gravity": gravity}, Initial_state=initial,
                       Boundary_conditions={"walls": wall()}, Scheme={"Cascade": cascade},
                       Time=until(5), Output={"CSV": "true"}))
    assert mach_numbers(run).max() < 1e-8


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("cascade", CASCADES)
def test_a_faint_pulse_is_not_drowned_by_its_atmosphere(finish, tmp_path, dim, cascade):
    z = "xy"[dim - 1]
    speeds = []
    for amplitude in (1e-5, 2e-5):
        pulse = f"{amplitude} * exp(-4 * (({z} - 3)^2 + {'x^2' if dim == 2 else 0}))"
        initial = state(f"exp(-{z})", f"exp(-{z}) * (1 + {pulse})")
        run = finish(column(tmp_path, dim, 6, 12, initial, 2, Scheme={"Cascade": cascade}))
        speeds.append(mach_numbers(run).max())
    assert speeds[0] < 2e-5 and speeds[1] == pytest.approx(2 * speeds[0], rel=0.01)


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("cascade", CASCADES)
def test_a_blast_in_an_atmosphere_keeps_the_energy_with_its_potential_part(finish, tmp_path,
                                                                           degree, cascade):
    def potential_energy(run):
        """Each cell's density is the polynomial through its points."""
        flow = np.sort(run.table(), order="x")
        total = 0
        for first in range(0, len(flow) - 1, degree):
            x, density = (flow[name][first:first + degree + 1] for name in ("x", "density"))
            integral = (np.polynomial.Polynomial.fit(x, density, degree).convert() * [0, 1]).integ()
            total += integral(x[-1]) - integral(x[0])
        return total

    case = column(tmp_path, 1, 6, 24, state("exp(-x)", "exp(-x) * if(x < 1, 5, 1)"), 8,
                  Scheme={"Degree": degree, "Cascade": cascade})
    start, end = finish(case, "Time/Final time=0"), finish(case)
    lifted = potential_energy(end) - potential_energy(start)
    assert lifted > 0.1
    assert gain(end, "energy") + lifted == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("ratio", [1.001, 10])
def test_a_diaphragm_on_the_cells_faces_is_no_atmosphere(finish, tmp_path, dim, ratio):
    profile = f"if(x < 0.1, {ratio}, 1) * exp(-{'xy'[dim - 1]})"
    run = finish(column(tmp_path, dim, 1, 10, state(profile, profile), 0.03))
    assert mach_numbers(run).max() > 0.1 * np.log(ratio)


def test_a_heater_adds_its_energy_and_no_more(finish, tmp_path):
    """At degree 1, the potential energy follows from the vertices."""
    case = column(tmp_path, 1, 6, 12, profile("isothermal", "x"), 5,
                  Scheme={"Degree": 1, "Cascade": "rusanov"})
    heater = "Sources/Energy=(x < 1) * (t < 2)"
    runs = [finish(case, heater, f"Time/Final time={time}") for time in (0, 5)]
    potentials = []
    for run in runs:
        x, density = run.table()["x"], run.table()["density"]
        potentials.append(np.sum(density[1:] * (2 * x[1:] + x[:-1])
                                 + density[:-1] * (x[1:] + 2 * x[:-1])) / 12)
    assert gain(runs[1], "energy") + potentials[1] - potentials[0] == pytest.approx(2, rel=1e-9)
