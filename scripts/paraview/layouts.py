"""What all pictures share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paraview import simple

from run_files import Refusal

BLACK = [0.0, 0.0, 0.0]


@dataclass
class Moment:
    """The snapshot that is shown."""

    folder: Path
    time: float
    caption: str
    level_labels: list[str]

    @property
    def pictures(self) -> Path:
        return self.folder / "pictures"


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
