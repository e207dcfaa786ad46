"""Measures runs, and prints one line for each."""

import numpy as np

from results import Results


def total_variation(run: Results) -> float:
    """Of a 1D density. What exceeds the exact solution's is oscillation."""
    return float(np.abs(np.diff(run.table()["density"])).sum())


def describe(run: Results) -> str:
    summary = run.summary
    if not run.finished:
        return f"FAILED at t = {summary['time']:.3g}"
    parts = [f"{summary['cells']:5} cells"]
    if "error" in summary:
        parts.append(f"L1 {run.error():.3e}")
    if (run.folder / "solution.csv").exists():
        parts.append(f"TV {total_variation(run):7.4f}")
    return "  ".join([*parts, f"demoted {1 - summary['level_share']['galerkin']:6.1%}",
                      f"min density {summary['min_density']:.3g}",
                      f"min pressure {summary['min_pressure']:.3g}",
                      f"{summary['loop_seconds']:.1f} s"])


def report(preset: str, runs: dict[str, Results]) -> None:
    for label, run in runs.items():
        print(f"  {preset}  {label:24}{describe(run)}")


def report_orders(preset: str, label: str, runs: list[Results], variable: str) -> None:
    """Each run has half the cell size of the one before."""
    errors = np.array([run.error(variable) for run in runs])
    orders = " ".join(f"{order:5.2f}" for order in np.log2(errors[:-1] / errors[1:]))
    demoted = 1 - runs[-1].summary["level_share"]["galerkin"]
    print(f"  {preset}  {label:24}{variable} orders {orders}  on the finest mesh: "
          f"L1 {errors[-1]:.2e}, demoted {demoted:.1%}")
