"""Reruns the paper's experiments, draws its figures, and prints the measurements behind them."""

import argparse
import sys
from pathlib import Path

from . import disc, flows, isentropic, tubes
from .runner import ROOT, NotRun, Runner

FIGURES = isentropic.FIGURES | tubes.FIGURES | disc.FIGURES | flows.FIGURES


def figures_named(name: str) -> list[str]:
    if name in FIGURES:
        return [name]
    return [figure for figure in FIGURES if figure.startswith(f"{name}_")]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Figures: " + ", ".join(FIGURES))
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="a figure, or the first words of several, such as sod; all by default")
    parser.add_argument("--rdmood", type=Path, default=ROOT / "build" / "rdmood", metavar="PATH",
                        help="the solver (default: build/rdmood)")
    parser.add_argument("--ranks", type=int, default=1, help="MPI ranks of each run (default: 1)")
    parser.add_argument("--output", type=Path, default=ROOT / "results" / "figures", metavar="DIR",
                        help="for the pictures and the runs; delete a run's folder to repeat it "
                             "(default: results/figures)")
    parser.add_argument("--kept-only", action="store_true",
                        help="start no run, and draw what the kept runs allow")
    arguments = parser.parse_args()
    for name in arguments.names:
        if not figures_named(name):
            parser.error(f"no figure is named {name}; --help lists them")
    if arguments.ranks < 1:
        parser.error("--ranks must be at least 1")
    if not arguments.kept_only and not arguments.rdmood.is_file():
        parser.error(f"{arguments.rdmood} is missing: build it, or name another with --rdmood")
    return arguments


def main() -> int:
    """Returns 1 if a figure could not be drawn."""
    arguments = parse_arguments()
    runner = Runner(arguments.rdmood.resolve(), arguments.ranks, arguments.output.resolve(),
                    arguments.kept_only)
    runner.folder.mkdir(parents=True, exist_ok=True)
    chosen = [figure for name in arguments.names for figure in figures_named(name)]
    status = 0
    for name in dict.fromkeys(chosen or FIGURES):
        print(name, flush=True)
        try:
            FIGURES[name](runner).savefig(runner.folder / f"{name}.png", dpi=130)
        except NotRun as reason:
            print(f"{name} is not drawn: {reason}", file=sys.stderr)
            status = 1
    print(f"The pictures are in {runner.folder}.")
    return status
