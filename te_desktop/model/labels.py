"""Label rasters as values: whole with their classes, or as the list of pixels that are labelled."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from te_desktop.model.classes import LabelClass

LABEL_TYPE = np.uint16
"""The type of every label raster and map. 0 means unlabelled."""


def class_counts(raster: np.ndarray) -> dict[int, int]:
    """The number of pixels of each class that occurs, by rising class number."""
    counts = np.bincount(raster[raster > 0])
    return {int(number): int(counts[number]) for number in np.flatnonzero(counts)}


@dataclass(frozen=True, eq=False)
class LabelSet:
    """A label raster as read from a file, with a class for every number in it."""

    raster: np.ndarray
    classes: tuple[LabelClass, ...]
    name: str = ""
    files: tuple[Path, ...] = ()
    numbered: bool = True
    """False where the file has only names or colours, so that the numbers are ours."""
    named: bool = False
    """True where the names are the file's own."""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class LabelledPixels:
    """The labelled pixels of a raster: rising flat indices, and the class of each."""

    shape: tuple[int, int]
    pixels: np.ndarray
    labels: np.ndarray

    @classmethod
    def of(cls, raster: np.ndarray) -> LabelledPixels:
        pixels = np.flatnonzero(raster != 0)
        return cls((raster.shape[0], raster.shape[1]), pixels, raster.ravel()[pixels].astype(LABEL_TYPE))

    def __len__(self) -> int:
        return len(self.pixels)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, LabelledPixels)
            and self.shape == other.shape
            and np.array_equal(self.pixels, other.pixels)
            and np.array_equal(self.labels, other.labels)
        )

    def subset(self, keep: np.ndarray) -> LabelledPixels:
        """Those pixels for which the boolean ``keep`` is true."""
        return LabelledPixels(self.shape, self.pixels[keep], self.labels[keep])

    def raster(self) -> np.ndarray:
        raster = np.zeros(self.shape, LABEL_TYPE)
        raster.ravel()[self.pixels] = self.labels
        return raster
