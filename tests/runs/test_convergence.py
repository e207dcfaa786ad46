"""A steady run that says it has converged has the right flow, from any start."""

import numpy as np
import pytest

from cases import STEADY, log_uniform, state, wall, write
from harness import LONG, sized
from test_engineering import rows


def outflow(run, boundary):
    return rows(run, "boundaries.csv", boundary)["mass_flow"][-1]


def mass_flux(gamma, ratio):
    """Of gas from a unit density and pressure at rest, expanded to this pressure, or choked."""
    ratio = max(ratio, (2 / (gamma + 1))**(gamma / (gamma - 1)))
    return np.sqrt(2 * gamma / (gamma - 1) * (ratio**(2 / gamma) - ratio**(1 + 1 / gamma)))


def duct_or_nozzle(folder, seed):
    """A case in SI units, its settings, and its mass flow."""
    random = np.random.default_rng(seed)
    gamma = random.uniform(1.2, 1.67)
    pressure = log_uniform(random, 1e4, 1e7)
    density = pressure / (287 * random.uniform(250, 3000))
    kind = seed % 4
    if kind < 2:
        ratio = random.uniform(0.6, 0.98)
        mesh, settings, area = {"Cells": ["30", "12, 3"][kind]}, [], 1
        ends, sides = ("left", "right"), [{}, {"walls": wall("bottom", "top")}][kind]
    else:
        # With a shock in the nozzle, or with none.
        ratio = random.choice([random.uniform(0.55, 0.8), log_uniform(random, 1e-3, 0.05)])
        mesh, area = [({}, 0.05), ({"Symmetry": "axial"}, np.pi * 0.05**2)][kind - 2]
        settings = [sized(folder, "nozzle", 0.04)]
        ends, sides = ("inlet", "outlet"), {"walls": wall("wall", "symmetry")}
    start = ratio * pressure * log_uniform(random, 1e-8, 1e3)
    conditions = {ends[0]: {"Type": "reservoir", **state(density, pressure)},
                  ends[1]: {"Type": "outflow", "Pressure": ratio * pressure}, **sides}
    case = write(folder, Mesh=mesh, Gas={"Gamma": gamma}, Boundary_conditions=conditions,
                 Initial_state=state(start / (287 * 290), start), Time=STEADY)
    flux = mass_flux(gamma, ratio if kind < 2 else 0)
    return case, settings, ends, area * flux * np.sqrt(density * pressure)


def test_ducts_and_nozzles_converge_from_any_pressure(attempt, tmp_path):
    seeds = range(100 if LONG else 12)
    converged = 0
    for seed in seeds:
        case, settings, (inlet, outlet), flow = duct_or_nozzle(tmp_path, seed)
        run = attempt(case, *settings)
        if run.status != 0:
            assert run.status == 3 and "did not converge" in run.stderr, run.stderr
            continue
        converged += 1
        entering, leaving = -outflow(run, inlet), outflow(run, outlet)
        assert leaving == pytest.approx(flow, rel=0.01), seed
        assert abs(leaving - entering) / (leaving + entering) == pytest.approx(
            run.summary["mass_imbalance"], abs=1e-10)
        assert run.summary["mass_imbalance"] < 1e-6
        assert run.table("history.csv")["degree"][-1] == 2
    assert converged >= 0.9 * len(seeds)


def dead_end(folder, **sources):
    return write(folder, Mesh={"Cells": 20}, Sources=sources, Initial_state=state(1.4, 1),
                 Boundary_conditions={"end": wall("left"),
                                      "right": {"Type": "outflow", "Pressure": 1}}, Time=STEADY)


@pytest.mark.parametrize("source", ["Energy", "Mass"])
def test_a_dead_end_that_is_heated_or_fed_has_no_steady_state(attempt, tmp_path, source):
    run = attempt(dead_end(tmp_path, **{source: 1}))
    assert run.status == 3 and "imbalances of" in run.stderr
    assert run.summary["status"] == "failed"


def test_the_imbalance_counts_sources_and_is_zero_at_rest(finish, tmp_path):
    fed = finish(dead_end(tmp_path, Mass=0.1, Energy=0.25))
    assert outflow(fed, "right") == pytest.approx(0.1, rel=1e-6)
    assert fed.summary["mass_imbalance"] < 1e-6
    assert finish(dead_end(tmp_path)).summary["mass_imbalance"] == 0
