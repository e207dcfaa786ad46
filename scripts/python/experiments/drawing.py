"""Draws runs into Matplotlib axes."""

from typing import Any, Callable

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from results import Results

from .runner import PRESETS, Runner

Axes = Any
Recipe = Callable[[Runner], Figure]
Window = tuple[float, float, float, float]

LEVEL_COLOURS = ListedColormap(["#1f4fb4", "#d62728", "#ffe2b0"])
REASONS = ("none", "not finite", "not positive", "oscillation", "neighbour")


def sheet(rows: int, height: float = 3) -> tuple[Figure, dict[str, list[Axes]]]:
    """A figure with a column of axes for each preset."""
    figure = Figure(figsize=(11, rows * height), layout="tight")
    grid = figure.subplots(rows, len(PRESETS), squeeze=False)
    return figure, {preset: list(column) for preset, column in zip(PRESETS, grid.T)}


def profiles(axes: Axes, title: str, runs: dict[str, Results], fine: Results,
             variable: str = "density", window: Window | None = None) -> None:
    table = fine.table()
    axes.plot(table["x"], table[variable], "k", linewidth=0.6,
              label=f"tuned, {fine.summary['cells']} cells")
    for label, run in runs.items():
        if run.finished:
            table = run.table()
            axes.plot(table["x"], table[variable], linewidth=1, label=label)
        else:
            axes.plot([], [], label=f"{label} (failed)")
    if window:
        axes.axis(window)
    axes.set(title=title, xlabel="x", ylabel=variable)
    if title:
        axes.legend(fontsize="small")


def flags_1d(axes: Axes, title: str, run: Results, field: str, names: tuple[str, ...]) -> None:
    """The density, and on a second axis a cell field whose values have these names."""
    table, snapshot = run.table(), run.last_snapshot
    axes.plot(table["x"], table["density"], "k", linewidth=1)
    axes.set(title=f"{title}, step {run.summary['steps']}", xlabel="x", ylabel="density")
    flags = axes.twinx()
    flags.plot(snapshot.x[snapshot.cells].mean(axis=1), snapshot.cell_data[field], "rx",
               markersize=4)
    flags.set_yticks(range(len(names)), names)
    flags.set_ylim(-0.5, len(names) - 0.5)


def radial_scatter(axes: Axes, title: str, runs: dict[str, Results]) -> None:
    for label, run in runs.items():
        snapshot = run.last_snapshot
        axes.plot(np.hypot(snapshot.x, snapshot.y), snapshot.density, ".", markersize=1,
                  label=label if run.finished else f"{label} (failed)")
    axes.set(title=title, xlabel="r", ylabel="density")
    axes.legend(fontsize="small", markerscale=8)


def density_map(axes: Axes, title: str, run: Results, span: tuple[float, float],
                window: Window | None = None) -> None:
    """Colours, and 30 contours over the span."""
    snapshot = run.last_snapshot
    colours = axes.tricontourf(snapshot.x, snapshot.y, snapshot.triangles, snapshot.density,
                               np.linspace(*span, 30), cmap="Spectral_r", extend="both")
    axes.figure.colorbar(colours, ax=axes, shrink=0.8, ticks=np.linspace(*span, 3))
    _finish_map(axes, title, run, span, window)


def entropy_map(axes: Axes, title: str, run: Results) -> None:
    """Of air. It shows slip lines, which the density's contours barely do."""
    snapshot = run.last_snapshot
    entropy = np.log(snapshot.point_data["pressure"] / snapshot.density**1.4)
    colours = axes.tricontourf(snapshot.x, snapshot.y, snapshot.triangles, entropy,
                               np.linspace(-0.5, 0.5, 41), cmap="Spectral_r", extend="both")
    axes.figure.colorbar(colours, ax=axes, shrink=0.8, ticks=(-0.5, 0, 0.5))
    axes.set(title=title, aspect="equal")


def level_map(axes: Axes, title: str, run: Results, span: tuple[float, float],
              window: Window | None = None) -> None:
    """Each cell's lowest level in the last step, under the density's contours."""
    snapshot, names = run.last_snapshot, run.level_names
    colours = axes.tripcolor(snapshot.x, snapshot.y, snapshot.cells[:, :3],
                             facecolors=snapshot.mood_level, cmap=LEVEL_COLOURS,
                             vmin=-0.5, vmax=len(names) - 0.5)
    axes.figure.colorbar(colours, ax=axes, shrink=0.8).set_ticks(range(len(names)), labels=names)
    _finish_map(axes, title, run, span, window)


def mesh(axes: Axes, run: Results) -> None:
    snapshot = run.last_snapshot
    axes.triplot(snapshot.x, snapshot.y, snapshot.cells[:, :3], "k-", linewidth=0.15)
    axes.set(title=f"{len(snapshot.cells)} triangles", aspect="equal")


def _finish_map(axes: Axes, title: str, run: Results, span: tuple[float, float],
                window: Window | None) -> None:
    snapshot = run.last_snapshot
    axes.tricontour(snapshot.x, snapshot.y, snapshot.triangles, snapshot.density,
                    np.linspace(*span, 30), colors="k", linewidths=0.25)
    axes.axis(window or (snapshot.x.min(), snapshot.x.max(), snapshot.y.min(), snapshot.y.max()))
    axes.set(title=title if run.finished else f"{title} (failed)", aspect="equal")
