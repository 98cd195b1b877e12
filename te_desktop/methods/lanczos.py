"""Block Lanczos with thick restarts.

ARPACK takes one vector at a time. A block makes sparse products and triangular solves several times cheaper
for each vector, and finds repeated eigenvalues, which scenes of well separated materials nearly have.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

Apply = Callable[[np.ndarray], np.ndarray]
_RESTARTS = 30


def basis_size(count: int, width: int) -> int:
    """The most vectors that are held, for ``count`` eigenvectors and blocks of ``width``."""
    return 4 * count + 10 * width


def dominant_vectors(
    apply: Apply,
    start: np.ndarray,
    count: int,
    excluded: sparse.csr_array,
    tolerance: float,
    report: Callable[[float], None],
) -> np.ndarray | None:
    """Rows that span the ``count`` top eigenvectors of a symmetric operator; None if they do not converge.

    ``apply`` and ``start`` have a vector in each row. The orthonormal rows of ``excluded`` are eigenvectors
    that are known already. ``report`` gets an estimate of the share done.
    """
    width, size = len(start), basis_size(count, len(start))
    basis = np.empty((size + width, start.shape[1]), start.dtype)
    projected = np.zeros((size + width, size + width))
    basis[:width] = _orthonormal(start, basis[:0], excluded)
    coupled, begin, restarts = 0, 0, 0
    while restarts < _RESTARTS:
        end = begin + width
        image = apply(basis[begin:end])
        overlaps = image @ basis[coupled:end].T
        image = image - overlaps @ basis[coupled:end]
        following = basis[end : end + width] = _orthonormal(image, basis[:end], excluded)
        coupling = following @ image.T
        projected[begin:end, coupled:end] = overlaps
        coupled, begin = begin, end
        if end < 2 * count + width:
            report(0.5 * end / (2 * count + width))
            continue

        values, mixes = np.linalg.eigh(projected[:end, :end], UPLO="L")
        values, mixes = values[::-1], mixes[:, ::-1]
        leftovers = coupling @ mixes[-width:, :count] / values[:count]
        converged = np.linalg.norm(leftovers, axis=0) <= tolerance
        report(0.5 + 0.5 * converged.mean())
        if converged.all():
            # Adding the leftovers applies the operator once more for free, which damps the stiffest errors.
            return np.vstack([mixes[:, :count], leftovers]).T.astype(basis.dtype) @ basis[: end + width]
        if end + width > size:
            kept = 2 * count + width
            basis[:kept] = mixes[:, :kept].T.astype(basis.dtype) @ basis[:end]
            basis[kept : kept + width] = following
            projected[...] = 0
            projected[:kept, :kept] = np.diag(values[:kept])
            coupled, begin, restarts = 0, kept, restarts + 1
    return None


def _orthonormal(block: np.ndarray, basis: np.ndarray, excluded: sparse.csr_array) -> np.ndarray:
    """Orthonormal rows, clear of the basis. If the block lacks directions, rounding gives new ones."""
    block = _whitened(block)[0]
    for _ in range(4):
        block = block - (block @ basis.T) @ basis
        block -= (excluded.T @ (excluded @ block.T)).T
        block, shortest = _whitened(block)
        if shortest > 0.5:
            break
    return block


def _whitened(block: np.ndarray) -> tuple[np.ndarray, float]:
    squares, axes = np.linalg.eigh((block @ block.T).astype(np.float64))
    lengths = np.sqrt(np.maximum(squares, np.finfo(block.dtype).eps * squares[-1] + 1e-60))
    return (axes / lengths).T.astype(block.dtype) @ block, float(lengths[0])
