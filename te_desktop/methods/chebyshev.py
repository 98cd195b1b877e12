"""A polynomial of a matrix that magnifies its lowest eigenvectors, for Lanczos to find."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from te_desktop.methods.lanczos import Apply

_PROBE_STEPS = 192
_CEILING = 2.0
"""Where stiff eigenvalues end up: at the top of a normalised Laplacian's spectrum."""


class Spectrum:
    """The symmetric matrix N = soft + stiff, with the stiff part's eigenvalues brought down to a ceiling c.

    A polynomial's degree grows with the root of the largest eigenvalue, which a ``big`` of 10⁴ would set. So,
    as in selective mass scaling, N is taken against B = I + stiff / c. That only weakens the stiff part by a
    factor 1 - λ / c for an eigenvalue λ, which hardly moves the low eigenvectors; ``polish`` moves them back.
    """

    def __init__(
        self, soft: sparse.csr_array, stiff: sparse.csr_array, factorise: Callable[..., Apply]
    ) -> None:
        self.size = soft.shape[0]
        self._stiff_nodes = nodes = np.flatnonzero(stiff.diagonal())
        self._lowered = soft - _CEILING * sparse.eye_array(self.size)
        if len(nodes):
            self._solve = factorise(sparse.eye_array(len(nodes)) + stiff[nodes][:, nodes] / _CEILING)

    def _soften(self, columns: np.ndarray) -> np.ndarray:
        """B⁻¹ times the columns, in place. Then B⁻¹ N is c + B⁻¹ (soft - c), which has no large entry."""
        if len(self._stiff_nodes):
            columns[self._stiff_nodes] = self._solve(columns[self._stiff_nodes])
        return columns

    def bounds(self, start: np.ndarray, count: float, tick: Callable[[], None]) -> tuple[float, float]:
        """A value above the lowest ``count`` eigenvalues, and one above all, by Lanczos quadrature."""
        vector, before, length = start / np.linalg.norm(start), np.zeros(self.size), 0.0
        tridiagonal = np.zeros((_PROBE_STEPS + 1, _PROBE_STEPS))
        for step in range(_PROBE_STEPS):
            tick()
            image = self._soften(self._lowered @ self._soften(vector.copy())) - length * before
            tridiagonal[step, step] = image @ vector
            image -= tridiagonal[step, step] * vector
            length = tridiagonal[step + 1, step] = float(np.linalg.norm(image))
            before, vector = vector, image / (length or 1.0)
            if step % 32 == 31:
                values, mixes = np.linalg.eigh(tridiagonal[: step + 1, : step + 1], UPLO="L")
                enough = min(int(np.searchsorted(np.cumsum(mixes[0] ** 2) * self.size, count)) + 1, step)
                if enough > 4:  # With fewer nodes below it, the quadrature has not resolved the low end.
                    break
        return float(values[enough] + _CEILING), 1.01 * float(values[-1] + _CEILING)

    def polynomial(self, cut: float, top: float, degree: int, dtype: type, tick: Callable[[], None]) -> Apply:
        """The Chebyshev polynomial that stays within ±1 from ``cut`` to ``top``, and grows fast below."""
        scaled = (self._lowered * (-4 / (top - cut))).astype(dtype)
        offset = 2 * (top + cut - 2 * _CEILING) / (top - cut)

        def doubled(columns: np.ndarray) -> np.ndarray:
            tick()
            image = self._soften(scaled @ columns)
            image += offset * columns
            return image

        def apply(rows: np.ndarray) -> np.ndarray:
            before = self._soften(rows.T.copy())  # A polynomial of B⁻¹ N, times B⁻¹, is symmetric.
            now = doubled(before) / 2
            for _ in range(degree - 1):
                following = doubled(now)
                following -= before
                before, now = now, following
            return now.T

        return apply

    def polish(self, matrix: sparse.csr_array, rows: np.ndarray, top: float) -> np.ndarray:
        """The eigenvectors, with what the softening left in their residuals smoothed away."""
        columns = rows.T.astype(np.float64, order="C")
        for _ in range(3 if len(self._stiff_nodes) else 0):
            images = matrix @ columns
            values = np.einsum("ij,ij->j", columns, images) / np.einsum("ij,ij->j", columns, columns)
            columns -= self._soften(images - values * columns) / top
        return columns.T
