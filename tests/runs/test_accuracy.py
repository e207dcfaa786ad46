"""Orders and errors on smooth flows, with the default scheme and the detectors on."""

import math

import numpy as np
import pytest

from harness import mesh_file

NO_BOX = ("Mesh/Cells=", "Mesh/Lower corner=", "Mesh/Upper corner=")
# The designed orders k + 1, less the scatter that unstructured meshes give an order from two runs.
ORDERS = {1: 1.9, 2: 2.8, 3: 3.8}


@pytest.mark.parametrize("degree", ORDERS)
def test_order_on_unstructured_meshes(finish, tmp_path, degree):
    coarse, fine = (
        finish("vortex", f"Scheme/Degree={degree}", *NO_BOX,
               mesh_file("periodic_square", tmp_path / f"{size}.msh", size))
        for size in (0.275, 0.1375))
    measured = 2 * (math.log(coarse.error / fine.error)
                    / math.log(fine.summary["cells"] / coarse.summary["cells"]))
    print(f"B{degree}: errors {coarse.error:.2e}, {fine.error:.2e}; order {measured:.2f}")
    assert measured >= ORDERS[degree]


def test_resolved_vortex_demotes_nothing(finish):
    run = finish("vortex", "Mesh/Cells=80,80")
    assert run.error <= 2.5e-6
    assert run.summary["level_share"]["galerkin"] == 1


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_falling_pressure_peak_is_not_demoted(finish, degree):
    # At t = 0.085 the energy has no curvature at the peak. A demotion there costs 1e-3.
    flow = finish("paper/isentropic", "Scheme/Preset=tuned", f"Scheme/Degree={degree}",
                  "Mesh/Cells=320")
    table, exact = flow.table(), flow.table("exact.csv")
    peak = table[np.abs(table["x"] - 0.5) < 0.2]
    assert peak["density"] == pytest.approx(np.interp(peak["x"], exact["x"], exact["density"]),
                                            abs=1e-4)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_steep_smooth_compression_is_no_shock(finish, degree):
    def error(*settings):
        return finish("paper/isentropic", "Scheme/Preset=tuned", f"Scheme/Degree={degree}",
                      *settings).error

    for flow in (["Mesh/Cells=160"], ["Mesh/Cells=30", "Definitions=amplitude = 0.5"]):
        assert error(*flow) < 1.2 * error(*flow, "Scheme/Shock ratio=0")


def test_detectors_spare_a_coarse_vortex(finish):
    run = finish("vortex")
    assert run.summary["level_share"]["galerkin"] == 1
    assert run.error <= 1.5 * finish("vortex", "Scheme/Cascade=galerkin").error


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_no_mode_grows_in_fifty_crossings(finish, tmp_path, degree):
    # Without detectors, which would hide a growing mode.
    wave = "1 + 0.1 * sin(pi * (x + y - 3 * t) / 10)"
    run = finish("vortex", f"Scheme/Degree={degree}", "Scheme/Cascade=galerkin", *NO_BOX,
                 mesh_file("periodic_square", tmp_path / "mesh.msh", 0.7 if degree == 1 else 1.5),
                 f"Initial state/Density={wave}", "Initial state/Velocity=2; 1",
                 "Initial state/Pressure=1", f"Exact solution/Density={wave}",
                 "Exact solution/Velocity=2; 1", "Exact solution/Pressure=1",
                 "Time/Final time=500", "Output/CSV=true")
    errors = run.summary["error"]
    assert errors["density"]["l1"] < {1: 0.03, 2: 0.01, 3: 0.001}[degree]
    # Rounding seeds the sound waves, so any growth of theirs would show.
    assert errors["pressure"]["linf"] < 1e-11
    assert np.abs(run.table()["density"] - 1).max() < 0.102


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_stable_on_obtuse_and_graded_cells(finish, tmp_path, degree):
    (tmp_path / "slivers.geo").write_text("""
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {4, 1, 0}; Point(4) = {3, 1, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
        Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
        Transfinite Curve{1, 3} = 5 Using Progression 2.5; Transfinite Curve{2, 4} = 5;
        Transfinite Surface{1} Alternate;""")
    run = finish("vortex", f"Scheme/Degree={degree}", "Scheme/Cascade=galerkin", *NO_BOX,
                 f"Mesh/File={tmp_path / 'slivers.geo'}", "Mesh/Periodic=",
                 "Boundary conditions/all/Type=wall", "Initial state/Density=1",
                 "Initial state/Velocity=0; 0", "Initial state/Pressure=1 + 1e-4 * sin(9 * x)",
                 "Time/Final time=5", "Exact solution/Type=none")
    assert run.summary["min_pressure"] > 1 - 1e-3


@pytest.mark.mpi
@pytest.mark.parametrize("preset", ["paper", "tuned"])
@pytest.mark.parametrize("cells, velocity, periodic", [("31", "0.5", "x"),
                                                       ("9, 8", "0.5; -0.3", "x, y")])
def test_ranks_agree(finish, tmp_path, preset, cells, velocity, periodic):
    case = tmp_path / "case.prm"
    case.write_text("subsection Time\nset Final time = 0.1\nend\n")
    wave = f"1 + 0.1 * sin(2 * pi * ({periodic.replace(',', ' +')}))"
    tables = [finish(case, f"Mesh/Cells={cells}", f"Mesh/Periodic={periodic}", "Scheme/Degree=3",
                     f"Scheme/Preset={preset}", f"Initial state/Density={wave}",
                     f"Initial state/Velocity={velocity}", f"Initial state/Pressure=({wave})^1.4",
                     "Output/CSV=true", ranks=ranks).table() for ranks in (1, 2, 3)]
    for other in tables[1:]:
        for column in other.dtype.names:
            assert np.abs(other[column] - tables[0][column]).max() <= 1e-11


@pytest.mark.mpi
@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_ranks_agree_on_a_shock(finish, preset):
    one, three = (finish("double_mach", "Mesh/Refinements=0", f"Scheme/Preset={preset}",
                         "Time/Final time=0.005", "Output/CSV=true", ranks=ranks)
                  for ranks in (1, 3))
    assert one.summary["level_share"]["galerkin"] < 1
    assert np.abs(one.table()["density"] - three.table()["density"]).max() < 1e-8


def test_more_ranks_than_cells(finish):
    one, three = (finish("sod", "Mesh/Cells=2", ranks=ranks) for ranks in (1, 3))
    assert three.error == pytest.approx(one.error, rel=1e-10)


def test_convergence_table(attempt):
    run = attempt("vortex", "Mesh/Cells=30,30", "Scheme/Degree=2", "Time/Final time=0.3",
                  flags=["--convergence", "2"])
    assert run.status == 0 and "order" in run.stdout
    table = run.table("convergence.csv")
    assert list(table["cells"]) == [1800, 7200]
    assert table["order_l1"][1] == pytest.approx(math.log2(table["l1"][0] / table["l1"][1]))
    assert table["order_l1"][1] > 2.5
