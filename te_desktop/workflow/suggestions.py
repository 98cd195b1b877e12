"""Where a stroke would help most."""

import numpy as np

from te_desktop.model.geometry import Box
from te_desktop.model.results import Result

_WORKING_SIDE = 300
_LEAST_DOUBT = 0.01


def suggest(result: Result, count: int = 5) -> list[Box]:
    """Small boxes in the middle of the largest doubtful areas, best first and well apart."""
    from scipy import ndimage

    doubt = np.where(result.labels > 0, 1 - result.confidence.astype(np.float32), 0)
    step = max(1, round(doubt.size**0.5 / _WORKING_SIDE))
    doubt = doubt[::step, ::step]
    reach = max(1.5, doubt.size**0.5 / 50)
    # Doubt along a border is thin, and no stroke removes it. Only doubt that is also widespread counts.
    worth = np.sqrt(doubt) * ndimage.gaussian_filter(doubt, reach, mode="constant")
    boxes: list[Box] = []
    half, apart = round(2 * reach) * step, round(5 * reach)
    while len(boxes) < count and worth.max() > _LEAST_DOUBT**1.5:
        row, column = (int(place) for place in np.unravel_index(worth.argmax(), worth.shape))
        worth[max(row - apart, 0) : row + apart + 1, max(column - apart, 0) : column + apart + 1] = 0
        row, column = row * step, column * step
        box = Box(row - half, column - half, row + half + 1, column + half + 1)
        boxes.append(box.intersect(Box.around(result.labels.shape)))
    return boxes
