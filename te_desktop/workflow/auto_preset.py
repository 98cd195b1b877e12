"""The automatic preset: strokes are spread into μ, which sets a and r; the embedding gives the map."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from te_desktop.methods.cells import blocks, renumbered
from te_desktop.methods.classifiers import CLASSIFIERS
from te_desktop.methods.operators import Prior
from te_desktop.methods.spreading import Spreading, margins, memberships
from te_desktop.methods.threads import shared_cores
from te_desktop.model.cube import Cube
from te_desktop.model.labels import LabelledPixels
from te_desktop.model.progress import Progress, part
from te_desktop.model.results import Result, Task
from te_desktop.model.settings import STEERED
from te_desktop.workflow.auto_layouts import Layouts, Units, nominal_pixels
from te_desktop.workflow.mapping import Layout, Seeds, coarse_notice, map_directly, result_of
from te_desktop.workflow.memory import require
from te_desktop.workflow.survey import Survey

_EXAMPLES = {"preview": 400, "coarse": 1000, "run": 2000}
"""The most painted pixels that the spectral views learn from."""
_SURE_LEAD = {0.5: 0.85, 1.0: 0.1}
"""By scale, the lead in μ from which a node teaches the classifier. The embedding decides the others.

Over fields the spreading has used the neighbours already, so the embedding has less to add there.
"""
_QUICK_PIXELS = 60_000
"""Past this, a preview scores units of pixels."""
_DOUBTFUL_LEAD = 0.45
_CLOSER_PIXELS, _CLOSER_SHARE = 500_000, 0.25
"""On a coarse graph, as many pixels as the larger of these may be scored singly."""


@dataclass(frozen=True, eq=False)
class _Spread:
    """μ for pieces of the scene. A piece is a pixel, or the pixels of a unit that needs no closer look."""

    piece_of: np.ndarray
    mu: np.ndarray
    classes: np.ndarray
    scale: float


class AutoPreset:
    def __init__(self, cube: Cube, survey: Survey, coarse: bool, progress: Progress) -> None:
        self._layouts, self._coarse = Layouts(cube, survey, coarse, progress), coarse
        self._footprint, self._scene = self._layouts.footprint, self._layouts.scene
        self._closer = max(_CLOSER_PIXELS / nominal_pixels(survey), _CLOSER_SHARE)

    def preview(self, task: Task, progress: Progress) -> Result:
        """The spreading alone."""
        seeds, spreading, scale = self._spreading(task, _EXAMPLES["preview"], progress)
        units = self._layouts.units(scale, progress) if self._footprint.count > _QUICK_PIXELS else None
        spread = self._spread(spreading, seeds, scale, units, 0, progress)
        labels, confidence = seeds.numbers[spread.classes], spread.mu.max(axis=1).astype(np.float16)
        pieces = spread.piece_of
        result = result_of(
            task,
            self._footprint,
            seeds,
            pieces,
            labels[pieces],
            confidence[pieces],
            spread.mu[:, :0],
            spread.mu,
        )
        return replace(result, scale=scale, summary=f"{_described(task, scale)}.")

    def run(self, task: Task, prior: LabelledPixels | None, progress: Progress) -> Result:
        settings, most = task.settings, _EXAMPLES["coarse" if self._coarse else "run"]
        seeds, spreading, scale = self._spreading(task, most, part(progress, 0, 0.1))
        layout = self._layouts.layout(scale, settings, part(progress, 0.1, 0.3))
        if prior is None and settings.method in STEERED:
            units = self._layouts.units(scale, progress) if self._coarse else None
            spread = self._spread(spreading, seeds, scale, units, self._closer, part(progress, 0.3, 0.6))
            result = self._transported(task, seeds, spread, layout, part(progress, 0.6, 1))
        else:
            known = task.strokes if prior is None else prior
            result = map_directly(task, known, self._footprint, seeds, layout, part(progress, 0.3, 1))
        summary = (
            f"{_described(task, scale)}; {settings.method.upper()} on {len(layout.points):,} {layout.kind}."
        )
        notices = (coarse_notice(self._footprint, layout),) if self._coarse else ()
        return replace(result, scale=scale, summary=summary, notices=notices + result.notices)

    def _spreading(self, task: Task, most: int, progress: Progress) -> tuple[Seeds, Spreading, float]:
        seeds = Seeds.of(task.strokes, self._footprint)
        progress("Spreading the strokes", 0.0)
        spreading = Spreading(
            self._scene, lambda: self._layouts.fields(progress), seeds.rows, seeds.classes, most, progress
        )
        scale = task.settings.scale
        scale = spreading.choose_scale() if scale is None else scale
        return seeds, spreading, scale

    def _spread(
        self,
        spreading: Spreading,
        seeds: Seeds,
        scale: float,
        units: Units | None,
        closer: float,
        progress: Progress,
    ) -> _Spread:
        """Scores the ``units``, then singly the pixels of doubtful ones, up to the share ``closer``."""
        scene, count = self._scene, len(seeds.numbers)
        spreading.scores(self._scene.pixels[:0], slice(0), scale)  # Fits the views, before threads need them.
        if units is None:
            piece_of, whole = np.arange(len(scene.pixels), dtype=np.int32), np.zeros((0, count), np.float32)
            single = np.setdiff1d(piece_of, seeds.rows, assume_unique=True)
        else:
            piece_of, whole = units.unit_of.copy(), spreading.scores(units.means, slice(None), scale)
            single = seeds.rows[:0]
            if closer:
                lead = margins(whole) / min(1, 2.1 - 2 * scale)
                order = np.argsort(lead)
                affordable = np.cumsum(units.sizes[order]) <= closer * len(piece_of)
                doubtful = np.zeros(len(whole), bool)
                doubtful[order[affordable & (lead[order] < _DOUBTFUL_LEAD)]] = True
                single = np.flatnonzero(doubtful[piece_of])
        pieces = len(whole) + len(single) + len(seeds.rows)
        require(pieces * (4 * count + 80), "Merge some classes, limit the work to a region")
        mu = np.zeros((pieces, count), np.float32)
        mu[: len(whole)] = memberships(whole)

        def fill(rows: slice) -> int:
            scores = spreading.scores(scene.pixels[single[rows]], scene.region_of[single[rows]], scale)
            mu[len(whole) :][rows] = memberships(scores)
            return rows.stop

        with shared_cores(worthwhile=True) as mapped:
            for done in mapped(fill, blocks(len(single), 3000)):
                progress("Spreading the strokes", done / len(single))
        piece_of[single] = len(whole) + np.arange(len(single))
        piece_of[seeds.rows] = painted = len(whole) + len(single) + np.arange(len(seeds.rows))
        mu[painted, seeds.classes] = 1
        return _Spread(piece_of, mu, mu.argmax(axis=1), scale)

    def _transported(
        self, task: Task, seeds: Seeds, spread: _Spread, layout: Layout, progress: Progress
    ) -> Result:
        settings, count = task.settings, len(seeds.numbers)
        piece_of, used = renumbered(spread.piece_of, len(spread.mu))
        sizes, cells = np.bincount(piece_of), np.empty(len(used), np.int32)
        cells[piece_of] = layout.cell_of
        lead = np.interp(spread.scale, list(_SURE_LEAD), list(_SURE_LEAD.values()))
        clear = np.concatenate([margins(spread.mu[used[rows]]) >= lead for rows in blocks(len(used))])
        progress("Spreading the strokes", 0.0)
        nodes = layout.divide(cells, spread.classes[used] + count * clear, sizes)
        sure, node_classes = np.divmod(nodes.kinds, count)
        members = sparse.csr_array(
            (sizes.astype(np.float32), (nodes.node_of, used)), (len(sure), len(spread.mu))
        )
        shares = members @ spread.mu
        shares /= shares.sum(axis=1, keepdims=True)
        weights = settings.known_weights(seeds.numbers.tolist())
        prior = Prior(seeds.numbers[node_classes], weights, shares.max(axis=1).astype(np.float64))
        embedding = nodes.embed(prior, settings, part(progress, 0, 0.9))

        # Scaled as in the commute-time distance, so that a class's inner variation counts for little.
        vectors = embedding.vectors / np.sqrt(embedding.values + 0.01 * embedding.values.mean() + 1e-12)
        taught = sure > 0
        if not taught.all():
            node_classes[~taught] = CLASSIFIERS[settings.classifier](
                vectors[taught], node_classes[taught], vectors[~taught], settings.seed, part(progress, 0.9, 1)
            )[0]
        final = node_classes[nodes.node_of]
        return result_of(
            task,
            self._footprint,
            seeds,
            nodes.node_of[piece_of],
            seeds.numbers[final][piece_of],
            spread.mu[used, final].astype(np.float16)[piece_of],
            embedding.vectors,
            shares,
        )


def _described(task: Task, scale: float) -> str:
    meaning = (
        "fine detail, each pixel by its own spectrum",
        "fine detail, with noise smoothed over a few pixels",
        "small patches, by spectrum and by surroundings",
        "large fields, with strokes spread to their edges",
    )[int(np.searchsorted((0.25, 0.55, 0.8), scale))]
    return f"{'Chose' if task.settings.scale is None else 'Set to'} scale {scale:g}: {meaning}"
