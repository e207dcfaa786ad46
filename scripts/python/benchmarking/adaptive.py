"""Adaptive meshes against fixed ones. Times include the set-up, where the start is refined."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from . import athena, solver, wings
from .solver import Timing, time_to

SOD_ERROR = 5e-4
REFERENCE_CELLS = 16000


class OrdinaryAirfoil(wings.Flow):
    """Its cells grow evenly with the distance from the chord, and know nothing of the flow."""

    def write_script(self, scale: float, folder: Path) -> Path:
        script = folder / "mesh.geo"
        script.write_text(f'Include "{solver.ROOT}/meshes/naca0012.geo";\nBackground Field = 1;\n'
                          f'Field[1].F = "{scale} * (0.00365 + 0.0826 * '
                          'sqrt(max(0, abs(x - 0.5) - 0.5)^2 + y^2))";\n')
        return script


ORDINARY = OrdinaryAirfoil(**vars(wings.FLOWS[1]))


def whole_run(case: str, *settings: str) -> Timing:
    run = solver.run(case, "Output/Interval=0", *settings)
    return replace(run, seconds=run.seconds + run.setup_seconds)


def show(label: str, run: Timing) -> Timing:
    share = run.adaptation_seconds / run.seconds
    print(f"{label:<34}error {run.error:.2e} in {run.seconds:>6.1f} s"
          + (f", {share:.0%} of it adapting; {run.points:,} points" if share else ""), flush=True)
    return run


def sod(cells: int, levels: int) -> Timing:
    return whole_run("sod_2d", "Mesh/File=", f"Mesh/Cells={cells},{cells}",
                     "Boundary conditions/rim/Boundaries=all", f"Adaptation/Levels={levels}",
                     f"Exact solution/Reference cells={REFERENCE_CELLS}")


def compare_on_sod(peer: Path | None) -> None:
    """The finer run of each pair is near the error."""
    pairs: dict[str, list[Callable[[], Timing]]] = {
        "adaptive": [partial(sod, 18, levels) for levels in (4, 5)],
        "uniform": [partial(sod, cells, 0) for cells in (288, 576)]}
    if peer:
        theirs = partial(athena.cylindrical_sod, peer, setting="linear, VL2, 4 x 4 blocks",
                         reference=athena.sod_reference(REFERENCE_CELLS), corner=0)
        pairs["Athena++"] = [partial(theirs, cells) for cells in (512, 1152)]
        pairs["Athena++, adaptive"] = [partial(theirs, 80, levels=levels) for levels in (3, 4)]
    seconds = {label: time_to(SOD_ERROR, *(show(label, run()) for run in pair))
               for label, pair in pairs.items()}
    for label, own in seconds.items():
        print(f"{label:<34}{SOD_ERROR:.0e} in {own:>6.1f} s, ratio {own / seconds['adaptive']:.1f}")


def compare_on_sedov() -> None:
    uniform = show("Sedov, uniform", whole_run("sedov_3d", "Mesh/Cells=32,32,32"))
    pair = [show("  adaptive", whole_run("sedov_3d_adaptive", f"Mesh/Cells={n},{n},{n}"))
            for n in (7, 8)]
    seconds = time_to(uniform.error, *pair)
    print(f"  the same error in {seconds:.1f} s, ratio {uniform.seconds / seconds:.1f}", flush=True)
