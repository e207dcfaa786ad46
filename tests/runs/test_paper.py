"""Coarse versions of the cases in parameters/paper, under both presets."""

import numpy as np
import pytest

from harness import ROOT

CASES = ROOT / "parameters" / "paper"
NO_MOOD = "Scheme/Cascade=psi"
COARSE_REFERENCE = "Exact solution/Reference cells=2000"


@pytest.fixture(params=["paper", "tuned"])
def run(request, finish):
    return lambda case, *settings: finish(CASES / f"{case}.prm", f"Scheme/Preset={request.param}",
                                          "Output/CSV=true", *settings)


@pytest.fixture
def coarse(tmp_path):
    """The setting for a mesh of meshes/ with another value for its constant."""
    def setting(name, assignment):
        path = tmp_path / "coarse.geo"
        path.write_text(f'{assignment};\nInclude "{ROOT / "meshes" / name}.geo";\n')
        return f"Mesh/File={path}"
    return setting


def assert_conserved(run):
    totals = run.summary["totals"]
    for name in ("mass", "energy"):
        assert totals["final"][name] == pytest.approx(totals["initial"][name], rel=1e-11)


def nearest(table, x, y):
    return table[np.argmin(np.hypot(table["x"] - x, table["y"] - y))]


def test_every_case_has_a_test_here():
    assert {path.stem for path in CASES.glob("*.prm")} == {
        "isentropic", "sod", "shu_osher", "blast_waves", "sod_2d_structured",
        "sod_2d_unstructured", "shock_vortex", "step", "ramp"}


def test_isentropic_flow_converges_beside_the_vacuum(run):
    coarse_run, fine_run = (run("isentropic", f"Mesh/Cells={cells}") for cells in (20, 80))
    assert_conserved(fine_run)
    assert fine_run.error < coarse_run.error / 4


def test_sod_has_the_exact_star_state(run):
    table = run("sod", "Mesh/Cells=50").table()
    star = table[(table["x"] > 0.56) & (table["x"] < 0.72)]
    assert star["pressure"] == pytest.approx(0.303130, rel=0.03)
    assert star["velocity_x"] == pytest.approx(0.927453, rel=0.03)


def test_shu_osher_shock_runs_at_mach_3(run):
    table = run("shu_osher", "Mesh/Cells=100", "Exact solution/Type=none").table()
    shock = table["x"][table["pressure"] > 5].max()
    assert shock == pytest.approx(-4 + 3 * np.sqrt(1.4) * 1.8, abs=0.1)
    ahead = table[table["x"] > 3.5]
    assert ahead["density"] == pytest.approx(1 + 0.2 * np.sin(5 * ahead["x"]), abs=0.02)


def test_blast_waves_collide_between_tight_walls(run):
    blast = run("blast_waves", "Mesh/Cells=100", "Exact solution/Type=none")
    assert_conserved(blast)
    peak = np.sort(blast.table(), order="density")[-1]
    assert 0.65 < peak["x"] < 0.8 and 3.5 < peak["density"] < 6.6


@pytest.mark.parametrize("case, degree", [("sod", 1), ("sod", 2), ("sod", 3),
                                          ("blast_waves", 2), ("blast_waves", 3)])
def test_mood_beats_no_mood(finish, case, degree):
    settings = (f"Scheme/Degree={degree}", "Mesh/Cells=100", COARSE_REFERENCE)
    path = CASES / f"{case}.prm"
    assert finish(path, *settings).error < finish(path, *settings, NO_MOOD).error


def test_only_mood_survives_the_blast_waves_at_degree_1(finish, attempt):
    case = (CASES / "blast_waves.prm", "Scheme/Degree=1", COARSE_REFERENCE)
    mood = finish(*case)
    assert_conserved(mood)
    assert mood.error < finish(*case, "Scheme/Cascade=psi, rusanov", "Scheme/Epsilon 2=1").error
    assert attempt(*case, NO_MOOD).summary["status"] == "failed"


@pytest.mark.parametrize("case, mesh, assignments", [
    ("sod_2d_structured", "disc_structured", ("n = 6", "n = 12")),
    ("sod_2d_unstructured", "disc", ("size = 0.16", "size = 0.08"))])
def test_sod_in_a_disc_converges_to_the_radial_solution(run, coarse, case, mesh, assignments):
    coarse_run, fine_run = (run(case, coarse(mesh, assignment), COARSE_REFERENCE)
                            for assignment in assignments)
    assert_conserved(fine_run)
    assert fine_run.error < 0.75 * coarse_run.error


def test_vortex_passes_the_shock(run, coarse):
    table = run("shock_vortex", coarse("shock_vortex", "size = 0.028"), "Scheme/Degree=2").table()
    assert nearest(table, 0.35, 0.1)["pressure"] == pytest.approx(1, rel=0.01)
    assert nearest(table, 0.65, 0.1)["pressure"] == pytest.approx(1.245, rel=0.01)
    # The stream carries the core to the shock, and on at the speed behind it.
    core = 0.5 + 1.113299 * (0.25 - 0.25 / (1.1 * np.sqrt(1.4)))
    assert nearest(table, core, 0.5)["pressure"] < 1.245 - 0.1
    assert nearest(table, core + 0.06, 0.5)["velocity_y"] < -0.1
    assert nearest(table, core - 0.06, 0.5)["velocity_y"] > 0.1


def test_step_bears_the_pitot_pressure(run, coarse):
    table = run("step", coarse("step", "size = 0.08")).table()
    assert nearest(table, 0.05, 0.8)["density"] == pytest.approx(1.4, rel=0.01)
    assert nearest(table, 0.6, 0)["pressure"] == pytest.approx(12.061, rel=0.05)
    top = table[table["y"] > 1 - 1e-9]
    assert 0.5 < top["x"][top["pressure"] > 5].min() < 0.9


def test_mach_stem_outruns_the_shock_on_the_ramp(run, coarse):
    table = run("ramp", coarse("ramp", "size = 0.08")).table()
    shocked = table[table["pressure"] > 116.5 / 2]
    assert shocked["x"][shocked["y"] > 2].max() == pytest.approx(10 * 0.2, abs=0.08)
    assert 2.15 < shocked["x"].max() < 2.4
