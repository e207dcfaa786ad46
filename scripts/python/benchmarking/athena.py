"""Cylindrical Sod by an Athena++ executable with the blast problem, HLLC and three ghost cells."""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .solver import BUILD, ENVIRONMENT, Timing

Reals = NDArray[np.float64]

# The order of the reconstruction, the integrator, and the blocks along a side.
SETTINGS = {"linear, VL2": (2, "vl2", 1), "linear, VL2, 4 x 4 blocks": (2, "vl2", 4),
            "parabolic, VL2": (3, "vl2", 1),
            "parabolic, RK3": (3, "rk3", 1)}


def sod_reference(cells: int) -> Reals:
    """The radii and densities that rdmood measures its own error against."""
    subprocess.run(["cmake", "--build", str(BUILD), "--target", "rdmood_radial_sod"], check=True,
                   stdout=subprocess.DEVNULL)
    return np.array(subprocess.check_output([BUILD / "rdmood_radial_sod", str(cells)]).split(),
                    dtype=float).reshape(-1, 2)


def input_text(cells: int, setting: str, corner: int, levels: int) -> str:
    order, integrator, blocks = SETTINGS[setting]
    mesh: dict[str, object] = {"nx3": 1, "x3min": -1, "x3max": 1}
    for axis in (1, 2):
        mesh |= {f"nx{axis}": cells, f"x{axis}min": corner, f"x{axis}max": 1,
                 f"ix{axis}_bc": "reflecting", f"ox{axis}_bc": "reflecting"}
    if levels:
        mesh |= {"refinement": "adaptive", "numlevel": levels + 1, "derefine_count": 5}
    sections: dict[str, dict[str, object]] = {
        "job": {"problem_id": "peer"},
        "output1": {"file_type": "vtk", "variable": "d", "dt": 0.25},
        "time": {"cfl_number": 0.45, "tlim": 0.25, "integrator": integrator, "xorder": order,
                 "ncycle_out": 0},
        "mesh": mesh,
        "meshblock": {"nx1": cells // blocks, "nx2": cells // blocks},
        "hydro": {"gamma": 1.4},
        "problem": {"radius": 0.5, "pamb": 0.1, "prat": 10, "damb": 0.125, "drat": 8,
                    "thr": 0.01}}
    return "".join(f"<{name}>\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
                   for name, keys in sections.items())


def read_blocks(folder: Path) -> Iterator[tuple[Reals, Reals, Reals]]:
    """The cells' edges in x and y and their density, from each block's last legacy VTK file."""
    for file in folder.glob("peer.block*.00001.vtk"):
        content = file.read_bytes()

        def values(header: bytes, count: int) -> Reals:
            start = content.index(b"\n", content.index(header)) + 1
            return np.array(np.ndarray(count, ">f4", content, start), dtype=float)

        size = int(re.findall(rb"DIMENSIONS (\d+)", content)[0]) - 1
        yield (values(b"X_COORDINATES", size + 1), values(b"Y_COORDINATES", size + 1),
               values(b"LOOKUP_TABLE", size**2).reshape(size, size))


def total_error(x: Reals, y: Reals, density: Reals, reference: Reals) -> float:
    """By quadrature, as rdmood measures its own, with monotonised central slopes in the cells."""
    def slopes(rows: Reals) -> Reals:
        steps = np.pad(np.diff(rows), ((0, 0), (1, 1)), "edge")
        left, right = steps[:, :-1], steps[:, 1:]
        size = np.minimum(2 * np.minimum(abs(left), abs(right)), abs(left + right) / 2)
        return np.array(np.where(left * right > 0, np.sign(left) * size, 0))

    width = (x[-1] - x[0]) / len(density)
    along_x, along_y = slopes(density), slopes(density.T).T
    offsets = (np.arange(4) + 0.5) / 4 - 0.5
    return float(width**2 * np.mean([
        abs(density + a * along_x + b * along_y
            - np.interp(np.hypot(x[:-1] + (a + 0.5) * width, y[:-1, None] + (b + 0.5) * width),
                        reference[:, 0], reference[:, 1])).sum()
        for a in offsets for b in offsets]))


def cylindrical_sod(program: Path, cells: int, setting: str, reference: Reals,
                    corner: int = -1, levels: int = 0) -> Timing:
    """On the square from (corner, corner) to (1, 1). Levels need an even number of ghost cells."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "input").write_text(input_text(cells, setting, corner, levels))
        report = subprocess.run([str(program), "-i", "input"], cwd=folder, env=ENVIRONMENT,
                                check=True, capture_output=True, text=True).stdout
        steps = int(re.findall(r"cycle=(\d+)", report)[-1])
        return Timing(cells**2, steps * (3 if SETTINGS[setting][1] == "rk3" else 2),
                      float(re.findall(r"cpu time used *= *(\S+)", report)[0]),
                      sum(total_error(*block, reference) for block in read_blocks(folder))
                      / (1 - corner)**2)
