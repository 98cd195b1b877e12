"""A project frozen at one moment, so that it can be saved, scored or exported on another thread."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from te_desktop.model.classes import LabelClass
from te_desktop.model.cube import Cube
from te_desktop.model.history import Run, Study
from te_desktop.model.labels import LabelledPixels
from te_desktop.model.results import Result, Task
from te_desktop.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Snapshot:
    cube: Cube
    classes: tuple[LabelClass, ...]
    strokes: LabelledPixels
    validation: LabelledPixels
    reference: LabelledPixels
    settings: Settings
    result: Result | None = None
    runs: tuple[Run, ...] = ()
    studies: tuple[Study, ...] = ()
    view: Mapping[str, Any] = field(default_factory=dict)
    """Plain JSON values that only the window reads."""
    reference_name: str = ""
    label_files: tuple[Path, ...] = ()
    """The files that labels were imported from. Exports must not replace these."""
    path: Path | None = None

    @property
    def task(self) -> Task:
        return Task(self.strokes, self.settings.without_cleanup())
