"""Runs the cases of parameters/paper, and keeps the runs that have ended."""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from results import Results

ROOT = Path(__file__).resolve().parents[3]
PRESETS = ("paper", "tuned")
RUN_COULD_NOT_GO_ON = 3


class NotRun(Exception):
    """A run is needed that is not kept, and may not or could not be made."""


@dataclass(frozen=True)
class Geometry:
    """A file in meshes/, with another value for one of its constants."""

    name: str
    constant: str
    value: float

    def write(self, folder: Path) -> Path:
        path = folder / f"{self.name}-{self.constant}_{self.value}.geo"
        path.write_text(f'{self.constant} = {self.value};\n'
                        f'Include "{ROOT / "meshes" / self.name}.geo";\n')
        return path


@dataclass(frozen=True)
class Runner:
    executable: Path
    ranks: int
    folder: Path
    kept_only: bool

    def run(self, case: str, preset: str, *settings: str, mesh: Geometry | None = None) -> Results:
        """A setting is "Section/Key=value". A failed run is a result too, and is kept."""
        words = [case, preset, *sorted(setting.rpartition("/")[2] for setting in settings)]
        if mesh:
            words.append(f"{mesh.constant}={mesh.value}")
        folder = self.folder / "-".join(re.sub(r"[^\w.]+", "_", word.lower()) for word in words)
        if not _has_ended(folder):
            if self.kept_only:
                raise NotRun(f"{folder.name} has not been run")
            if mesh:
                settings += (f"Mesh/File={mesh.write(self.folder)}",)
            self._start(case, folder, (f"Scheme/Preset={preset}", *settings))
        return Results(folder)

    def _start(self, case: str, folder: Path, settings: tuple[str, ...]) -> None:
        print(f"running {folder.name}", file=sys.stderr, flush=True)
        launcher = ["mpirun", "-np", str(self.ranks)] if self.ranks > 1 else []
        overrides = [word for setting in settings for word in ("--set", setting)]
        process = subprocess.run(
            [*launcher, str(self.executable), str(ROOT / "parameters" / "paper" / f"{case}.prm"),
             "--output", str(folder), "--resume", *overrides], capture_output=True, text=True)
        if process.returncode not in (0, RUN_COULD_NOT_GO_ON) or not _has_ended(folder):
            raise NotRun(f"{folder.name} did not end. {process.stderr.strip()}")


def _has_ended(folder: Path) -> bool:
    return (folder / "summary.json").exists() and Results(folder).summary["status"] != "stopped"
