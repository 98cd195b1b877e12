"""The weighted graph that every graph embedding starts from."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from te_desktop.methods.neighbours import nearest_neighbours
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.progress import Progress, silent

_FAINTEST = np.log(1e-12)
"""Weights are kept above this share of a typical one (as a logarithm), so that no degree is zero."""
_UNDERFLOW = np.log(1e-200)


@dataclass(frozen=True, eq=False)
class Graph:
    weights: sparse.csr_array
    """W: symmetric, nodes x nodes, with an empty diagonal."""
    distances: sparse.csr_array | None = None
    """The length of each edge, where it is not the distance between the two points."""
    notices: tuple[str, ...] = ()


def edge_ends(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The row and the column of each entry of ``matrix.data``."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices


def with_values(matrix: sparse.csr_array, values: np.ndarray) -> sparse.csr_array:
    """The same edges with other values."""
    return sparse.csr_array((values, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


def heat_kernel_graph(
    points: np.ndarray, neighbours: int, sigma: float, progress: Progress = silent
) -> Graph:
    """w_ij = exp(-|x_i - x_j|² / 2σ²) where either point is among the other's nearest neighbours.

    Czaja, Dong, Jabin and Ndjakou Njeunje (arXiv:1910.14543), section 4.1, steps 1 and 2.
    """
    count = len(points)
    if count < 2:
        raise TEDesktopError(f"A graph needs at least two points, and there is {count}. Give more points.")
    notices = []
    indices, squares = nearest_neighbours(points, neighbours, progress)
    if indices.shape[1] < neighbours:
        notices.append(
            f"There are only {count} points, so each has {count - 1} neighbours, not {neighbours}."
        )
    if copies := np.count_nonzero(squares[:, -1] == 0):
        if copies == count and (points == points[0]).all():
            raise TEDesktopError(
                "All the points are the same, so there is nothing to embed. Give varied data."
            )
        notices.append(
            f"{copies:,} points have only duplicates of themselves as neighbours, chosen arbitrarily. "
            "Leave out fill values and repeated points, or raise the number of neighbours k."
        )

    exponents = -squares / (2 * sigma**2)
    typical = np.median(exponents[:, 0])
    faint = exponents < typical + _FAINTEST
    if typical < _UNDERFLOW or faint.mean() > 0.5:
        distance = np.sqrt(np.median(squares[squares > 0]))
        raise TEDesktopError(
            f"The graph's weights underflow: neighbours are about {distance:.3g} apart, and the kernel width "
            f"σ is {sigma:g}. Raise sigma to about {distance:.2g}, or scale the data down, for example by "
            "dividing it by its maximum."
        )
    if outliers := np.count_nonzero(faint[:, 0]):
        notices.append(
            f"The weights of {outliers:,} outlying points underflow at σ = {sigma:g}. "
            "They are placed by their nearest neighbours alone. Raise sigma to give them a say."
        )
    values = np.exp(np.maximum(exponents, typical + _FAINTEST))
    return Graph(neighbour_weights(indices, values), notices=tuple(notices))


def neighbour_weights(indices: np.ndarray, values: np.ndarray) -> sparse.csr_array:
    """Symmetric weights from each point's neighbours and its weight to each, both points x k."""
    count, starts = len(indices), np.arange(0, indices.size + 1, indices.shape[1], dtype=np.int32)
    directed = sparse.csr_array((values.ravel(), indices.ravel().astype(np.int32), starts), (count, count))
    directed.sort_indices()
    return directed.maximum(directed.T).tocsr()
