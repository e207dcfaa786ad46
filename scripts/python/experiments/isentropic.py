"""The figures of the smooth isentropic flow: orders of convergence, and coarse profiles."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from . import drawing
from .measures import report_orders
from .runner import Runner
from .tubes import Comparison, Tube, degrees
from .variants import DEGREES, DETECTIONS, MOOD_OR_NOT, Settings, each, size

CELLS = (20, 40, 80, 160, 320)
VARIABLES = ("density", "pressure")
NO_VACUUM = ("Definitions=amplitude = 0.5",)
SMOOTHNESS_TESTS = {label: DETECTIONS[label] for label in ("DMP + LSE", "DMP + CSE")}


@dataclass(frozen=True)
class Convergence:
    """The errors of two variants against the number of cells, at each degree."""

    variants: dict[str, Settings]

    def __call__(self, runner: Runner) -> Figure:
        figure, columns = drawing.sheet(len(VARIABLES), 3.5)
        for preset, column in columns.items():
            for k in DEGREES:
                for (label, settings), style in zip(self.variants.items(), ("o-", "x--")):
                    runs = [runner.run("isentropic", preset, *settings, *size(k, cells))
                            for cells in CELLS]
                    if not all(run.finished for run in runs):
                        print(f"  {preset}  B{k} {label}: FAILED on some meshes")
                        continue
                    for axes, variable in zip(column, VARIABLES):
                        report_orders(preset, f"B{k} {label}", runs, variable)
                        axes.loglog(CELLS, [run.error(variable) for run in runs],
                                    f"C{k - 1}{style}", label=f"B{k} {label}")
                        axes.set(title=preset, xlabel="cells", ylabel=f"L1 error of the {variable}")
                        axes.legend(fontsize="small", ncols=3)
        return figure


FIGURES: dict[str, drawing.Recipe] = {
    "isentropic_orders": Convergence(MOOD_OR_NOT),
    "isentropic_orders_no_vacuum": Convergence(each(MOOD_OR_NOT, NO_VACUUM)),
    "isentropic_detections": Convergence(SMOOTHNESS_TESTS),
    "isentropic_profiles": Comparison(Tube("isentropic", 10, 320, (-0.9, -0.1, -0.05, 0.6)),
                                      degrees(10)),
}
