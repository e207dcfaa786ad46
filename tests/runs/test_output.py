"""The output folder, read as ParaView and a user's scripts would read it."""

import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

from harness import ENVIRONMENT, Run, command

GAMMA = 1.4
# The VTU files hold doubles, so only the solver's own rounding is left.
ROUNDING = 1e-10

# With a uniform velocity, every conserved variable is a polynomial of the element's degree.
POLYNOMIAL_CASE = """
subsection Mesh
  set Lower corner = {lower}
  set Upper corner = {upper}
  set Cells        = {cells}
end
subsection Initial state
  set Density  = 2 + (0.3 + 0.5 * x - 0.2 * {y})^{degree}
  set Velocity = {velocity}
  set Pressure = 3 - (0.1 + 0.2 * x + 0.4 * {y})^{degree}
end
subsection Boundary conditions
  subsection all
    set Type = inflow
  end
end
subsection Scheme
  set Degree = {degree}
end
subsection Time
  set Final time = 0.1
end
subsection Output
  set Interval = 0.03
  set CSV      = true
end
"""
BOXES = {1: dict(lower="-1", upper="1", cells="8", y="0", velocity="0.5"),
         2: dict(lower="-1, 0", upper="1, 1", cells="4, 3", y="y", velocity="0.5; -0.25")}


def series(run):
    """The times and the grids that solution.pvd lists."""
    times, grids = [], []
    for entry in ElementTree.parse(run.folder / "solution.pvd").iter("DataSet"):
        path = run.folder / entry.attrib["file"]
        reader = {".vtu": vtkXMLUnstructuredGridReader,
                  ".pvtu": vtkXMLPUnstructuredGridReader}[path.suffix]()
        complaints = []
        for event in ("ErrorEvent", "WarningEvent"):
            reader.AddObserver(event, lambda _, name: complaints.append(name))
        reader.SetFileName(str(path))
        reader.Update()
        assert not complaints
        times.append(float(entry.attrib["timestep"]))
        grids.append(reader.GetOutput())
    return times, grids


def arrays(data):
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
            for i in range(data.GetNumberOfArrays())}


def positions(grid):
    return vtk_to_numpy(grid.GetPoints().GetData())


def interpolate(grid, cell_number, reference_point):
    """The position and the point data there, by VTK's own shape functions."""
    cell = grid.GetCell(cell_number)
    points = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
    position, weights = [0.0] * 3, [0.0] * len(points)
    cell.EvaluateLocation(reference(0), reference_point, position, weights)
    return np.array(position), {name: np.dot(weights, values[points])
                                for name, values in arrays(grid.GetPointData()).items()}


@pytest.fixture(scope="module", ids=lambda p: "{}d-degree{}-ranks{}".format(*p),
                params=[(dim, degree, ranks)
                        for dim in (1, 2) for degree in (1, 2, 3) for ranks in (1, 2)])
def polynomial(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("polynomial")
    dim, degree, ranks = request.param
    (folder / "case.prm").write_text(POLYNOMIAL_CASE.format(degree=degree, **BOXES[dim]))
    run = Run(folder / "case.prm", folder / "out", ranks=ranks)
    assert run.status == 0, run.stderr
    run.dim, run.degree, run.ranks = request.param
    run.cells = 8 if dim == 1 else 24
    run.points = 8 * degree + 1 if dim == 1 else (4 * degree + 1) * (3 * degree + 1)
    run.times, run.grids = series(run)
    return run


def test_output_times_are_exact(polynomial):
    assert polynomial.times == [0, 0.03, 2 * 0.03, 3 * 0.03, 0.1]
    assert set(polynomial.times) <= set(polynomial.table("history.csv")["time"])
    assert polynomial.summary["time"] == 0.1


def test_every_snapshot_has_every_field(polynomial):
    for grid in polynomial.grids:
        n = grid.GetNumberOfPoints()
        points, cells = arrays(grid.GetPointData()), arrays(grid.GetCellData())
        assert {name: values.shape for name, values in points.items()} == {
            "density": (n,), "velocity": (n, 3), "pressure": (n,), "mach": (n,), "schlieren": (n,)}
        assert {name: values.shape for name, values in cells.items()} == {
            "mood_level": (polynomial.cells,), "mood_reason": (polynomial.cells,)}
        assert len(np.unique(positions(grid).round(12), axis=0)) == polynomial.points

        sound = np.sqrt(GAMMA * points["pressure"] / points["density"])
        assert points["mach"] == pytest.approx(np.linalg.norm(points["velocity"], axis=1) / sound)
        assert points["schlieren"].min() == pytest.approx(np.exp(-10))
        assert points["schlieren"].max() <= 1


def test_vtk_interpolates_at_the_full_degree(polynomial):
    grid, degree = polynomial.grids[0], polynomial.degree
    velocity = [0.5, -0.25 if polynomial.dim == 2 else 0, 0]
    for cell in range(polynomial.cells):
        for r, s in ((0.13, 0.21), (0.71, 0.08), (0.27, 0.6)):
            s *= polynomial.dim - 1
            (x, y, _), values = interpolate(grid, cell, [r, s, 0])
            assert values["density"] == pytest.approx(2 + (0.3 + 0.5 * x - 0.2 * y)**degree,
                                                      abs=ROUNDING)
            assert values["pressure"] == pytest.approx(3 - (0.1 + 0.2 * x + 0.4 * y)**degree,
                                                       abs=ROUNDING)
            assert values["velocity"] == pytest.approx(velocity, abs=ROUNDING)

            # Points in a wrong order would bend the cell.
            corners = positions(grid)[[grid.GetCell(cell).GetPointId(i)
                                       for i in range(polynomial.dim + 1)]]
            straight = np.dot([1 - r - s, r, s][:len(corners)], corners)
            assert [x, y, 0] == pytest.approx(straight, abs=ROUNDING)


def test_solution_csv_is_the_last_snapshot(polynomial):
    header, *lines = (polynomial.folder / "solution.csv").read_text().splitlines()
    assert header == {1: "x,density,velocity_x,pressure",
                      2: "x,y,density,velocity_x,velocity_y,pressure"}[polynomial.dim]
    assert all(word == f"{float(word):.17g}" for line in lines for word in line.split(","))
    rows = [[float(word) for word in line.split(",")] for line in lines]
    assert len(rows) == polynomial.points
    assert rows == sorted(rows)

    dim, grid = polynomial.dim, polynomial.grids[-1]
    data = arrays(grid.GetPointData())
    shown = np.column_stack([positions(grid)[:, :dim], data["density"], data["velocity"][:, :dim],
                             data["pressure"]])
    distances = np.abs(np.array(rows)[:, None] - shown[None]).max(axis=2)
    assert distances.min(axis=0).max() < ROUNDING
    assert distances.min(axis=1).max() < ROUNDING


def test_summary_agrees_with_history(polynomial):
    summary, history = polynomial.summary, polynomial.table("history.csv")
    momenta = [f"momentum_{axis}" for axis in "xy"[:polynomial.dim]]
    shares = ["share_galerkin", "share_psi", "share_rusanov"]
    assert list(history.dtype.names) == ["step", "time", "dt", "mass", *momenta, "energy",
                                         "min_density", "min_pressure", *shares,
                                         "cascade_passes", "rejected_steps"]
    assert summary["status"] == "finished"
    for key in ("cells", "points", "degree", "ranks"):
        assert summary[key] == getattr(polynomial, key)
    assert summary["loop_seconds"] > 0
    assert "error" not in summary

    assert list(history["step"]) == list(range(summary["steps"] + 1))
    assert history["dt"][1:] == pytest.approx(np.diff(history["time"]))
    for key in ("cascade_passes", "rejected_steps"):
        assert summary[key] == history[key].sum()
    for key in ("min_density", "min_pressure"):
        assert summary[key] == history[key].min()
    for moment, row in (("initial", history[0]), ("final", history[-1])):
        assert summary["totals"][moment] == {"mass": row["mass"], "energy": row["energy"],
                                             "momentum": [row[name] for name in momenta]}
    assert sum(history[name] for name in shares) == pytest.approx(1)
    assert summary["level_share"] == pytest.approx(
        {name.removeprefix("share_"): history[name][1:].mean() for name in shares})


def test_initial_mass_is_the_integral(polynomial):
    nodes, weights = np.polynomial.legendre.leggauss(2)
    x, y = np.meshgrid(nodes, (polynomial.dim - 1) * (nodes + 1) / 2)
    mass = weights @ (2 + (0.3 + 0.5 * x - 0.2 * y)**polynomial.degree) @ weights / 2
    assert polynomial.summary["totals"]["initial"]["mass"] == pytest.approx(mass, abs=ROUNDING)


def test_levels_mark_the_shock(finish):
    run = finish("sod")
    times, (first, last) = series(run)
    assert times == [0, 0.16]
    assert set(arrays(first.GetCellData())["mood_level"]) == {2}

    cells = arrays(last.GetCellData())
    x = np.array([interpolate(last, cell, [0.5, 0, 0])[0][0] for cell in range(100)])
    shock = 0.5 + 1.75216 * 0.16
    demoted = cells["mood_level"] < 2
    assert demoted[abs(x - shock) < 0.02].any()
    assert not demoted[(x < 0.2) | (x > 0.9)].any()
    assert set(cells["mood_reason"][demoted]) <= {1, 2, 3, 4}
    assert set(cells["mood_reason"][~demoted]) == {0}


@pytest.mark.parametrize("scheme, level", [("psi", 1), ("rusanov", 0)])
def test_levels_keep_their_numbers_in_a_shorter_cascade(finish, scheme, level):
    run = finish("sod", f"Scheme/Cascade={scheme}")
    assert set(arrays(series(run)[1][-1].GetCellData())["mood_level"]) == {level}
    assert run.summary["level_share"][scheme] == 1


def test_errors_are_means_over_the_domain(finish):
    # The error of uniform gas is then x - 1, on an interval of length 2.
    run = finish("sod", "Definitions=left = 1", "Mesh/Upper corner=2",
                 "Exact solution/Type=formula", "Exact solution/Density=x")
    assert run.summary["error"] == {"density": {"l1": pytest.approx(1 / 2),
                                                "l2": pytest.approx(np.sqrt(1 / 3)),
                                                "linf": pytest.approx(1, abs=0.01)}}
    exact = run.table("exact.csv")
    assert exact["density"] == pytest.approx(exact["x"])
    assert np.isnan(exact["pressure"]).all()


def test_stages_leave_out_the_repeats(finish):
    summary = finish("sod", "Scheme/Time stepping=SSPRK(4,3)").summary
    assert summary["cascade_passes"] > 0
    assert summary["stages"] == 4 * summary["steps"]


def test_peak_memory_leaves_out_the_calling_process(finish):
    ballast = np.ones(80_000_000)
    assert 1e7 < finish("sod").summary["peak_memory_bytes"] < ballast.nbytes / 2


def test_a_serial_run_needs_no_temporary_folder_for_mpi(tmp_path):
    # Runs side by side would remove it under each other.
    (tmp_path / "file").touch()
    subprocess.run(command("sod", tmp_path / "out"), check=True, capture_output=True,
                   env={**ENVIRONMENT, "OMPI_MCA_orte_tmpdir_base": str(tmp_path / "file" / "no")})
    assert (tmp_path / "out" / "summary.json").exists()


def test_written_parameters_repeat_the_run(finish):
    first = finish("wedge", "Time/Final time=0.02", "Scheme/Degree=1", "Output/CSV=true")
    second = finish(first.folder / "parameters.prm")
    for name in ("solution.csv", "history.csv", "probes.csv", "lines.csv"):
        assert (second.folder / name).read_bytes() == (first.folder / name).read_bytes()


def test_periodic_cells_are_drawn_in_place(finish):
    grid = series(finish("vortex", "Mesh/Cells=8, 8", "Time/Final time=0"))[1][0]
    assert grid.GetBounds() == (-10, 10, -10, 10, 0, 0)
    for cell in range(grid.GetNumberOfCells()):
        left, right, bottom, top, _, _ = grid.GetCell(cell).GetBounds()
        assert (right - left, top - bottom) == pytest.approx((2.5, 2.5))
