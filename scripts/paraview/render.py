"""Renders an output folder: pvbatch render.py FOLDER [TIME]. scripts/view starts it."""

import json
import re
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

try:
    from paraview import simple
except ImportError as missing:
    print(f"view: {missing}. On Debian or Ubuntu: sudo apt install python3-paraview",
          file=sys.stderr)
    sys.exit(2)

BLACK = [0.0, 0.0, 0.0]
WHITE = [1.0, 1.0, 1.0]
PALE_BLUE = [0.8, 0.86, 0.92]
# By the value of mood_level.
LEVEL_COLOURS = [[0.75, 0.1, 0.15], [0.95, 0.6, 0.1], PALE_BLUE]
LEGEND_PIXELS = 110


class Refusal(Exception):
    """A problem that the user can mend."""


def snapshots(folder: Path) -> dict[float, Path]:
    try:
        series = ElementTree.parse(folder / "solution.pvd")
    except ElementTree.ParseError as error:
        raise Refusal(f"{folder / 'solution.pvd'} is damaged: {error}.") from error
    found = {float(entry.attrib["timestep"]): folder / entry.attrib["file"]
             for entry in series.iter("DataSet")}
    if not found:
        raise Refusal(f"{folder / 'solution.pvd'} lists no snapshot.")
    return found


def exact_file(folder: Path, time: float) -> Path | None:
    """exact.csv holds for the final time of a finished run only."""
    exact, summary = folder / "exact.csv", folder / "summary.json"
    if not (exact.exists() and summary.exists()):
        return None
    run = json.loads(summary.read_text(encoding="utf-8"))
    return exact if run["status"] == "finished" and run["time"] == time else None


def level_labels(folder: Path) -> list[str]:
    """Each value of mood_level, then its scheme. A run that has not ended has no summary yet."""
    record = folder / "parameters.prm"
    limiter = "limited"
    if record.exists():
        is_psi = re.search(r"set Limiter = \W*psi", record.read_text("utf-8", "replace"), re.I)
        limiter = "psi" if is_psi else "flux correction"
    return ["0", "rusanov", "1", limiter, "2", "galerkin"]


def grid_layout(name: str, views: list[Any], columns: int, size: tuple[int, int]) -> Any:
    """Lays out one, two or four views. The halves of ParaView's cell n are 2n + 1 and 2n + 2."""
    layout = simple.CreateLayout(name)
    cells = [0]
    for count, split in ((len(views) // columns, "SplitVertical"), (columns, "SplitHorizontal")):
        if count == 2:
            for cell in cells:
                getattr(layout, split)(cell, 0.5)
            cells = [2 * cell + half for cell in cells for half in (1, 2)]
    for cell, view in zip(cells, views):
        layout.AssignView(cell, view)
    layout.SetSize(size[0] * columns, size[1] * len(views) // columns)
    return layout


def save_picture(path: Path, view_or_layout: Any) -> None:
    if not simple.SaveScreenshot(str(path), view_or_layout, CompressionLevel=9):
        raise Refusal(f"cannot write {path}.")
    print(f"Wrote {path}")


def colour_map(field: str, solution: Any, labels: list[str]) -> Any:
    colours = simple.GetColorTransferFunction(field)
    colours.AutomaticRescaleRangeMode = "Never"
    if field == "mood_level":
        colours.InterpretValuesAsCategories = 1
        colours.Annotations = labels
        colours.IndexedColors = [part for colour in LEVEL_COLOURS for part in colour]
    elif field == "schlieren":
        colours.ColorSpace = "RGB"
        colours.RGBPoints = [0.0, *BLACK, 1.0, *WHITE]
    else:
        colours.ApplyPreset("Turbo", True)
        low, high = solution.PointData[field].GetRange()
        # Uniform gas should not show its rounding errors.
        colours.RescaleTransferFunction(low, max(high, low * 1.001))
    return colours


def add_legend(view: Any, colours: Any, title: str, height: int) -> None:
    legend = simple.GetScalarBar(colours, view)
    legend.Title, legend.ComponentTitle = title, ""
    legend.TitleColor = legend.LabelColor = BLACK
    legend.TitleFontSize, legend.LabelFontSize = 20, 18
    legend.RangeLabelFormat = "%.4g"
    legend.AutoOrient, legend.Orientation = 0, "Horizontal"
    legend.WindowLocation = "Any Location"
    # The names of categories go below the bar.
    bottom = 40 if colours.InterpretValuesAsCategories else 20
    legend.Position, legend.ScalarBarLength = [0.1, bottom / height], 0.8
    legend.Visibility = 1


class Frame:
    """The size of a picture, and a camera that shows the domain above the legend."""

    def __init__(self, bounds: tuple[float, ...]) -> None:
        width, height = bounds[1] - bounds[0], bounds[3] - bounds[2]
        self.is_wide = width > 1.5 * height
        pixels_per_length = min(1500 / width, 760 / height)
        self.size = (max(600, round(width * pixels_per_length) + 40),
                     round(height * pixels_per_length) + 40 + LEGEND_PIXELS)
        self.centre = [(bounds[0] + bounds[1]) / 2,
                       (bounds[2] + bounds[3] - LEGEND_PIXELS / pixels_per_length) / 2]
        self.half_height = self.size[1] / 2 / pixels_per_length

    def aim(self, view: Any) -> None:
        view.CameraParallelProjection = 1
        view.CameraFocalPoint = view.CenterOfRotation = [*self.centre, 0.0]
        view.CameraPosition = [*self.centre, 4 * self.half_height]
        view.CameraViewUp = [0.0, 1.0, 0.0]
        view.CameraParallelScale = self.half_height


def field_view(solution: Any, field: str, time: float, frame: Frame, labels: list[str]) -> Any:
    view = simple.CreateView("RenderView")
    view.ViewTime = time
    view.InteractionMode = "2D"
    view.OrientationAxesVisibility = 0
    view.UseColorPaletteForBackground = 0
    # Schlieren shows still gas as white, and a body should stand out from it.
    view.Background = PALE_BLUE if field == "schlieren" else WHITE

    is_level = field == "mood_level"
    display = simple.Show(solution, view)
    display.ColorArrayName = ["CELLS" if is_level else "POINTS", field]
    display.LookupTable = colour_map(field, solution, labels)
    display.Ambient, display.Diffuse = 1.0, 0.0
    # Level 1 joins the Lagrange points with flat triangles; each further one halves their edges
    # and evaluates the polynomials of the field and of the cell's shape. On a fine mesh they are
    # smaller than a pixel already.
    cells = solution.GetDataInformation().GetNumberOfCells()
    display.NonlinearSubdivisionLevel = 1 + (cells < 50_000) + (cells < 5_000)

    title = "MOOD level" if is_level else field
    add_legend(view, display.LookupTable, f"{title}, t = {time:.6g}", frame.size[1])
    frame.aim(view)
    return view


def render_2d(solution: Any, time: float, pictures: Path, labels: list[str]) -> None:
    frame = Frame(solution.GetDataInformation().GetBounds())
    for field in ("density", "schlieren", "mood_level"):
        view = field_view(solution, field, time, frame, labels)
        grid_layout(field, [view], 1, frame.size)
        save_picture(pictures / f"{field}.png", view)
    views = [field_view(solution, field, time, frame, labels)
             for field in ("density", "mood_level")]
    save_picture(pictures / "overview.png",
                 grid_layout("overview", views, 1 if frame.is_wide else 2, frame.size))


def add_curve(view: Any, source: Any, x: str, y: str, label: str, colour: list[float]) -> None:
    display = simple.Show(source, view, "XYChartRepresentation")
    display.UseIndexForXAxis = 0
    display.XArrayName = x
    display.SeriesVisibility = [y]
    display.SeriesLabel = [y, label]
    display.SeriesColor = [y, *map(str, colour)]


def chart_view(title: str, time: float) -> Any:
    view = simple.CreateView("XYChartView")
    view.ViewTime = time
    view.LeftAxisTitle, view.BottomAxisTitle = title, "x"
    view.LeftAxisLabelFontSize = view.BottomAxisLabelFontSize = view.LegendFontSize = 14
    view.ShowLegend = 0
    return view


def render_1d(solution: Any, time: float, pictures: Path, labels: list[str],
              exact_path: Path | None) -> None:
    information = solution.GetDataInformation()
    left, right = information.GetBounds()[:2]
    line = simple.PlotOverLine(registrationName="samples", Input=solution,
                               Point1=[left, 0, 0], Point2=[right, 0, 0])
    line.Resolution = max(2000, 2 * information.GetNumberOfPoints())
    exact = exact_path and simple.CSVReader(registrationName="exact", FileName=[str(exact_path)])

    views = []
    for title, array, column in (("density", "density", "density"),
                                 ("velocity", "velocity_X", "velocity_x"),
                                 ("pressure", "pressure", "pressure")):
        views.append(chart_view(title, time))
        if exact:
            add_curve(views[-1], exact, "x", column, "exact", BLACK)
        add_curve(views[-1], line, "Points_X", array, f"t = {time:.6g}", [0.85, 0.2, 0.1])
    views[0].ShowLegend = 1

    levels = chart_view("MOOD level", time)
    add_curve(levels, line, "Points_X", "mood_level", "level", [0.1, 0.35, 0.7])
    levels.LeftAxisUseCustomRange = levels.LeftAxisUseCustomLabels = 1
    levels.LeftAxisRangeMinimum, levels.LeftAxisRangeMaximum = -0.2, 2.2
    levels.LeftAxisLabels = labels
    views.append(levels)
    save_picture(pictures / "profiles.png", grid_layout("profiles", views, 2, (750, 480)))


def render(folder: Path, wanted: float | None) -> None:
    files = snapshots(folder)
    target = max(files) if wanted is None else wanted
    time = min(files, key=lambda t: abs(t - target))
    if not files[time].exists():
        raise Refusal(f"{files[time]} is missing.")

    simple._DisableFirstRenderCameraReset()
    solution = simple.PVDReader(registrationName="solution", FileName=str(folder / "solution.pvd"))
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = time
    solution.UpdatePipeline(time)
    information = solution.GetDataInformation()
    if information.GetNumberOfCells() == 0:
        raise Refusal(f"ParaView cannot read {files[time]}.")

    pictures = folder / "pictures"
    pictures.mkdir(exist_ok=True)
    bounds = information.GetBounds()
    if bounds[2] == bounds[3]:
        render_1d(solution, time, pictures, level_labels(folder), exact_file(folder, time))
    else:
        render_2d(solution, time, pictures, level_labels(folder))

    state = pictures / "view.pvsm"
    simple.SaveState(str(state))
    print(f'Go on with: paraview --state="{state}"')


if __name__ == "__main__":
    try:
        render(Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) > 2 else None)
    except (Refusal, OSError) as problem:
        print(f"view: {problem}", file=sys.stderr)
        sys.exit(2)
