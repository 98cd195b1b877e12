"""The round brush, and the eraser."""

import math

import numpy as np

from te_desktop.gui.tools.base import Patch, Point, Tool, box_around
from te_desktop.model.geometry import Box

_SMALLEST_OUTLINE = 4
"""Its radius in screen pixels, so that it shows at every zoom."""


def brush_centre(point: Point, size: int) -> Point:
    """The nearest pixel centre for an odd size and corner for an even one, so every dab is the same."""
    if size % 2:
        return math.floor(point[0]) + 0.5, math.floor(point[1]) + 0.5
    return round(point[0]), round(point[1])


def swept(start: Point, end: Point, size: int, shape: tuple[int, ...]) -> Patch:
    """The pixels whose centres a disc covers on its way between two points."""
    (top, left), (bottom, right) = brush_centre(start, size), brush_centre(end, size)
    box = box_around(start, end, margin=size // 2 + 1).intersect(Box.around(shape))
    rows = np.arange(box.top, box.bottom)[:, None] + 0.5 - top
    columns = np.arange(box.left, box.right)[None, :] + 0.5 - left
    down, across = bottom - top, right - left
    along = ((rows * down + columns * across) / max(down**2 + across**2, 1)).clip(0, 1)
    return Patch(box, (rows - along * down) ** 2 + (columns - along * across) ** 2 <= size**2 / 4 + 1e-9)


class Brush(Tool):
    erases = False
    _last: Point

    def press(self, point: Point) -> None:
        self._last = point
        self.drag(point)

    def drag(self, point: Point) -> None:
        self.host.paint(swept(self._last, point, self.host.size, self.host.document.cube.shape), self.erases)
        self._last = point

    def release(self, point: Point) -> None:
        self.drag(point)

    def outline(self, pointer: Point | None, zoom: float) -> list[Point]:
        if pointer is None:
            return []
        row, column = brush_centre(pointer, self.host.size)
        radius = max(self.host.size / 2, _SMALLEST_OUTLINE / zoom)
        angles = np.linspace(0, 2 * math.pi, 48, endpoint=False)
        return [(row + radius * math.sin(angle), column + radius * math.cos(angle)) for angle in angles]


class Eraser(Brush):
    erases = True
