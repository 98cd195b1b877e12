"""The lowest eigenpairs of a graph Laplacian with a potential, against a diagonal mass.

Scaled by the mass this is an ordinary symmetric problem. Its null vectors are known, one for each piece of
the graph. Lanczos finds the others as the top eigenvectors of a function of the matrix: a Chebyshev
polynomial, which needs only sparse products, or the inverse where a large ``big`` or α makes the spectrum too
wide for one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from te_desktop.methods.graphs import edge_ends, with_values
from te_desktop.methods.lanczos import basis_size, dominant_vectors
from te_desktop.methods.threads import patiently, shared_cores
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.progress import Progress, silent

_STAGE = "Solving for eigenvectors"
_WIDTH = 16
_LARGE = 5000
"""Up to this many nodes, eigenvectors are found to nine digits; beyond it, to four."""
_NEGLIGIBLE = 1e-9
"""A link this much lighter than its ends does not hold two pieces together."""
_HIGHEST_DEGREE = 60
"""A polynomial of higher degree costs more than factorising."""
_SHIFT = 1e-6
_PROBE_STEPS = 80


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
    rng = np.random.default_rng(seed)
    root = np.sqrt(mass)
    i, j = edge_ends(links)
    diagonal = (links.sum(axis=1) + potential) / mass
    matrix = (sparse.diags_array(diagonal) - with_values(links, links.data / root[i] / root[j])).tocsr()

    holding = with_values(links, links.data > _NEGLIGIBLE * np.minimum(mass[i], mass[j]))
    holding.eliminate_zeros()
    pieces, piece = connected_components(holding, directed=False)
    null = _null_vectors(piece, potential, mass)
    vectors = _contrasts(null, root, count, rng)
    values = np.zeros(len(vectors))
    if len(vectors) < count:
        problem = _Problem(matrix, null, root, count - len(vectors), rng, lambda done: progress(_STAGE, done))
        further_values, further_vectors = problem.solve()
        values, vectors = np.concatenate([values, further_values]), np.vstack([vectors, further_vectors])
    return Modes(values, np.ascontiguousarray((vectors / root).T), pieces)


def _null_vectors(piece: np.ndarray, potential: np.ndarray, mass: np.ndarray) -> sparse.csr_array:
    """A unit row for each piece that has no potential."""
    heights = np.sqrt(mass / np.bincount(piece, mass)[piece])
    rows = sparse.csr_array((heights, (piece, np.arange(len(piece)))))
    return rows[np.flatnonzero(np.bincount(piece, potential) == 0)]


def _contrasts(null: sparse.csr_array, root: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """A basis of the null space: first the constant, then mixtures in which all pieces differ."""
    mixes = rng.standard_normal((null.shape[0], min(count, null.shape[0])))
    mixes[:, :1] = (null @ root)[:, None]
    return (null.T @ np.linalg.qr(mixes)[0]).T


class _Problem:
    """The lowest eigenpairs outside the null space. Vectors are rows, and nodes are ordered for the cache."""

    def __init__(
        self,
        matrix: sparse.csr_array,
        null: sparse.csr_array,
        root: np.ndarray,
        count: int,
        rng: np.random.Generator,
        report: Callable[[float], None],
    ) -> None:
        self.order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        self.matrix, self.null = matrix[self.order][:, self.order], null[:, self.order]
        self.count, self.rng, self.report = count, rng, report
        self.size = len(root)
        self.bound = 2 * float(matrix.diagonal().max())
        self.large = self.size > _LARGE
        self.tolerance = 1e-4 if self.large else 1e-9
        # Light nodes start small and so stay accurate, although their entries are divided by the root later.
        self.start = (
            rng.standard_normal((_WIDTH, self.size)) * np.minimum(root / np.median(root), 1)[self.order]
        )

    def solve(self) -> tuple[np.ndarray, np.ndarray]:
        for span in self._attempts():
            if span is not None and (pairs := self._verified(span)):
                return pairs[0], pairs[1][:, np.argsort(self.order)]
        raise TEDesktopError(
            "The eigensolver did not converge: the graph's weights differ too widely. "
            "Lower big, β or α̂, or raise the number of neighbours k or the kernel width σ."
        )

    def _attempts(self) -> Iterator[np.ndarray | None]:
        if self.size - self.null.shape[0] <= basis_size(self.count, _WIDTH) + 2 * _WIDTH:
            yield self._dense()
        else:
            yield self._filtered()
            yield self._inverted()

    def _verified(self, span: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The best eigenpairs within ``span``, if their residuals against the matrix itself are small."""
        span = span.astype(np.float64, copy=False)
        images = (self.matrix @ span.T).T
        whitening = np.linalg.inv(np.linalg.cholesky(span @ span.T))
        values, mixes = np.linalg.eigh(whitening @ (span @ images.T) @ whitening.T)
        mixes = mixes.T @ whitening
        vectors = mixes @ span
        residual = np.linalg.norm(mixes @ images - values[:, None] * vectors, axis=1).max()
        allowed = 100 * self.tolerance * values[-1] + 100 * _NEGLIGIBLE + 1e-14 * self.bound
        return (np.maximum(values, 0), vectors) if residual <= allowed else None

    def _dense(self) -> np.ndarray:
        lifted = (self.matrix + 2 * self.bound * (self.null.T @ self.null)).toarray()
        return patiently(lambda: np.linalg.eigh(lifted)[1][:, : self.count].T, lambda: self.report(0.0))

    def _filtered(self) -> np.ndarray | None:
        """Lanczos on a Chebyshev polynomial that stays within ±1 on the unwanted part of the spectrum."""
        cut, top = self._unwanted_range()
        if not top / _HIGHEST_DEGREE**2 * 4 < cut < 0.8 * top:
            return None
        degree = int(np.ceil(2 * np.sqrt(top / cut)))
        dtype = np.float32 if self.large else np.float64
        doubled = ((2 * (top + cut) * sparse.eye_array(self.size) - 4 * self.matrix) / (top - cut)).astype(
            dtype
        )
        done = 0.0

        def report(share: float) -> None:
            nonlocal done
            done = share

        def apply(rows: np.ndarray) -> np.ndarray:
            before = np.ascontiguousarray(rows.T)
            now = doubled @ before / 2
            for _ in range(degree - 1):
                self.report(done)
                following = doubled @ now
                following -= before
                before, now = now, following
            return now.T

        start = apply(self.start.astype(dtype))
        span = dominant_vectors(apply, start, self.count, self.null.astype(dtype), self.tolerance, report)
        # Past the cut the polynomial oscillates, and no longer keeps the eigenvalues in order.
        return span if span is not None and span[-1] @ (self.matrix @ span[-1]) < cut else None

    def _unwanted_range(self) -> tuple[float, float]:
        """A value above the wanted eigenvalues, and one above all, by Lanczos quadrature of their density."""
        vector = self.rng.standard_normal(self.size)
        vector -= self.null.T @ (self.null @ vector)
        vector /= np.linalg.norm(vector)
        before, length = np.zeros(self.size), 0.0
        tridiagonal = np.zeros((_PROBE_STEPS + 1, _PROBE_STEPS))
        for step in range(_PROBE_STEPS):
            self.report(0.0)
            image = self.matrix @ vector - length * before
            tridiagonal[step, step] = image @ vector
            image -= tridiagonal[step, step] * vector
            length = tridiagonal[step + 1, step] = float(np.linalg.norm(image))
            before, vector = vector, image / (length or 1.0)
        values, mixes = np.linalg.eigh(tridiagonal[:-1], UPLO="L")
        below = np.cumsum(mixes[0] ** 2) * self.size
        enough = min(int(np.searchsorted(below, 1.5 * self.count + _WIDTH)) + 1, _PROBE_STEPS - 1)
        return float(values[enough]), 1.01 * float(values[-1])

    def _inverted(self) -> np.ndarray | None:
        """Lanczos on the inverse. The matrix is definite, so the factors need no pivoting and stay sparse."""
        shifted = (self.matrix + (_SHIFT + 1e-14 * self.bound) * sparse.eye_array(self.size)).tocsc()
        factors = patiently(
            lambda: splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}),
            lambda: self.report(0.0),
        )
        with shared_cores(self.large) as mapped:

            def apply(rows: np.ndarray) -> np.ndarray:
                return np.vstack(list(mapped(lambda half: factors.solve(half.T).T, np.split(rows, 2))))

            start = self.start[: _WIDTH // 2]
            return dominant_vectors(apply, start, self.count, self.null, self.tolerance, self.report)
