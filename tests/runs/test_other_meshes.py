"""`Start from` a result on another mesh."""

import json

import h5py
import numpy as np
import pytest

from harness import LONG, ROOT, Run, script, sized

BEND = ROOT / "tests" / "regression" / "curved_wall_2d.prm"
AT_ONCE = ("Time/Final time=0", "Output/CSV=true")


def start(run):
    return f"Initial state/Start from={run.folder}"


def saved_at_the_end(time):
    return f"Time/Final time={time}", f"Output/Interval={time}"


@pytest.mark.parametrize("dim, first, ranks", [(1, 1, 1), (2, 2, 3), (3, 1, 2)])
def test_a_polynomial_comes_through_the_file(finish, tmp_path, dim, first, ranks):
    """A density at rest under an even pressure does not change."""
    case = tmp_path / "still.prm"
    case.write_text("subsection Scheme\nset Degree = 3\nset Cascade = galerkin\nend\n")
    common = ("Initial state/Pressure=1", "Boundary conditions/all/Type=wall")
    last = "xyz"[dim - 1]
    old = finish(case, *common, "Mesh/Cells=" + ", ".join("534"[:dim]), *saved_at_the_end(1e-3),
                 f"Initial state/Density=2 + x^3 - x * {last}", ranks=first)
    new = finish(case, *common, "Mesh/Cells=" + ", ".join("372"[:dim]), *AT_ONCE, start(old),
                 "Initial state/Density=7", ranks=ranks).table()
    assert new["density"] == pytest.approx(2 + new["x"]**3 - new["x"] * new[last], abs=1e-11)


@pytest.fixture(scope="module")
def airfoils(tmp_path_factory):
    """A coarse mesh and an unrelated finer one, each solved from a cold start."""
    folder = tmp_path_factory.mktemp("airfoils")
    cases = [("naca0012_subsonic", "Scheme/Degree=2", "Time/Tolerance=1e-10",
              script(folder, "naca0012", size=size, shock=size, growth=growth))
             for size, growth in ((0.06, 0.6), (0.035, 0.45))]
    return [(case, Run(case[0], folder / str(i), *case[1:])) for i, case in enumerate(cases)]


@pytest.mark.parametrize("old, new, ranks", [(0, 1, 1), (1, 0, 1), (0, 1, 3)])
def test_a_warm_start_has_the_cold_ones_lift_sooner(finish, airfoils, old, new, ranks):
    case, cold = airfoils[new]
    warm = finish(*case, start(airfoils[old][1]), ranks=ranks).summary
    print(warm["steps"], cold.summary["steps"], warm["coefficients"], cold.summary["coefficients"])
    assert warm["coefficients"]["lift"] == pytest.approx(cold.summary["coefficients"]["lift"],
                                                         abs=1e-6)
    assert warm["steps"] < cold.summary["steps"]


@pytest.mark.parametrize("curved, size", [("auto", 0.04), ("false", 0.04), ("false", 0.4)])
def test_a_blast_goes_on_between_round_walls_and_polygons(finish, tmp_path, curved, size):
    old = finish("sod_2d", sized(tmp_path, "disc", 0.08), *saved_at_the_end(0.1))
    new = finish("sod_2d", sized(tmp_path, "disc", size), f"Mesh/Curved={curved}", start(old),
                 "Time/Final time=0.05")
    # A polygon lacks size^2 / 6 of the disc, all of it light gas.
    assert new.summary["totals"]["initial"]["mass"] == pytest.approx(
        old.summary["totals"]["final"]["mass"], rel=1e-3 + (curved == "false") * size**2 / 6)


def test_another_domain_is_refused_with_the_place(finish, refuse, tmp_path):
    tube = finish("sod")
    refuse("sod", "Mesh/Upper corner=1.01", start(tube), words=["another domain", "x = 1.01"])
    refuse("sod", "Mesh/Upper corner=0.9", start(tube), words=["another domain", "x = 0.9"])
    refuse(BEND, start(tube), words=["Start from", "in 1D"])
    disc = finish("sod_2d", sized(tmp_path, "disc", 0.2))
    (tmp_path / "ring.geo").write_text("""SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.1;
        Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.2};
        BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }\n""")
    ring = (f"Mesh/File={tmp_path}/ring.geo", "Boundary conditions/all/Type=wall")
    flat = (*ring, "Initial state/Density=1", "Initial state/Pressure=1", "Time/Final time=0.01")
    (tmp_path / "empty.prm").write_text("subsection Gas\nend\n")
    refuse(tmp_path / "empty.prm", *flat, start(disc), words=["this mesh has a boundary at ("])
    refuse("sod_2d", sized(tmp_path, "disc", 0.2), start(finish(tmp_path / "empty.prm", *flat)),
           words=["that mesh has a boundary at ("])


@pytest.mark.parametrize("ranks", [3])
def test_the_stored_mesh_is_as_the_manual_says(finish, ranks):
    one, more = (h5py.File(finish(BEND, ranks=n).folder / "checkpoint.h5") for n in (1, ranks))
    for table in ("cells", "vertices", "shapes"):
        assert (one[table][()] == more[table][()]).all()
    cells, vertices, shapes = (one[table][()] for table in ("cells", "vertices", "shapes"))
    assert json.loads(one["run"][()].tobytes())["identity"]["cells"] == len(cells) == 128
    assert cells[:, :2].tolist() == [[coarse, path] for coarse in range(8)
                                     for path in range(16, 32)]
    assert (cells[:, 2:] >= 0).sum() == 40 and shapes.shape[1] == 1 + 30 + 20

    # The middle of each bent edge lies on one of the two circles, as far as cubic edges can.
    rows, bends = shapes[:, 0].astype(int), shapes[:, 1:31].reshape(-1, 3, 5, 2)
    for edge, (a, b) in enumerate([(0, 1), (0, 2), (1, 2)]):
        bent = bends[:, edge].any(axis=(1, 2)) & (cells[rows, 2 + 3 - a - b] >= 0)
        middles = (vertices[rows, a] + vertices[rows, b]) / 2 + bends[:, edge, 0] / 4
        radii = np.hypot(*middles[bent].T)
        assert radii == pytest.approx(radii.round(), abs=3e-5)


@pytest.mark.skipif(not LONG, reason="takes a minute")
def test_a_bow_shock_goes_on_on_finer_curved_tetrahedra(finish):
    settings = ("Time/Mode=steady", "Scheme/Degree=1")
    old = finish("sphere_mach_3", *settings)
    new = finish("sphere_mach_3", "Mesh/Refinements=1", "Scheme/Degree=1", "Time/Final time=0",
                 start(old))
    assert new.summary["totals"]["initial"]["mass"] == pytest.approx(
        old.summary["totals"]["final"]["mass"], rel=1e-3)
