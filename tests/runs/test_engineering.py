"""Forces, mass flows, wall pressures, probes and lines, against theory."""

import numpy as np
import pytest

from harness import Run

GAMMA = 1.4

# A density wave drifts through a box at a uniform velocity and pressure.
WAVE_CASE = """
set Definitions = rho = 1 + 0.2 * sin(2 * (x - t) + 3 * (y - 0.5 * t))
subsection Mesh
  set Cells = 10, 10
end
subsection Initial state
  set Density  = rho
  set Velocity = 1; 0.5
  set Pressure = 2
end
subsection Boundary conditions
  subsection all
    set Type = inflow
  end
end
subsection Scheme
  set Degree  = 3
  set Cascade = galerkin
end
subsection Time
  set Final time = 0.2
end
subsection Output
  set Interval = 0.1
  subsection Probes
    subsection inside
      set Point = 0.23, 0.71
    end
    subsection vertex
      set Point = 0.5, 0.5
    end
    subsection corner
      set Point = 1, 0
    end
  end
  subsection Lines
    subsection diagonal
      set Start  = 0, 0
      set End    = 1, 1
      set Points = 21
    end
    subsection leaving
      set Start  = 0.25, 0.33
      set End    = 1.75, 0.33
      set Points = 4
    end
  end
end
"""


def oblique_shock(mach, theta):
    """The weak shock's angle and pressure ratio, from the theta-beta-M relation."""
    def deflection(beta):
        return np.arctan(2 / np.tan(beta) * ((mach * np.sin(beta))**2 - 1)
                         / (mach**2 * (GAMMA + np.cos(2 * beta)) + 2))

    # The deflection grows from the Mach angle to beyond 60 degrees.
    low, high = np.arcsin(1 / mach), np.radians(60)
    for _ in range(60):
        beta = (low + high) / 2
        low, high = (beta, high) if deflection(beta) < theta else (low, beta)
    return beta, 1 + 2 * GAMMA / (GAMMA + 1) * ((mach * np.sin(beta))**2 - 1)


THETA = np.radians(10)
BETA, RATIO = oblique_shock(2, THETA)


def rows(run, file, name):
    """The rows of one boundary, probe or line."""
    table = run.table(file)
    found = table[table[table.dtype.names[1]] == name]
    assert len(found) > 0
    return found


def last(table):
    return table[table["time"] == table["time"][-1]]


def finished(case, folder, ranks):
    run = Run(case, folder / "out", ranks=ranks)
    assert run.status == 0, run.stderr
    assert run.summary["status"] == "finished"
    return run


@pytest.fixture(scope="module", params=[1, 2], ids="ranks{}".format)
def ranks(request):
    return request.param


@pytest.fixture(scope="module")
def wedge(ranks, tmp_path_factory):
    return finished("wedge", tmp_path_factory.mktemp("wedge"), ranks)


@pytest.fixture(scope="module")
def channel(ranks, tmp_path_factory):
    return finished("channel", tmp_path_factory.mktemp("channel"), ranks)


@pytest.fixture(scope="module")
def wave(ranks, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wave")
    (folder / "wave.prm").write_text(WAVE_CASE)
    return finished(folder / "wave.prm", folder, ranks)


def test_wedge_has_the_oblique_shocks_pressure(wedge):
    assert rows(wedge, "boundaries.csv", "wedge")["mean_pressure"][-1] == pytest.approx(RATIO, 0.01)

    probe = rows(wedge, "probes.csv", "behind")[-1]
    assert probe["pressure"] == pytest.approx(RATIO, 0.01)
    assert probe["velocity_y"] / probe["velocity_x"] == pytest.approx(np.tan(THETA), 0.01)

    wall = last(rows(wedge, "walls.csv", "wedge"))
    assert wall["y"] == pytest.approx(wall["x"] * np.tan(THETA))
    assert np.all(np.diff(wall["x"]) > 0)
    # The shock is a few cells wide where it leaves the tip.
    assert wall["pressure"][wall["x"] > 0.2] == pytest.approx(RATIO, 0.01)


def test_wedge_has_the_oblique_shocks_angle(wedge):
    line = last(rows(wedge, "lines.csv", "across"))
    shock = line["x"][np.argmax(line["pressure"] > (1 + RATIO) / 2)]
    assert shock == pytest.approx(0.4 / np.tan(BETA), abs=0.0125)
    assert line["pressure"][line["x"] < shock - 0.15] == pytest.approx(1, 0.01)
    assert line["pressure"][line["x"] > shock + 0.15] == pytest.approx(RATIO, 0.01)


def test_no_dip_builds_up_ahead_of_the_standing_shock(wedge):
    assert wedge.table("history.csv")["min_pressure"][-1] > 0.98


def test_wedge_is_pushed_back_and_down(wedge):
    load = rows(wedge, "boundaries.csv", "wedge")[-1]
    assert load["length"] == pytest.approx(1 / np.cos(THETA))
    assert load["mass_flow"] == 0
    assert load["force_x"] == pytest.approx(RATIO * np.tan(THETA), 0.01)
    assert load["force_y"] == pytest.approx(-RATIO, 0.01)


def test_channel_settles_with_mass_in_equal_to_mass_out(channel):
    inlet, outlet = (rows(channel, "boundaries.csv", name) for name in ("inlet", "outlet"))
    late = inlet["time"] > 25
    assert abs(inlet["mass_flow"] + outlet["mass_flow"]).max() > 0.01 * outlet["mass_flow"][-1]
    assert outlet["mass_flow"][late] == pytest.approx(-inlet["mass_flow"][late], 1e-3)
    assert outlet["mean_pressure"][late] == pytest.approx(0.98, 1e-3)

    # Without losses the inlet has the back pressure too. It keeps the entropy and the Riemann
    # invariant u + 2c / (gamma - 1) of the outside state.
    density = 1.4 * 0.98**(1 / GAMMA)
    velocity = 0.5 + 2 / (GAMMA - 1) * (1 - np.sqrt(GAMMA * 0.98 / density))
    assert outlet["mass_flow"][late] == pytest.approx(0.4 * density * velocity, 1e-3)


def test_bump_has_no_drag(channel):
    floor = rows(channel, "boundaries.csv", "floor")
    dynamic_pressure, height = 1.4 * 0.5**2 / 2, 0.04
    assert abs(floor["force_x"][floor["time"] > 20].mean()) < 0.01 * dynamic_pressure * height


def test_mass_flows_account_for_the_change_of_mass(channel):
    history = channel.table("history.csv")
    leaving = channel.table("boundaries.csv")["mass_flow"].reshape(len(history), -1).sum(axis=1)
    lost = np.cumsum(history["dt"][1:] * (leaving[1:] + leaving[:-1]) / 2)
    assert lost == pytest.approx(history["mass"][0] - history["mass"][1:], abs=0.01 * lost[-1])


def assert_is_the_wave(table):
    phase = 2 * (table["x"] - table["time"]) + 3 * (table["y"] - 0.5 * table["time"])
    assert table["density"] == pytest.approx(1 + 0.2 * np.sin(phase), abs=1e-4)
    for column, value in (("velocity_x", 1), ("velocity_y", 0.5), ("pressure", 2)):
        assert table[column] == pytest.approx(value, abs=1e-4)


def test_probes_follow_the_exact_solution(wave):
    for name, point in (("inside", (0.23, 0.71)), ("vertex", (0.5, 0.5)), ("corner", (1, 0))):
        probe = rows(wave, "probes.csv", name)
        assert list(probe["time"]) == list(wave.table("history.csv")["time"])
        assert set(zip(probe["x"], probe["y"])) == {point}
        assert_is_the_wave(probe)


def test_lines_follow_the_exact_solution(wave):
    diagonal = rows(wave, "lines.csv", "diagonal")
    assert list(diagonal["time"]) == list(np.repeat([0, 0.1, 0.2], 21))
    assert diagonal["x"] == pytest.approx(np.tile(np.linspace(0, 1, 21), 3))
    assert_is_the_wave(diagonal)

    leaving = rows(wave, "lines.csv", "leaving")
    assert list(np.isnan(leaving["density"])) == 3 * [False, False, True, True]
    assert_is_the_wave(leaving[leaving["x"] < 1])


def test_the_cascade_leaves_an_entering_wave_alone(finish, tmp_path):
    (tmp_path / "wave.prm").write_text(WAVE_CASE)
    run = finish(tmp_path / "wave.prm", "Scheme/Cascade=galerkin, psi, rusanov")
    assert_is_the_wave(rows(run, "lines.csv", "diagonal"))


def test_open_boundaries_have_the_exact_loads(wave):
    for name, x, normal in (("left", 0, -1), ("right", 1, 1)):
        side = rows(wave, "boundaries.csv", name)
        phase = 2 * x - 3.5 * side["time"]
        mass = 1 + 0.2 * (np.cos(phase) - np.cos(phase + 3)) / 3
        assert side["mass_flow"] == pytest.approx(normal * mass, abs=1e-4)
        assert side["force_x"] == pytest.approx(2 * normal, abs=1e-4)
        assert side["force_y"] == pytest.approx(0)
    assert not (wave.folder / "walls.csv").exists()


def test_a_closed_body_feels_its_buoyancy(finish, ranks):
    run = finish("cylinder_mach_3", "Initial state/Velocity=0; 0", "Time/Final time=0",
                 "Initial state/Pressure=10 + x - 2 * y", ranks=ranks)
    load = rows(run, "boundaries.csv", "cylinder")[-1]
    assert load["length"] == pytest.approx(np.pi)
    assert load["mean_pressure"] == pytest.approx(10)
    assert (load["force_x"], load["force_y"]) == pytest.approx((-np.pi / 4, np.pi / 2))


def test_a_wall_in_1d_feels_the_reflected_shock(finish, ranks):
    run = finish("sod", "Definitions=left = 1", "Initial state/Velocity=1", "Time/Final time=0.3",
                 "Boundary conditions/all/Type=wall", "Exact solution/Type=none", ranks=ranks)
    # A piston of unit speed drives a shock into gas of unit density and pressure.
    shock_speed = (GAMMA + 1) / 4 + np.sqrt(((GAMMA + 1) / 4)**2 + GAMMA)
    assert rows(run, "boundaries.csv", "right")["force_x"][-1] == pytest.approx(1 + shock_speed,
                                                                                0.01)


def test_samples_outside_the_mesh_are_refused(refuse):
    refuse("wedge", "Output/Probes/behind/Point=0.8, 0.05", words=["outside the mesh"])
    refuse("wedge", "Output/Lines/across/Start=2, 2", "Output/Lines/across/End=3, 2",
           words=["outside the mesh"])
