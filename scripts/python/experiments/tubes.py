"""The figures of the 1D flows with shocks: Sod, Shu-Osher and the blast waves."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from . import drawing
from .measures import report
from .runner import Runner
from .variants import (DEGREES, DETECTED_VARIABLES, DETECTIONS, MOOD_OR_NOT, NO_MOOD,
                       NO_MOOD_BUT_POSITIVE, REDUCED_CASCADE, Settings, detection, each, size)


@dataclass(frozen=True)
class Tube:
    case: str
    cells: int
    fine_cells: int
    zoom: drawing.Window


SOD = Tube("sod", 100, 800, (0.45, 0.83, 0.1, 0.5))
SHU_OSHER = Tube("shu_osher", 200, 1600, (0, 2.6, 2.8, 4.9))
BLAST_WAVES = Tube("blast_waves", 400, 1600, (0.55, 0.9, 0, 6.8))


@dataclass(frozen=True)
class Comparison:
    """Variants of a case: the density, a zoom of it, and any further variables."""

    tube: Tube
    variants: dict[str, Settings]
    variables: tuple[str, ...] = ()

    def __call__(self, runner: Runner) -> Figure:
        fine = runner.run(self.tube.case, "tuned", *size(3, self.tube.fine_cells),
                          "Exact solution/Type=none")
        figure, columns = drawing.sheet(2 + len(self.variables))
        for preset, (whole, zoom, *others) in columns.items():
            runs = {label: runner.run(self.tube.case, preset, *settings)
                    for label, settings in self.variants.items()}
            report(preset, runs)
            drawing.profiles(whole, preset, runs, fine)
            drawing.profiles(zoom, "", runs, fine, window=self.tube.zoom)
            for axes, variable in zip(others, self.variables):
                drawing.profiles(axes, "", runs, fine, variable)
        return figure


@dataclass(frozen=True)
class Flags:
    """Each cell's level, and the reason for it, in the first steps from these on that demote."""

    tube: Tube
    steps: tuple[int, ...]

    def __call__(self, runner: Runner) -> Figure:
        settings = size(3, self.tube.cells)
        figure, columns = drawing.sheet(2 * len(self.steps), 2.2)
        for preset, column in columns.items():
            history = runner.run(self.tube.case, preset, *settings).table("history.csv")
            demoting = history["share_galerkin"] < 1
            for step, levels, reasons in zip(self.steps, column[::2], column[1::2]):
                # Just short of the step's end, so that rounding adds no further step.
                time = history["time"][demoting & (history["step"] >= step)][0] * (1 - 1e-6)
                run = runner.run(self.tube.case, preset, *settings, f"Time/Final time={time:.8g}",
                                 "Exact solution/Type=none")
                drawing.flags_1d(levels, preset, run, "mood_level", run.level_names)
                drawing.flags_1d(reasons, preset, run, "mood_reason", drawing.REASONS)
        return figure


def degrees(cells: int) -> dict[str, Settings]:
    return {f"B{k}": size(k, cells) for k in DEGREES}


def equal_dofs(dofs: int) -> dict[str, Settings]:
    return {f"B{k}": size(k, dofs // k) for k in DEGREES}


def meshes(*counts: int) -> dict[str, Settings]:
    return {f"B3, {cells} cells": size(3, cells) for cells in counts}


def mood_by_degree(cells: int) -> dict[str, Settings]:
    return {f"B{k} {label}": settings for k in DEGREES
            for label, settings in each(MOOD_OR_NOT, size(k, cells)).items()}


CASCADES: dict[str, Settings] = {"full cascade": (), "reduced cascade": (REDUCED_CASCADE,)}
CASCADES_OR_NONE: dict[str, Settings] = {**CASCADES, "no MOOD": (NO_MOOD,)}
RELAXATIONS = {f"CSE, {first}, {second}": detection("classical", first, second)
               for first, second in ((0, 0), (1e-3, 0), (1e-3, 1e-4))}

FIGURES: dict[str, drawing.Recipe] = {
    "sod_degrees": Comparison(SOD, degrees(100), ("velocity_x", "pressure")),
    "sod_equal_dofs": Comparison(SOD, equal_dofs(400)),
    "sod_flags": Flags(SOD, (1, 50)),
    "sod_no_mood": Comparison(SOD, mood_by_degree(100)),
    "sod_half_the_cells": Comparison(
        SOD, {**meshes(50, 100), "no MOOD, 100 cells": (NO_MOOD, *size(3, 100))}),
    "sod_meshes": Comparison(SOD, meshes(50, 100, 200)),
    "sod_cascades_b2": Comparison(SOD, each(CASCADES, size(2, 100))),
    "sod_cascades_b3": Comparison(SOD, each(CASCADES, size(3, 100))),
    "sod_detections": Comparison(SOD, each(DETECTIONS, size(3, 100))),
    "shu_osher_detections": Comparison(SHU_OSHER, each(DETECTIONS, size(3, 200))),
    "shu_osher_relaxations": Comparison(SHU_OSHER, each(RELAXATIONS, size(3, 200))),
    "shu_osher_flags": Flags(SHU_OSHER, (1, 10)),
    "shu_osher_degrees": Comparison(SHU_OSHER, degrees(200)),
    "shu_osher_equal_dofs": Comparison(SHU_OSHER, equal_dofs(600)),
    "shu_osher_no_mood": Comparison(SHU_OSHER, each(MOOD_OR_NOT, size(3, 200))),
    "shu_osher_variables": Comparison(SHU_OSHER, each(DETECTED_VARIABLES, size(3, 200))),
    "shu_osher_meshes": Comparison(SHU_OSHER, meshes(200, 400, 800)),
    "shu_osher_no_mood_800": Comparison(SHU_OSHER, each(MOOD_OR_NOT, size(3, 800))),
    "blast_waves_no_mood": Comparison(BLAST_WAVES, {
        **mood_by_degree(400), "B1 no MOOD, parachute": (*NO_MOOD_BUT_POSITIVE, *size(1, 400))}),
    "blast_waves_variables": Comparison(BLAST_WAVES, each(DETECTED_VARIABLES, size(3, 400))),
    "blast_waves_cascades": Comparison(BLAST_WAVES, each(CASCADES_OR_NONE, size(3, 400))),
    "blast_waves_cascades_800": Comparison(BLAST_WAVES, each(CASCADES_OR_NONE, size(3, 800))),
}
