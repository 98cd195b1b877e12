"""Training labels drawn from a reference, as a user might give them. Each function returns a label raster."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from te_desktop.model.labels import class_counts

STROKE_LENGTH = 9
SMALLEST_FIELD = 15


def share_per_class(reference: np.ndarray, share: float, rng: np.random.Generator) -> np.ndarray:
    """A random share of each class, and at least one pixel."""
    return _random_pixels(reference, lambda size: max(1, round(share * size)), rng)


def pixels_per_class(reference: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """``count`` random pixels of each class, but no more than half of it, so that some are left to score."""
    return _random_pixels(reference, lambda size: max(1, min(count, size // 2)), rng)


def stroke_per_field(reference: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A short straight stroke in each connected field, leaving out specks."""
    labels = np.zeros_like(reference)
    for number in class_counts(reference):
        for field in _fields(reference == number):
            labels.flat[stroke_through(rng.choice(field), reference, rng)] = number
    return labels


def stroke_per_class(reference: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One short straight stroke for each class."""
    labels = np.zeros_like(reference)
    for number in class_counts(reference):
        start = rng.choice(np.concatenate(_fields(reference == number)))
        labels.flat[stroke_through(start, reference, rng)] = number
    return labels


def stroke_through(pixel: int, reference: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Flat indices of a stroke centred on a pixel, in a random direction, kept to that pixel's class."""
    angle = rng.uniform(0, np.pi)
    direction = np.array([np.sin(angle), np.cos(angle)])
    steps = np.arange(STROKE_LENGTH) - STROKE_LENGTH // 2
    centre = np.array(np.unravel_index(pixel, reference.shape))
    rows, columns = np.rint(centre + np.outer(steps, direction / np.abs(direction).max())).astype(int).T
    line = np.unique(np.ravel_multi_index((rows, columns), reference.shape, mode="clip"))
    return line[reference.flat[line] == reference.flat[pixel]]


def _random_pixels(
    reference: np.ndarray, count: Callable[[int], int], rng: np.random.Generator
) -> np.ndarray:
    labels = np.zeros_like(reference)
    for number, size in class_counts(reference).items():
        labels.flat[rng.choice(np.flatnonzero(reference == number), count(size), replace=False)] = number
    return labels


def _fields(mask: np.ndarray) -> list[np.ndarray]:
    """The flat indices of each connected field that is not a speck, or else of the largest speck."""
    numbered, _ = ndimage.label(mask)
    fields = [pixels for (pixels,) in ndimage.value_indices(numbered.ravel(), ignore_value=0).values()]
    return [field for field in fields if len(field) >= SMALLEST_FIELD] or [max(fields, key=len)]
