"""Reads the folder that a run of rdmood leaves."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]

# The linear pieces of a Lagrange triangle with so many nodes, in VTK's numbering.
PIECES = {
    3: [(0, 1, 2)],
    6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    10: [(0, 3, 8), (3, 4, 9), (4, 1, 5), (8, 9, 7), (9, 5, 6), (7, 6, 2),
         (3, 9, 8), (4, 5, 9), (9, 6, 7)],
}


@dataclass(frozen=True)
class Snapshot:
    """The Lagrange points, the nodes of each cell (its vertices first), and the fields by name."""

    x: Reals
    y: Reals
    cells: Indices
    point_data: dict[str, Reals]
    cell_data: dict[str, Reals]

    @property
    def density(self) -> Reals:
        return self.point_data["density"]

    @property
    def mood_level(self) -> Reals:
        return self.cell_data["mood_level"]

    @property
    def triangles(self) -> Indices:
        """Linear triangles through all the points, for drawing a 2D field at its full degree."""
        pieces: Indices = self.cells[:, np.array(PIECES[self.cells.shape[1]])]
        return pieces.reshape(-1, 3)


def _arrays(data: Any) -> dict[str, Reals]:
    return {data.GetArrayName(i): np.array(vtk_to_numpy(data.GetArray(i)), dtype=float)
            for i in range(data.GetNumberOfArrays())}


def read_snapshot(path: Path) -> Snapshot:
    """Reads a .vtu or a .pvtu file."""
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path.resolve(strict=True)))
    reader.Update()
    grid = reader.GetOutput()
    points = np.array(vtk_to_numpy(grid.GetPoints().GetData()), dtype=float)
    nodes = np.array(vtk_to_numpy(grid.GetCells().GetConnectivityArray()), dtype=np.int64)
    return Snapshot(points[:, 0], points[:, 1], nodes.reshape(grid.GetNumberOfCells(), -1),
                    _arrays(grid.GetPointData()), _arrays(grid.GetCellData()))


class Results:
    """An output folder. Each file is read when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_text()))

    @property
    def finished(self) -> bool:
        return bool(self.summary["status"] == "finished")

    @cached_property
    def level_names(self) -> tuple[str, ...]:
        """The scheme that ran, by the value of mood_level."""
        record = (self.folder / "parameters.prm").read_text("utf-8", "replace")
        if re.search(r"set Mode = \W*steady", record, re.I):
            return ("Rusanov", "blend", "Galerkin")
        is_psi = re.search(r"set Limiter = \W*psi", record, re.I)
        return ("Rusanov", "PSI" if is_psi else "flux correction", "Galerkin")

    def error(self, variable: str = "density") -> float:
        """The mean L1 error."""
        return float(self.summary["error"][variable]["l1"])

    def table(self, name: str = "solution.csv") -> dict[str, Reals]:
        """The columns of a numeric CSV file, by name."""
        with (self.folder / name).open() as file:
            names = file.readline().strip().split(",")
            return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T))

    @cached_property
    def last_snapshot(self) -> Snapshot:
        series = ElementTree.parse(self.folder / "solution.pvd").findall(".//DataSet")
        return read_snapshot(self.folder / series[-1].attrib["file"])
