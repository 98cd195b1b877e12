"""The last steps of both presets: from a graph and what is known on it, to an embedding and classes."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from te_desktop.methods.classifiers import CLASSIFIERS
from te_desktop.methods.embeddings import Embedding, embed
from te_desktop.methods.graphs import Graph
from te_desktop.methods.nodes import divided
from te_desktop.methods.operators import Prior
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.labels import LABEL_TYPE, LabelledPixels
from te_desktop.model.progress import Progress, part
from te_desktop.model.results import Result, Task
from te_desktop.model.settings import STEERED, Settings
from te_desktop.workflow.cache import Cache
from te_desktop.workflow.scanning import Footprint


@dataclass(frozen=True, eq=False)
class Seeds:
    """The painted pixels that take part, as rows of the footprint, with classes that count from 0."""

    rows: np.ndarray
    classes: np.ndarray
    numbers: np.ndarray
    notices: tuple[str, ...]

    @classmethod
    def of(cls, strokes: LabelledPixels, footprint: Footprint) -> Seeds:
        rows, labels = footprint.find(strokes)
        if not len(rows):
            raise TEDesktopError(
                "No painted pixel can be used: each lies outside the region or has no data. "
                "Paint on the data, or change the region."
            )
        numbers, classes = np.unique(labels, return_inverse=True)
        notices = []
        if lost := len(strokes) - len(rows):
            notices.append(
                f"{lost:,} painted pixels have no data or lie outside the region, and are not used."
            )
        if len(numbers) == 1:
            notices.append("Only one class is painted, so every pixel gets it. Paint a second class.")
        return cls(rows, classes, numbers.astype(LABEL_TYPE), tuple(notices))


@dataclass(frozen=True, eq=False)
class Layout:
    """A graph whose nodes are cells of pixels, or single ones. No label has shaped it."""

    cell_of: np.ndarray
    points: np.ndarray
    graph: Graph
    kind: str
    """What a cell is, in the plural."""
    embeddings: Cache = field(default_factory=Cache)

    def divide(self, cells: np.ndarray, kinds: np.ndarray, sizes: np.ndarray | None) -> Nodes:
        """A node for each kind in each cell, given those of things that hold ``sizes`` pixels each."""
        keys, node_of = np.unique(cells.astype(np.int64) * (kinds.max() + 1) + kinds, return_inverse=True)
        node_cells, node_kinds = np.divmod(keys, kinds.max() + 1)
        graph = self.graph
        if len(keys) > len(self.points):
            graph = divided(graph, node_cells, np.bincount(node_of, sizes))
        return Nodes(node_of.astype(np.int32), node_kinds, self.points[node_cells], graph)


@dataclass(frozen=True, eq=False)
class Nodes:
    node_of: np.ndarray
    kinds: np.ndarray
    points: np.ndarray
    graph: Graph

    def embed(self, prior: Prior, settings: Settings, progress: Progress) -> Embedding:
        return embed(
            settings.method, self.points, self.graph, prior, settings.parameters, settings.seed, progress
        )


def map_directly(
    task: Task, known: LabelledPixels, footprint: Footprint, seeds: Seeds, layout: Layout, progress: Progress
) -> Result:
    """As in the paper: μ is 1 on the ``known`` pixels and 0 elsewhere, and nothing is spread."""
    settings = task.settings
    rows, labels = footprint.find(known)
    weights = settings.known_weights(np.unique(labels).tolist()) if settings.method in STEERED else {}
    used = np.isin(labels, list(weights))
    rows, labels = rows[used], labels[used]

    def embedded() -> tuple[Nodes, Embedding]:
        kinds = np.zeros(footprint.count, np.int64)
        kinds[rows] = labels
        nodes = layout.divide(layout.cell_of, kinds, None)
        return nodes, nodes.embed(Prior(nodes.kinds, weights), settings, part(progress, 0, 0.9))

    key = (
        settings.method,
        settings.parameters,
        settings.seed,
        *weights.items(),
        rows.tobytes(),
        labels.tobytes(),
    )
    nodes, embedding = layout.embeddings.get(key, embedded, progress)
    examples = np.unique(np.column_stack([nodes.node_of[seeds.rows], seeds.classes]), axis=0)
    classes, sure = CLASSIFIERS[settings.classifier](
        embedding.vectors[examples[:, 0]],
        examples[:, 1],
        embedding.vectors,
        settings.seed,
        part(progress, 0.9, 1),
    )
    return result_of(
        task,
        footprint,
        seeds,
        nodes.node_of,
        seeds.numbers[classes][nodes.node_of],
        sure.astype(np.float16)[nodes.node_of],
        embedding.vectors,
        nodes.kinds[:, None] == seeds.numbers,
        (*layout.graph.notices, *embedding.notices),
    )


def result_of(
    task: Task,
    footprint: Footprint,
    seeds: Seeds,
    node_of: np.ndarray,
    labels: np.ndarray,
    confidence: np.ndarray,
    embedding: np.ndarray,
    memberships: np.ndarray,
    notices: tuple[str, ...] = (),
) -> Result:
    """From values for each of the footprint's pixels. Painted pixels keep their class."""
    labels[seeds.rows], confidence[seeds.rows] = seeds.numbers[seeds.classes], 1
    return Result(
        task=task,
        labels=footprint.raster(labels),
        confidence=footprint.raster(confidence),
        nodes=footprint.raster(node_of, -1),
        embedding=embedding.astype(np.float32),
        memberships=memberships.astype(np.float32),
        class_numbers=tuple(seeds.numbers.tolist()),
        summary="",
        notices=(*footprint.notices, *seeds.notices, *notices),
    )


def coarse_notice(footprint: Footprint, layout: Layout) -> str:
    return (
        f"The graph is coarse: {len(layout.points):,} {layout.kind} stand for {footprint.count:,} pixels. "
        "Every pixel still gets a class."
    )
