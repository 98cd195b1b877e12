"""The wand, which grows a patch from a pixel for as long as spectra stay within an angle of its own."""

from functools import partial

import numpy as np

from te_desktop.gui.tools.base import Patch, Point, Search, Tool, box_around, connected, pixel_at
from te_desktop.methods.spectral_angle import spectral_angle
from te_desktop.model.cube import Cube
from te_desktop.model.geometry import Box
from te_desktop.model.progress import Progress

_FIRST_REACH = 24


def grown(cube: Cube, bands: np.ndarray, pixel: tuple[int, int], degrees: float, progress: Progress) -> Patch:
    """Reads a window around the pixel, and doubles it until the patch no longer touches its sides."""
    whole, target, reach = Box.around(cube.shape), cube.spectrum(*pixel)[bands], _FIRST_REACH
    while True:
        box = box_around(pixel, margin=reach).intersect(whole)
        strips = []
        for strip in cube.blocks(box):
            progress("Growing the patch", (strip.top - box.top) / box.shape[0])
            strips.append(spectral_angle(cube.read(*strip.slices, bands), target) <= degrees)
        mask = connected(np.concatenate(strips), (pixel[0] - box.top, pixel[1] - box.left))
        sides = (mask[0], mask[:, 0], mask[-1], mask[:, -1])
        can_widen = (box.top > 0, box.left > 0, box.bottom < whole.bottom, box.right < whole.right)
        if not any(can and side.any() for can, side in zip(can_widen, sides, strict=True)):
            return Patch(box, mask)
        reach *= 2


class Wand(Tool):
    _previewed: tuple[tuple[int, int] | None, float] | None = None

    def hover(self, point: Point | None) -> None:
        wanted = (pixel_at(point, self.host.document.cube.shape), self.host.tolerance)
        if wanted != self._previewed:
            self._previewed = wanted
            self.host.show_found(self._search_from(point))

    def press(self, point: Point) -> None:
        self.host.show_found(None)
        if search := self._search_from(point):
            self.host.paint_found(search)

    def _search_from(self, point: Point | None) -> Search | None:
        cube, settings = self.host.document.cube, self.host.document.settings
        pixel = pixel_at(point, cube.shape)
        bands = np.setdiff1d(np.arange(cube.shape[2]), list(cube.left_out(settings.excluded_bands)))
        return partial(grown, cube, bands, pixel, self.host.tolerance) if pixel else None
