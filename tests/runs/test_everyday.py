"""Everyday jobs in SI units, each with an answer from a textbook. None may get a warning."""

import numpy as np
import pytest

from cases import STEADY, gain, mach_numbers, probes, state, until, wall, write
from harness import sized
from test_boundaries import root
from test_convergence import mass_flux, outflow
from test_engineering import rows

RHO, P, G = 1.225, 101325, 9.81
C = np.sqrt(1.4 * P / RHO)
WATER = {"Gamma": 4.4, "Stiffening pressure": 6e8}
WATER_SOUND = np.sqrt(4.4 * (6e8 + P) / 1000)
OPEN = {"Type": "inflow"}


@pytest.fixture
def job(finish, tmp_path):
    def run_without_warnings(*settings, **sections):
        run = finish(write(tmp_path, **sections), "Output/CSV=true", *settings)
        assert run.summary["warnings"] == []
        return run
    return run_without_warnings


def pipe(length, cells=100, **more):
    return {"Upper corner": length, "Cells": cells, **more}


def gauge(run, name="gauge"):
    return rows(run, "probes.csv", name)


def mean_pressure(run, boundary):
    return rows(run, "boundaries.csv", boundary)["mean_pressure"][-1]


def test_a_shock_tube_loads_its_end_wall(job):
    run = job(Mesh=pipe(6, 300), Boundary_conditions={"ends": wall()}, Time=until(0.0065),
              Initial_state=state(f"{RHO} * if(x < 3, 10, 1)", f"{P} * if(x < 3, 10, 1)"),
              Output=probes(gauge=6))
    jump = root(lambda r: r * (1 - 0.4 * (r - 1) / np.sqrt(2.8 * (2.4 * r + 0.4)))**-7 - 10, 1, 9)
    assert gauge(run)["pressure"].max() == pytest.approx(P * jump * (8 * jump - 1) / (jump + 6),
                                                         rel=0.02)


def test_a_ruptured_pipeline_chokes(job):
    run = job(Mesh=pipe(1000), Initial_state=state(60 * RHO, 60 * P), Time=until(2),
              Boundary_conditions={"end": wall("left"),
                                   "right": {"Type": "outflow", "Pressure": P}})
    assert outflow(run, "right") == pytest.approx(60 * RHO * C / 1.2**6, rel=0.01)


def test_air_rushes_into_an_evacuated_pipe(job):
    run = job(Mesh=pipe(10), Initial_state=state(1e-6 * RHO, 1e-6 * P), Time=until(0.004),
              Boundary_conditions={"left": {"Type": "reservoir", **state(RHO, P)},
                                   "end": wall("right")})
    assert gain(run, "mass") == pytest.approx(0.004 * RHO * C / 1.2**3, rel=0.01)


def test_a_valve_that_slams_shut_gives_joukowskys_pressure(job):
    run = job(Mesh=pipe(100), Gas=WATER, Initial_state=state(1000, 5e5, 1), Time=until(0.05),
              Boundary_conditions={"left": OPEN, "valve": wall("right")},
              Output=probes(gauge=100, upstream=50))
    for name in ("gauge", "upstream"):
        assert gauge(run, name)["pressure"].max() - 5e5 == pytest.approx(1000 * WATER_SOUND,
                                                                         rel=0.03)


def test_a_step_of_200_pascal_does_not_ring(job):
    run = job(Mesh=pipe(10), Initial_state=state(RHO, f"{P} + if(x < 2, 400, 0)"),
              Boundary_conditions={"all": OPEN}, Time=until(0.02), Output=probes(gauge=7))
    assert gauge(run)["pressure"].max() - P == pytest.approx(200, rel=0.03)


def test_an_open_end_turns_a_pulse_upside_down(job):
    pulse = "100 * exp(-((x - 1) / 0.1)^2)"
    run = job(Mesh=pipe(2), Time=until(2.5 / C), Output=probes(gauge=1),
              Initial_state=state(f"{RHO} + {pulse} / {C}^2", f"{P} + {pulse}",
                                  f"{pulse} / {RHO * C}"),
              Boundary_conditions={"left": {**OPEN, **state(RHO, P, 0)},
                                   "right": {"Type": "outflow", "Pressure": P}})
    assert gauge(run)["pressure"].min() - P == pytest.approx(-100, rel=0.01)


def test_a_tone_of_one_pascal_arrives(job):
    tone = "sin(2 * pi * 1000 * t)"
    speaker = {**OPEN, **state(f"{RHO} + {tone} / {C}^2", f"{P} + {tone}", f"{tone} / {RHO * C}")}
    run = job(Mesh=pipe(2), Initial_state=state(RHO, P), Time=until(0.01), Output=probes(gauge=1.5),
              Boundary_conditions={"left": speaker, "right": OPEN})
    heard = gauge(run)[gauge(run)["time"] > 0.007]
    assert heard["pressure"] - P == pytest.approx(np.sin(2000 * np.pi * (heard["time"] - 1.5 / C)),
                                                  abs=0.01)


def duct(job, back, **sources):
    return job(Mesh=pipe(2, 40), Initial_state=state(RHO, P), Sources=sources, Time=STEADY,
               Boundary_conditions={"left": {"Type": "reservoir", **state(RHO, P)},
                                    "right": {"Type": "outflow", "Pressure": back}})


def test_a_heater_in_a_duct_raises_the_total_enthalpy(job):
    run = duct(job, 0.95 * P, Energy="5e6 * (x > 0.77 && x < 0.78) / 0.01")
    end = np.sort(run.table(), order="x")[-1]
    enthalpy = 3.5 * end["pressure"] / end["density"] + end["velocity_x"]**2 / 2
    assert outflow(run, "right") * (enthalpy - 3.5 * P / RHO) == pytest.approx(5e6, rel=0.01)


def test_a_fan_draws_air_from_rest(job):
    run = duct(job, P, Momentum="200 * exp(-((x - 1) / 0.1)^2) / (0.1 * sqrt(pi))")
    assert outflow(run, "right") == pytest.approx(np.sqrt(2 * RHO * 200), rel=0.01)


def plate_at_mach_3(job, degrees):
    """At 11 km. The stream is tilted, so the floor of a box is the plate."""
    speed, angle = 3 * np.sqrt(1.4 * 22632 / 0.364), np.radians(degrees)
    run = job(Mesh={"Cells": "30, 15", "Upper corner": "2, 1.5"}, Time=STEADY,
              Initial_state=state(0.364, 22632, speed * np.cos(angle), -speed * np.sin(angle)),
              Boundary_conditions={"air": {**OPEN, "Boundaries": "left, top"},
                                   "right": {"Type": "outflow"}, "plate": wall("bottom")},
              Output=probes(gauge="1.6, 0"))
    return gauge(run)["pressure"][-1] / 22632


def test_the_windward_side_of_a_plate(job):
    assert plate_at_mach_3(job, 15) == pytest.approx(2.8216, rel=0.01)


def test_the_lee_side_of_a_plate(job):
    def turning(mach):
        return 6**0.5 * np.arctan(((mach**2 - 1) / 6)**0.5) - np.arctan((mach**2 - 1)**0.5)

    mach = root(lambda m: turning(m) - turning(3) - np.radians(15), 3, 6)
    assert plate_at_mach_3(job, -15) == pytest.approx((2.8 / (1 + 0.2 * mach**2))**3.5, rel=0.02)


def test_a_tank_of_water_presses_on_its_side(job):
    run = job(Mesh={"Cells": "4, 6", "Upper corner": "5, 10"}, Gas=WATER, Time=until(0.2),
              Sources={"Gravity": f"0; -{G}"}, Boundary_conditions={"tank": wall()},
              Initial_state=state(1000, f"{P} + 1000 * {G} * (10 - y)"))
    assert mean_pressure(run, "left") - P == pytest.approx(5000 * G, rel=1e-6)
    assert np.abs(run.table()["velocity_y"]).max() < 1e-6


def test_the_standard_atmosphere_stays_under_an_open_sky(job):
    temperature, power = "(288.15 - 0.0065 * min(y, 11000))", G / (287.05 * 0.0065)
    pressure = (f"{P} * ({temperature} / 288.15)^{power}"
                f" * exp(-{G} * max(y - 11000, 0) / (287.05 * 216.65))")
    run = job(Mesh={"Cells": "5, 7", "Upper corner": "20000, 20000"}, Time=until(3600),
              Sources={"Gravity": f"0; -{G}"},
              Initial_state=state(f"{pressure} / (287.05 * {temperature})", pressure),
              Boundary_conditions={"ground": wall("bottom"),
                                   "sky": {**OPEN, "Boundaries": "left, right, top"}})
    assert mach_numbers(run).max() < 1e-6


def test_a_warm_bubble_starts_to_rise(job):
    """A cylinder of gas carries as much air with it as it displaces."""
    exner = f"(1 - {G} * y / (1004.675 * 300))"
    warmth = "(1 + exp(-(x^2 + (y - 1500)^2) / 150^2) / 300)"
    run = job(Mesh={"Cells": "15, 30", "Upper corner": "1500, 3000"}, Time=until(40),
              Sources={"Gravity": f"0; -{G}"}, Output=probes(gauge="0, 1500"),
              Initial_state=state(f"1e5 * {exner}^2.5 / (287.05 * 300 * {warmth})",
                                  f"1e5 * {exner}^3.5"),
              Boundary_conditions={"box": wall("right", "top", "bottom"),
                                   "left": {"Type": "symmetry"}})
    assert gauge(run)["velocity_y"][-1] == pytest.approx(40 * G / 600, rel=0.05)


def test_a_heater_raises_the_pressure_of_a_sealed_drum(job):
    run = job(Mesh={"Cells": "8, 4", "Upper corner": "1, 0.3", "Symmetry": "axial"},
              Initial_state=state(RHO, P), Boundary_conditions={"drum": wall()}, Time=until(0.1),
              Sources={"Energy": "2e4 * (t < 0.08) * (abs(x - 0.3) < 0.02 && y < 0.1)"
                                 " / (pi * 4e-4)"})
    assert run.table()["pressure"].mean() - P == pytest.approx(0.4 * 1600 / (np.pi * 0.09),
                                                               rel=0.02)


def test_a_point_charge_follows_sedovs_law(job):
    run = job(Mesh=pipe(1, 200, Symmetry="spherical"), Time=until(5e-5),
              Initial_state=state(RHO,
                                  f"{P} + if(x < 0.002, 0.4 * 4.2e7 / (4 / 3 * pi * 0.002^3), 0)"),
              Boundary_conditions={"right": OPEN})
    flow = run.table()
    assert flow["x"][flow["density"] > 3 * RHO].max() == pytest.approx(
        1.033 * (4.2e7 * 5e-5**2 / RHO)**0.2, rel=0.02)


def test_open_air_is_at_its_pressure_again_after_a_blast(finish):
    run = finish("open_air_blast")
    assert gauge(run)["pressure"].max() > 1.1 * P
    assert gauge(run)["pressure"][-1] == pytest.approx(P, rel=1e-3)
    assert run.summary["warnings"] == []


def test_a_laser_spark_of_ten_nanoseconds(job):
    focus = "exp(-(x^2 + y^2) / 2e-4^2) / (pi^1.5 * 2e-4^3)"
    run = job(Mesh={"Cells": "20, 10", "Lower corner": "-0.01, 0", "Upper corner": "0.01, 0.01",
                    "Symmetry": "axial"}, Initial_state=state(RHO, P), Time=until(3e-6),
              Sources={"Energy": f"0.05 * {focus} * exp(-((t - 1e-6) / 5e-9)^2)"
                                 " / (5e-9 * sqrt(pi))"},
              Boundary_conditions={"all": OPEN})
    assert gain(run, "energy") == pytest.approx(0.05, rel=0.01)


def test_a_venturi_meters_helium(job, tmp_path):
    run = job(sized(tmp_path, "nozzle", 0.03), Mesh={"Symmetry": "axial"}, Gas={"Gamma": 5 / 3},
              Initial_state=state(0.83, 5e5), Time=STEADY,
              Boundary_conditions={"inlet": {"Type": "reservoir", **state(0.83, 5e5)},
                                   "outlet": {"Type": "outflow", "Pressure": 4.97e5},
                                   "tube": wall("wall")})
    assert outflow(run, "outlet") == pytest.approx(
        np.pi * 0.01 * mass_flux(5 / 3, 0.994) * np.sqrt(0.83 * 5e5), rel=0.01)


def test_an_inflator_fills_a_vessel(job):
    """It gives 50 g in 3 ms, at 1 MJ for each kilogram."""
    rate = "0.05 * (x < 0.01) / (4 / 3 * pi * 1e-6) * max(0, 1 - abs(t - 0.003) / 0.0015) / 0.0015"
    run = job(Mesh=pipe(0.25, 20, Symmetry="spherical"), Initial_state=state(RHO, P),
              Sources={"Mass": rate, "Energy": f"1e6 * {rate}"}, Time=until(0.01),
              Boundary_conditions={"vessel": wall()})
    assert gain(run, "mass") == pytest.approx(0.05, rel=0.005)
    assert gain(run, "energy") == pytest.approx(5e4, rel=0.005)


def test_a_jolt_leaves_the_gas_with_its_speed(job):
    run = job(Mesh=pipe(10, 10, Periodic="x"), Initial_state=state(RHO, P), Time=until(0.1),
              Sources={"Gravity": "(t > 0.05 && t < 0.0501) * 5e4 * sin(pi * (t - 0.05) / 1e-4)"})
    assert run.table()["velocity_x"] == pytest.approx(10 / np.pi, rel=0.001)
    assert run.table()["pressure"] == pytest.approx(P, rel=1e-6)


def test_a_choked_orifice_feeds_a_radial_jet(job):
    run = job(Mesh={"Lower corner": 0.01, "Upper corner": 0.1, "Cells": 60,
                    "Symmetry": "spherical"},
              Initial_state=state(1e-5, 1), Time=STEADY,
              Boundary_conditions={"left": {"Type": "reservoir", **state(10 * RHO, 10 * P)},
                                   "right": {"Type": "outflow", "Pressure": 1}})
    assert mach_numbers(run).max() == pytest.approx(
        root(lambda m: ((1 + 0.2 * m**2) / 1.2)**3 / m - 100, 1, 20), rel=0.02)
