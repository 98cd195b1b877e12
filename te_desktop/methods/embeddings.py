"""One entry to all eight embeddings."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from te_desktop.methods.baselines import BASELINES
from te_desktop.methods.eigensolver import lowest_modes
from te_desktop.methods.graphs import Graph
from te_desktop.methods.operators import OPERATORS, Prior
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.progress import Progress, silent
from te_desktop.model.settings import Parameters


@dataclass(frozen=True, eq=False)
class Embedding:
    vectors: np.ndarray
    """Nodes x dimensions. Each column's entry of largest size is positive."""
    values: np.ndarray
    """The eigenvalue of each column."""
    notices: tuple[str, ...] = ()
    """Those of the embedding itself, not the graph's."""


def embed(
    method: str,
    points: np.ndarray,
    graph: Graph,
    prior: Prior | None,
    parameters: Parameters,
    seed: int = 0,
    progress: Progress = silent,
) -> Embedding:
    """Embed the graph's nodes, which are the rows of ``points``, in up to ``parameters.dimensions``.

    The eigenmaps give u¹..uᵐ of T u = λ D u, each scaled so that uᵀ D u = 1.
    """
    notices = []
    if method in BASELINES:
        values, vectors = BASELINES[method](points, graph, parameters, seed, progress)
    else:
        weights = sparse.csr_array(graph.weights, dtype=np.float64)
        operator = OPERATORS[method](weights, prior or Prior(np.full(len(points), -1), {}), parameters)
        # A node without edges is a piece of its own, and any mass will do for it.
        degrees = np.where(operator.degrees > 0, operator.degrees, operator.degrees.mean() or 1.0)
        count = min(parameters.dimensions + 1, len(points))
        modes = lowest_modes(operator.links, operator.potential, degrees / operator.a, count, seed, progress)
        values, vectors = modes.values[1:], modes.vectors[:, 1:] / operator.a[:, None]
        vectors /= np.sqrt(degrees @ vectors**2)
        if modes.pieces > 1:
            notices.append(
                f"The graph is not connected: it has {modes.pieces:,} pieces, so up to "
                f"{min(modes.pieces - 1, len(values))} of the {len(values)} dimensions only tell pieces "
                "apart. Raise the number of neighbours k, or the kernel width σ, to join them."
            )
    if not len(values):
        raise TEDesktopError("The points do not differ, so there is nothing to embed. Give varied data.")
    if len(values) < parameters.dimensions:
        notices.append(f"The data allow only {len(values)} dimensions, not {parameters.dimensions}.")
    vectors *= np.where(vectors.max(axis=0) >= -vectors.min(axis=0), 1, -1)
    return Embedding(vectors, values, tuple(notices))
