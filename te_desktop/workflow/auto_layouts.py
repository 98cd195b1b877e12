"""What the automatic preset keeps between runs: the scene's features, and its graphs at each scale."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from te_desktop.methods.cells import Codebook, group_means, renumbered
from te_desktop.methods.fields import Fields
from te_desktop.methods.nodes import self_tuning_graph
from te_desktop.methods.regions import borders
from te_desktop.methods.scene import Recipe, Scene
from te_desktop.model.cube import Cube
from te_desktop.model.progress import Progress, part
from te_desktop.model.settings import LARGE_PIXELS, Settings
from te_desktop.workflow.cache import Cache
from te_desktop.workflow.mapping import Layout
from te_desktop.workflow.memory import require
from te_desktop.workflow.scanning import Footprint, scan
from te_desktop.workflow.survey import Survey

_CELLS = 3000
_MOST_REGIONS = 7000
"""More superpixels than this are grouped into cells for the graph."""
_BYTES_A_PIXEL = 190


def nominal_pixels(survey: Survey) -> int:
    """How coarse the coarse graph is. Asked for on a small scene, it is that of a million pixels."""
    count = survey.box.shape[0] * survey.box.shape[1]
    return count if count > LARGE_PIXELS else 1_000_000


def describe_scene(
    cube: Cube, survey: Survey, recipe: Recipe, coarse: bool, progress: Progress
) -> tuple[Footprint, Scene]:
    require(3e8 + _BYTES_A_PIXEL * survey.box.shape[0] * survey.box.shape[1], "Limit the work to a region")
    footprint, pixels = scan(cube, survey, recipe.projection, np.float16, part(progress, 0, 0.5))
    size = np.interp(nominal_pixels(survey), (LARGE_PIXELS, 1e6, 4e6), (9, 25, 49)) if coarse else 6
    return footprint, Scene.of(recipe, footprint.valid, pixels, float(size), part(progress, 0.5, 1))


@dataclass(frozen=True, eq=False)
class Units:
    """Groups of pixels that can be scored together: superpixels above scale ½, and look-alikes below."""

    unit_of: np.ndarray
    means: np.ndarray
    sizes: np.ndarray


class Layouts:
    def __init__(self, cube: Cube, survey: Survey, coarse: bool, progress: Progress) -> None:
        self.footprint, self.scene = describe_scene(cube, survey, Recipe.fit(survey.tiles), coarse, progress)
        self._fields, self._units, self._layouts = Cache(), Cache(2), Cache(3)

    def fields(self, progress: Progress) -> Fields:
        return self._fields.get(None, lambda: Fields(self.scene, progress), progress)

    def units(self, scale: float, progress: Progress) -> Units:
        scene = self.scene
        if scale > 0.5:
            return Units(scene.region_of, scene.regions, scene.sizes)

        def grouped() -> Units:
            unit_of, count = _cells(scene.pixels, self.scene.view(scale), progress)
            return Units(unit_of, group_means(unit_of, scene.pixels, count), np.bincount(unit_of))

        return self._units.get(scale > 0.25, grouped, progress)

    def layout(self, scale: float, settings: Settings, progress: Progress) -> Layout:
        parameters, full = settings.parameters, settings.graph == "full"
        require(
            (self.footprint.count if full else 3 * _CELLS)
            * (160 * parameters.neighbours + 60 * parameters.dimensions + 1500),
            "Let the scene's size choose the graph, lower k or m, limit the work to a region",
        )

        def build() -> Layout:
            cell_of, points, touching, kind = (self._pixels if full else self._grouped)(scale, progress)
            graph = self_tuning_graph(points, parameters.neighbours, parameters.sigma, touching, progress)
            return Layout(cell_of, points, graph, kind)

        key = (scale > 0.25, scale > 0.5, full, parameters.neighbours, parameters.sigma)
        return self._layouts.get(key, build, progress)

    def _pixels(
        self, scale: float, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray, sparse.csr_array | None, str]:
        scene, own = self.scene, np.arange(self.footprint.count, dtype=np.int32)
        points = self.scene.view(scale)(scene.pixels)
        if scale <= 0.5:
            return own, points, None, "pixels"
        points = np.hstack([self.fields(progress).wide[scene.region_of], points / 2])
        return own, points, borders(self.footprint.raster(own, -1), len(own)), "pixels"

    def _grouped(
        self, scale: float, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray, sparse.csr_array | None, str]:
        units = self.units(scale, progress)
        points = self.scene.view(scale)(units.means)
        if scale <= 0.5:
            return units.unit_of, points, None, "groups of like pixels" if units.sizes.max() > 1 else "pixels"
        fields = self.fields(progress)
        points = np.hstack([fields.wide, points / 2])
        if len(points) <= _MOST_REGIONS:
            return units.unit_of, points, fields.links, "superpixels"
        cell_of, count = _cells(points, np.asarray, progress)
        return cell_of[units.unit_of], group_means(cell_of, points, count), None, "groups of like superpixels"


def _cells(
    rows: np.ndarray, view: Callable[[np.ndarray], np.ndarray], progress: Progress
) -> tuple[np.ndarray, int]:
    """The cell of each row, by its place in the ``view``, and the number of cells."""
    if len(rows) <= _CELLS:
        return np.arange(len(rows), dtype=np.int32), len(rows)
    chosen = np.random.default_rng(0).choice(len(rows), min(len(rows), 10 * _CELLS), replace=False)
    book = Codebook.fit(view(rows[chosen]), _CELLS)
    found, used = renumbered(
        book.assign(len(rows), lambda block: view(rows[block]), progress), len(book.centres)
    )
    return found, len(used)
