"""The polygon, clicked corner by corner."""

import numpy as np

from te_desktop.gui.tools.base import Host, Patch, Point, Tool, box_around
from te_desktop.model.geometry import Box


def enclosed(vertices: list[Point], shape: tuple[int, ...]) -> Patch:
    """The pixels whose centres lie inside a polygon."""
    from rasterio.features import rasterize

    box = box_around(*vertices).intersect(Box.around(shape))
    if box.is_empty:
        return Patch(box, np.zeros(box.shape, bool))
    ring = [(column - box.left, row - box.top) for row, column in [*vertices, vertices[0]]]
    return Patch(box, rasterize([{"type": "Polygon", "coordinates": [ring]}], box.shape, dtype="uint8") > 0)


class Polygon(Tool):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._vertices: list[Point] = []

    def press(self, point: Point) -> None:
        if point not in self._vertices[-1:]:
            self._vertices.append(point)

    def double_click(self, point: Point) -> None:
        self.press(point)
        self.finish()

    def finish(self) -> None:
        if len(self._vertices) >= 3:
            vertices, shape, self._vertices = self._vertices, self.host.document.cube.shape, []
            self.host.paint_found(lambda _: enclosed(vertices, shape))

    def step_back(self) -> None:
        del self._vertices[-1:]

    def outline(self, pointer: Point | None, zoom: float) -> list[Point]:
        return [*self._vertices, pointer] if self._vertices and pointer else self._vertices
