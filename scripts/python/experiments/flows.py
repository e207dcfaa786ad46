"""The figures of the 2D flows without a reference: the shock-vortex, the step and the ramp."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from . import drawing
from .measures import report
from .runner import Runner
from .variants import NO_MOOD, NO_MOOD_BUT_POSITIVE, Settings


@dataclass(frozen=True)
class Flow:
    case: str
    densities: tuple[float, float]
    row_height: float
    zoom: drawing.Window | None = None
    shows_entropy: bool = False


SHOCK_VORTEX = Flow("shock_vortex", (0.94, 1.26), 4.2)
STEP = Flow("step", (0.3, 6.4), 1.7, shows_entropy=True)
RAMP = Flow("ramp", (1.5, 22), 3.1, (1.5, 2.5, 0.95, 1.7))


@dataclass(frozen=True)
class Maps:
    """The density, any zoom of it, any entropy, and the cells' levels."""

    flow: Flow
    settings: Settings = ()

    def __call__(self, runner: Runner) -> Figure:
        flow = self.flow
        windows = [None, flow.zoom] if flow.zoom else [None]
        figure, columns = drawing.sheet(len(windows) + flow.shows_entropy + 1, flow.row_height)
        for preset, (*fields, levels) in columns.items():
            run = runner.run(flow.case, preset, *self.settings)
            report(preset, {f"B{run.summary['degree']}": run})
            for axes, window in zip(fields, windows):
                drawing.density_map(axes, f"{preset}: density", run, flow.densities, window)
            if flow.shows_entropy:
                drawing.entropy_map(fields[-1], f"{preset}: entropy", run)
            drawing.level_map(levels, f"{preset}: levels", run, flow.densities)
        return figure


FIGURES: dict[str, drawing.Recipe] = {
    "shock_vortex_start": Maps(SHOCK_VORTEX, ("Scheme/Degree=1", "Time/Final time=1e-4")),
    "shock_vortex_b1": Maps(SHOCK_VORTEX, ("Scheme/Degree=1",)),
    "shock_vortex_b2": Maps(SHOCK_VORTEX, ("Scheme/Degree=2",)),
    "shock_vortex_b3": Maps(SHOCK_VORTEX),
    "step_mood": Maps(STEP),
    "step_no_mood": Maps(STEP, NO_MOOD_BUT_POSITIVE),
    "ramp_mood": Maps(RAMP),
    "ramp_no_mood": Maps(RAMP, (NO_MOOD,)),
}
