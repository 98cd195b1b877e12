"""The fill, which relabels a connected area of one label, or of none."""

from te_desktop.gui.tools.base import Patch, Point, Tool, connected, pixel_at
from te_desktop.model.geometry import Box


class Fill(Tool):
    def press(self, point: Point) -> None:
        document = self.host.document
        labels = document.labelling.layers[document.layer]
        if pixel := pixel_at(point, labels.shape):
            alike = labels == labels[pixel]
            self.host.paint_found(lambda _: Patch(Box.around(alike.shape), connected(alike, pixel)))
