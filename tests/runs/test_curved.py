"""Curved walls, against exact solutions and true shapes."""

import re

import numpy as np
import pytest

from harness import LONG, ROOT, Run, mesh_file
from test_accuracy import ORDERS
from test_mesh_files import gmsh, write_case

DISC = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.4;\n'


def still_gas(finish, mesh, *settings, **options):
    """Its mass is the area, and its pressure 3 + x."""
    return finish(write_case(mesh, {"all": "wall"}), "Time/Final time=0", "Initial state/Density=1",
                  "Initial state/Velocity=0; 0", "Initial state/Pressure=3 + x", *settings,
                  **options)


def area(run):
    return run.summary["totals"]["final"]["mass"]


def saved(folder, text):
    (folder / "mesh.geo").write_text(text)
    return folder / "mesh.geo"


def annulus(folder, size):
    text = (ROOT / "meshes" / "quarter_annulus.geo").read_text()
    (folder / f"{size}.geo").write_text(f"size = {size};\n" + text)
    return f"Mesh/File={folder}/{size}.geo"


@pytest.mark.parametrize("degree", ORDERS)
def test_order_between_round_walls(finish, tmp_path, degree):
    def error(size, *settings):
        return finish("supersonic_vortex", f"Scheme/Degree={degree}", annulus(tmp_path, size),
                      *settings).error

    walls = [error(size) for size in (0.05, 0.025)]
    exact_data = [error(size, "Mesh/Curved=false", "Boundary conditions/walls/Type=inflow",
                        "Boundary conditions/outlet/Type=inflow")
                  for size in (0.05, 0.025)[:2 if LONG else 1]]
    print(degree, walls, np.log2(walls[0] / walls[1]), exact_data)
    assert np.log2(walls[0] / walls[1]) > ORDERS[degree]
    assert all(ours < 4 * best for ours, best in zip(walls, exact_data))


def test_fitted_walls(finish, tmp_path):
    mesh = mesh_file("quarter_annulus", tmp_path / "mesh.msh", 0.05)
    polygon, fitted = (finish("supersonic_vortex", mesh, f"Mesh/Curved={curved}").error
                       for curved in ("auto", "true"))
    assert fitted < polygon / 2000


def test_refinement_follows_the_walls(finish, tmp_path):
    coarse, fine = (finish("supersonic_vortex", annulus(tmp_path, 0.2),
                           f"Mesh/Refinements={times}").error for times in (1, 2))
    assert np.log2(coarse / fine) > ORDERS[3]


def test_the_paper_preset_follows_the_walls(finish, tmp_path):
    polygon, curved = (finish("supersonic_vortex", annulus(tmp_path, 0.1), "Scheme/Preset=paper",
                              "Scheme/Degree=2", f"Mesh/Curved={curved}").error
                       for curved in ("false", "auto"))
    assert curved < polygon / 20


@pytest.mark.parametrize("ranks", [2])
def test_ranks_agree(finish, tmp_path, ranks):
    one, more = (finish("supersonic_vortex", annulus(tmp_path, 0.2), "Mesh/Refinements=1",
                        "Time/Final time=0.1", "Output/CSV=true", ranks=n) for n in (1, ranks))
    assert len(more.table()) == more.summary["points"]
    np.testing.assert_allclose(one.table().tolist(), more.table().tolist(), atol=1e-11)


def test_a_subsonic_cylinder_has_no_drag_and_no_wake(finish):
    runs = [finish("cylinder_subsonic", f"Scheme/Degree={degree}", "Output/Probes/a/Point=-0.7, 0",
                   "Output/Probes/b/Point=0.7, 0", *([] if LONG else ["Time/Final time=100"]))
            for degree in ORDERS]
    drags = [abs(run.summary["coefficients"]["drag"]) for run in runs]
    assert runs[-1].summary["cells"] < 1000
    assert abs(runs[-1].summary["coefficients"]["lift"]) < 1e-3
    assert drags[0] > drags[1] > drags[2] and drags[2] < 1e-3
    ahead, behind = runs[-1].table("probes.csv")["velocity_x"][-2:]
    assert behind == pytest.approx(ahead, rel=0.03)


def test_a_cylinders_wake_is_only_truncation_error(finish):
    def asymmetry(refinements):
        run = finish("cylinder_subsonic", "Time/Mode=steady", "Scheme/Degree=3",
                     "Time/Tolerance=1e-6", "Time/Maximum iterations=60",
                     f"Mesh/Refinements={refinements}", "Output/Probes/a/Point=-0.7, 0",
                     "Output/Probes/b/Point=0.7, 0")
        ahead, behind = run.table("probes.csv")["velocity_x"][-2:]
        return abs(behind / ahead - 1)

    # The true flow is symmetric, and a value at a point converges at the order of the degree.
    coarse, fine = asymmetry(0), asymmetry(1)
    print(coarse, fine)
    assert fine < min(coarse / 2**3, 0.01)


@pytest.mark.parametrize("degree", ORDERS)
@pytest.mark.parametrize("preset", ["tuned", "paper"])
def test_a_blast_in_a_round_vessel_conserves(finish, tmp_path, preset, degree):
    run = finish(write_case(saved(tmp_path, DISC), {"all": "wall"}), "Mesh/Refinements=1",
                 "Initial state/Pressure=if((x - 0.3)^2 + y^2 < 0.1, 100, 0.1)",
                 f"Scheme/Preset={preset}", f"Scheme/Degree={degree}", "Time/Final time=0.3")
    initial, final = run.summary["totals"].values()
    assert run.summary["level_share"]["galerkin"] < 0.99
    assert np.ptp(run.table("boundaries.csv")["mean_pressure"]) > 1
    for quantity in ("mass", "energy"):
        assert final[quantity] == pytest.approx(initial[quantity], rel=1e-12)


@pytest.mark.parametrize("options, settings, error", [
    (None, [], 1e-9), (None, ["Mesh/Refinements=2"], 1e-9), (None, ["Mesh/Curved=true"], 1e-9),
    ("-order 2", [], 1e-4), ("-order 2 -format msh22 -bin", [], 1e-4), ("-order 5", [], 1e-7),
    ("-order 3 -setnumber Mesh.RecombineAll 1", ["Mesh/Refinements=1"], 1e-4),
    ("", ["Mesh/Curved=true"], 1e-4)])
def test_each_source_gives_the_disc(finish, tmp_path, options, settings, error):
    mesh = saved(tmp_path, DISC) if options is None else gmsh(tmp_path, DISC, *options.split())
    run = still_gas(finish, mesh, *settings)
    assert "Warning" not in run.stdout
    assert area(run) == pytest.approx(np.pi, rel=error)
    wall = run.table("walls.csv")
    assert np.hypot(wall["x"], wall["y"]) == pytest.approx(1, abs=10 * error)


@pytest.mark.parametrize("options, setting", [(None, "Curved=false"), ("-order 2", "Curved=false"),
                                              ("", "Curved=auto"), ("", "Corner angle=10")])
def test_straight_cells(finish, tmp_path, options, setting):
    mesh = saved(tmp_path, DISC) if options is None else gmsh(tmp_path, DISC, *options.split())
    run = still_gas(finish, mesh, "Mesh/Curved=true", f"Mesh/{setting}")
    sides = len(run.table("walls.csv")) // 2
    assert area(run) == pytest.approx(sides / 2 * np.sin(2 * np.pi / sides))


def test_a_fit_keeps_corners_kinks_and_straight_stretches(finish, tmp_path):
    wedge = gmsh(tmp_path, (ROOT / "meshes" / "wedge.geo").read_text())
    printed = still_gas(finish, wedge, "Mesh/Curved=true").stdout
    assert "curved" not in printed.replace(str(tmp_path), "")

    # Arcs join the straight sides smoothly at one end, and meet them in a corner at the other.
    text = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.2;
              Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {-1.5, -1, 0, 1.5, 2};
              BooleanUnion(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };\n"""
    run = still_gas(finish, gmsh(tmp_path, text), "Mesh/Curved=true")
    assert area(run) == pytest.approx(3 + np.pi / 2, rel=1e-5)


def test_a_script_that_partitions_keeps_its_curves(finish, tmp_path):
    run = still_gas(finish, saved(tmp_path, DISC + "Mesh 2; PartitionMesh 2;\n"))
    assert area(run) == pytest.approx(np.pi, rel=1e-9)


THIN_ELLIPSE = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.4;
Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1, 0.05};
Rotate {{0, 0, 1}, {0, 0, 0}, 0.5} { Surface{2}; }
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
"""


def test_a_thin_tip_with_short_edges_is_followed(finish, tmp_path):
    run = still_gas(finish, saved(tmp_path, THIN_ELLIPSE + "Mesh.MeshSizeFromCurvature = 12;\n"))
    assert "Warning" not in run.stdout
    assert 16 - area(run) == pytest.approx(0.05 * np.pi, rel=1e-3)


def test_a_thin_tip_within_one_edge_is_named(finish, tmp_path):
    run = still_gas(finish, saved(tmp_path, THIN_ELLIPSE), "Scheme/Degree=1")
    # The ellipse has a node at one tip only. The edge round the other turns back on itself.
    place = re.search(r" 1 cell\(s\) would fold.* at \((.+?), (.+?)\)", run.stdout)
    assert place, run.stdout
    turn = np.exp(-0.5j)
    assert abs(complex(*map(float, place.groups())) * turn + 1) < 0.4

    # Only the cap beyond that edge is lost. Stretched, the ellipse is the unit circle.
    wall = run.table("walls.csv")
    nodes = ((wall["x"] + 1j * wall["y"]) * turn)[np.hypot(wall["x"], wall["y"]) < 1.5]
    cap = 2 * np.pi - np.ptp(np.arctan2(nodes.imag / 0.05, nodes.real))
    assert 16 - area(run) == pytest.approx(0.05 * (np.pi - (cap - np.sin(cap)) / 2), rel=1e-3)


def test_a_spline_is_followed(finish):
    wall = finish("channel", "Time/Final time=0").table("walls.csv")
    bump = wall[(wall["boundary"] == "floor") & (abs(wall["x"]) < 0.45)]
    # The middles of the chords are up to 1e-4 off.
    assert bump["y"] == pytest.approx(0.04 * np.cos(np.pi * bump["x"])**2, abs=1e-5)


THIN_RING = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {5, 4}; Circle(4) = {2, 1, 5};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Transfinite Curve{2, 4} = 7; Transfinite Curve{1, 3} = 10 Using Progression 2;
Transfinite Surface{1};
"""


@pytest.mark.parametrize("refinements", [0, 1])
def test_thin_cells_on_a_round_wall_are_mended(finish, tmp_path, refinements):
    run = still_gas(finish, saved(tmp_path, THIN_RING), f"Mesh/Refinements={refinements}",
                    "Initial state/Pressure=1", "Time/Final time=0.01")
    assert "Warning" not in run.stdout
    assert area(run) == pytest.approx(0.75 * np.pi, rel=1e-9)
    assert run.table()["pressure"] == pytest.approx(1, abs=1e-12)


def test_a_cell_that_cannot_be_mended_stays_straight(finish, tmp_path):
    text = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0.5, 0.1, 0};
              Point(4) = {0.5, -0.5, 0}; Circle(1) = {1, 4, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
              Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
              Transfinite Curve{1:3} = 2; Transfinite Surface{1};\n"""
    run = still_gas(finish, saved(tmp_path, text))
    assert "would fold" in run.stdout and "(0.5, 0.0333333)" in run.stdout
    assert area(run) == pytest.approx(0.05)


@pytest.mark.parametrize("curved", ["auto", "false"])
def test_a_probe_on_a_round_wall(finish, tmp_path, curved):
    run = still_gas(finish, saved(tmp_path, DISC), f"Mesh/Curved={curved}", "Scheme/Degree=3",
                    "Output/Probes/tap/Point=cos(1), sin(1)")
    assert run.table("probes.csv")["pressure"][0] == pytest.approx(
        3 + np.cos(1), abs=1e-4 if curved == "auto" else 0.02)


def test_a_probe_on_the_polygon_stays_accepted(finish, refuse):
    # The middle of a chord, which fine cells leave well inside the body.
    settings = ["Time/Final time=0", "Mesh/Refinements=3", "Scheme/Degree=1"]
    run = finish("cylinder_subsonic", *settings,
                 "Output/Probes/tap/Point=0.25 * (1 + cos(pi / 12)), 0.25 * sin(pi / 12)")
    assert run.table("probes.csv")["pressure"][0] == pytest.approx(1, abs=1e-3)
    refuse("cylinder_subsonic", *settings, "Output/Probes/tap/Point=0.48, 0.06",
           words=["outside the mesh"])


def test_a_checkpoint_keeps_its_shape(attempt, tmp_path):
    case = write_case(saved(tmp_path, DISC), {"all": "wall"})
    resume = ["--resume", "--set", "Time/Final time=0.04"]
    first = attempt(case)
    assert Run(case, first.folder, "Mesh/Curved=false", flags=resume).status == 2
    resumed = Run(case, first.folder, flags=resume)
    assert resumed.table().tolist() == attempt(case, "Time/Final time=0.04").table().tolist()
