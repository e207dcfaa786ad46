"""A checkpoint belongs to its mesh, wherever that lies."""

from pathlib import Path

import pytest

from harness import Run

CASE = Path(__file__).resolve().parent / "data" / "restart.prm"
FAR_AWAY = ["Mesh/Lower corner=615850, 5846925", "Mesh/Upper corner=615851, 5846926",
            "Mesh/Cells=2, 2", "Output/Probes/middle/Point=615850.5, 5846925.5"]


@pytest.mark.parametrize("top, ranks, status", [("5846926.2", 1, 2), ("5846926.00001", 2, 2),
                                                ("5846926.000000001", 2, 0)])
def test_a_moved_side_is_refused_and_a_rounded_one_is_not(finish, top, ranks, status):
    run = Run(CASE, finish(CASE, *FAR_AWAY).folder, *FAR_AWAY, f"Mesh/Upper corner=615851, {top}",
              flags=["--resume"], ranks=ranks)
    assert run.status == status
    assert "another mesh" in run.stderr if status else "Resuming" in run.stdout


def test_one_moved_node_is_refused(finish, tmp_path):
    def square(centre):
        nodes = "".join(f"{i + 1} {615850 + x} {5846925 + y} 0\n"
                        for i, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1), (0.5, centre)]))
        cells = "".join(f"{i + 1} 2 0 {i + 1} {(i + 1) % 4 + 1} 5\n" for i in range(4))
        (tmp_path / "square.msh").write_text(
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n{nodes}$EndNodes\n"
            f"$Elements\n4\n{cells}$EndElements\n")

    case = tmp_path / "case.prm"
    case.write_text("subsection Mesh\nset File = square.msh\nend\n")
    settings = ["Initial state/Density=1", "Initial state/Pressure=1", "Time/Final time=0.1",
                "Boundary conditions/all/Type=wall"]
    square(0.5)
    folder = finish(case, *settings).folder
    square(0.501)
    run = Run(case, folder, *settings, flags=["--resume"])
    assert run.status == 2 and "another mesh" in run.stderr
