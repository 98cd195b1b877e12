"""Tools that take something from the pixel under a click."""

from te_desktop.gui.tools.base import Point, Tool, pixel_at


class ClassPicker(Tool):
    def press(self, point: Point) -> None:
        """Choose the class that is painted here, or else the one on the map."""
        document = self.host.document
        if pixel := pixel_at(point, document.cube.shape):
            rasters = [
                document.labelling.layers[layer] for layer in (document.layer, "strokes", "validation")
            ]
            rasters += [document.outcome.labels] if document.outcome else []
            found = (document.labelling.find(int(raster[pixel])) for raster in rasters)
            if label := next(filter(None, found), None):
                document.choose_class(label.number)


class Pin(Tool):
    def press(self, point: Point) -> None:
        """Pin this pixel's spectrum, or unpin it."""
        document = self.host.document
        if pixel := pixel_at(point, document.cube.shape):
            others = [pinned for pinned in document.pinned if pinned != pixel]
            document.set_pinned(others if pixel in document.pinned else [*others, pixel])
