"""Dragged rectangles: one that labels, and one that limits the work."""

import numpy as np

from te_desktop.gui.tools.base import Patch, Point, Tool, box_around, corners
from te_desktop.model.geometry import Box


class Rectangle(Tool):
    _anchor: Point | None = None

    def press(self, point: Point) -> None:
        self._anchor = point

    def release(self, point: Point) -> None:
        box, self._anchor = self._box_to(point), None
        if box:
            self.use(box)

    def use(self, box: Box) -> None:
        self.host.paint(Patch(box, np.ones(box.shape, bool)))

    def outline(self, pointer: Point | None, zoom: float) -> list[Point]:
        box = self._box_to(pointer)
        return corners(box) if box else []

    def _box_to(self, point: Point | None) -> Box | None:
        if self._anchor is None or point is None:
            return None
        return box_around(self._anchor, point).intersect(Box.around(self.host.document.cube.shape))


class Region(Rectangle):
    def use(self, box: Box) -> None:
        """A click, or a rectangle around everything, lifts the limit."""
        document = self.host.document
        lifted = min(box.shape) < 2 or box == Box.around(document.cube.shape)
        document.change_settings(region=None if lifted else box)
