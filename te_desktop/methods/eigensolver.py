"""The lowest eigenpairs of a graph Laplacian with a potential, against a diagonal mass."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from te_desktop.methods.graphs import edge_ends, with_values
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.progress import Progress, silent

_STAGE = "Solving for eigenvectors"
_DENSE = 600


@dataclass(frozen=True, eq=False)
class Modes:
    values: np.ndarray
    """Rising."""
    vectors: np.ndarray
    """Nodes x values, orthonormal under the mass."""
    pieces: int
    """The number of the graph's connected components."""


def lowest_modes(
    links: sparse.csr_array,
    potential: np.ndarray,
    mass: np.ndarray,
    count: int,
    seed: int = 0,
    progress: Progress = silent,
) -> Modes:
    """Solve (Laplacian of ``links`` + diag(``potential``)) z = λ diag(``mass``) z for the lowest λ."""
    progress(_STAGE, 0.0)
    root = np.sqrt(mass)
    i, j = edge_ends(links)
    diagonal = (links.sum(axis=1) + potential) / mass
    matrix = (sparse.diags_array(diagonal) - with_values(links, links.data / root[i] / root[j])).tocsr()
    pieces = connected_components(links, directed=False)[0]
    if len(mass) <= max(_DENSE, 3 * count):
        values, vectors = np.linalg.eigh(matrix.toarray())
        values, vectors = values[:count], vectors[:, :count]
    else:
        shifted = (matrix + 1e-4 * sparse.eye_array(len(mass))).tocsc()
        factors = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        start = root * np.random.default_rng(seed).standard_normal(len(mass))
        vectors = _lanczos(factors.solve, start, count, progress)
        values = np.vecdot(vectors, matrix @ vectors, axis=0)
    if not np.linalg.norm(matrix @ vectors - vectors * values, axis=0).max() < 1e-4:
        raise TEDesktopError("The eigensolver did not converge. Lower big or α̂, or raise k or σ.")
    return Modes(values, vectors / root[:, None], pieces)


def _lanczos(
    apply: Callable[[np.ndarray], np.ndarray], start: np.ndarray, count: int, progress: Progress
) -> np.ndarray:
    steps = 0

    def step(vector: np.ndarray) -> np.ndarray:
        nonlocal steps
        steps += 1
        progress(_STAGE, steps / (steps + count))
        return apply(vector)

    try:
        operator = LinearOperator((len(start), len(start)), step, dtype=start.dtype)
        return eigsh(operator, count, which="LA", v0=start, tol=1e-10, maxiter=100)[1][:, ::-1]
    except ArpackError as error:
        raise TEDesktopError("The eigensolver did not converge. Lower big or α̂, or raise k or σ.") from error
