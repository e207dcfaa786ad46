"""The figures of Sod's problem in a disc."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from . import drawing
from .measures import report
from .runner import Geometry, Runner
from .variants import DEGREES, MOOD_OR_NOT

STRUCTURED = "sod_2d_structured"
UNSTRUCTURED = "sod_2d_unstructured"
DENSITIES = (0.13, 0.99)


def structured(runner: Runner) -> Figure:
    figure, columns = drawing.sheet(5, 4)
    for preset, (mesh, levels, scatter, *maps) in columns.items():
        runs = {label: runner.run(STRUCTURED, preset, *settings)
                for label, settings in MOOD_OR_NOT.items()}
        report(preset, runs)
        drawing.mesh(mesh, runs["MOOD"])
        drawing.level_map(levels, preset, runs["MOOD"], DENSITIES)
        drawing.radial_scatter(scatter, preset, runs)
        for axes, (label, run) in zip(maps, runs.items()):
            drawing.density_map(axes, f"{preset}, {label}", run, DENSITIES)
    return figure


def meshes(runner: Runner) -> Figure:
    figure, columns = drawing.sheet(2)
    for preset, (sizes, kinds) in columns.items():
        coarse = [runner.run(STRUCTURED, preset, mesh=Geometry("disc_structured", "n", n))
                  for n in (12, 24)]
        by_kind = {"structured": runner.run(STRUCTURED, preset),
                   "unstructured": runner.run(UNSTRUCTURED, preset)}
        by_size = {f"structured, {run.summary['cells']}": run
                   for run in (*coarse, by_kind["structured"])}
        report(preset, by_size | {"unstructured": by_kind["unstructured"]})
        drawing.radial_scatter(sizes, preset, by_size)
        drawing.radial_scatter(kinds, "", by_kind)
    return figure


@dataclass(frozen=True)
class Degrees:
    """MOOD against no MOOD at each degree, on an unstructured mesh."""

    mesh: Geometry | None

    def __call__(self, runner: Runner) -> Figure:
        figure, columns = drawing.sheet(len(DEGREES))
        for preset, column in columns.items():
            for k, axes in zip(DEGREES, column):
                degree = () if k == 2 else (f"Scheme/Degree={k}",)  # Shares the case's own run.
                runs = {f"B{k} {label}": runner.run(UNSTRUCTURED, preset, *degree, *settings,
                                                    mesh=self.mesh)
                        for label, settings in MOOD_OR_NOT.items()}
                report(preset, runs)
                drawing.radial_scatter(axes, preset, runs)
        return figure


FIGURES: dict[str, drawing.Recipe] = {
    "disc_degrees_coarse": Degrees(Geometry("disc", "size", 0.046)),
    "disc_meshes": meshes,
    "disc_structured": structured,
    "disc_degrees_fine": Degrees(None),
}
