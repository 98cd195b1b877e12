"""Exact nearest neighbours, by matrix products on only those points that can matter."""

from collections.abc import Iterator

import numpy as np

from te_desktop.methods.threads import shared_cores
from te_desktop.model.progress import Progress, silent

_GROUP = 256
"""Queries that are searched together."""
_AXES = 8
"""Leading principal axes, along which distant points are ruled out."""
_SPARE = 2
"""Extra candidates, so that rounding in float32 cannot push a true neighbour out."""
_PAIRS = 1 << 23
"""The most distances that are held at once."""
_BUNDLE = 8


def nearest_neighbours(
    points: np.ndarray, k: int, progress: Progress = silent, queries: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Indices and squared distances of each query's ``k`` nearest points, nearest first.

    Without ``queries`` the points are the queries, and none is its own neighbour. Both results are
    queries x k, with fewer columns if there are not that many points.
    """
    wanted = points if queries is None else queries
    count = min(k + (queries is None), len(points))
    indices = np.empty((len(wanted), count), np.intp)
    squares = np.empty((len(wanted), count))
    if len(wanted) and count:
        search, done = _Search(points, count), 0
        positions = search.positions if queries is None else search.project(queries)

        def fill(group: np.ndarray) -> int:
            indices[group], squares[group] = search.nearest(wanted[group], positions[group])
            return len(group)

        with shared_cores(len(wanted) > 8 * _GROUP) as mapped:
            for filled in mapped(fill, _groups(positions)):
                done += filled
                progress("Finding neighbours", done / len(wanted))
    if queries is not None:
        return indices, squares
    # Among many duplicates a point may be missing from its own list: the last entry goes instead.
    own = indices == np.arange(len(points))[:, None]
    own[:, -1] |= ~own.any(axis=1)
    return indices[~own].reshape(len(points), -1), squares[~own].reshape(len(points), -1)


def _groups(positions: np.ndarray) -> Iterator[np.ndarray]:
    """Compact groups of rows: the leaves of a k-d tree."""
    pending = [np.arange(len(positions))]
    while pending:
        rows = pending.pop()
        if len(rows) <= _GROUP:
            yield rows
            continue
        widest = positions[rows[:: len(rows) // _GROUP]].std(axis=0).argmax()
        order = np.argpartition(positions[rows, widest], len(rows) // 2)
        pending += np.split(rows[order], [len(rows) // 2])


class _Search:
    """A projection never lengthens a distance, so what is far along the leading axes is far."""

    def __init__(self, points: np.ndarray, count: int) -> None:
        self.points, self.count = points, count
        sample = points[:: max(1, len(points) // 1000)].astype(np.float64)
        self.centre = np.median(sample, axis=0)
        self.unit = float(max(abs(float(points.max())), abs(float(points.min())))) or 1.0
        sample = (sample - self.centre) / self.unit
        axes = np.random.default_rng(0).standard_normal((points.shape[1], min(_AXES, points.shape[1])))
        for _ in range(4):
            axes = np.linalg.qr(sample.T @ (sample @ axes))[0]
        self.axes = axes
        self.positions = self.project(points)
        self.coordinates = np.ascontiguousarray(self.positions.T)
        self.single = np.concatenate([self._lift(block, np.float32) for block in _blocks(points)])

    def project(self, points: np.ndarray) -> np.ndarray:
        return np.concatenate([(block - self.centre) @ self.axes for block in _blocks(points)])

    def nearest(self, queries: np.ndarray, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        low, high = positions.min(axis=0), positions.max(axis=0)
        outside = self.coordinates.clip(low[:, None], high[:, None])
        outside -= self.coordinates
        gaps = np.einsum("ij,ij->j", outside, outside)
        first = min(len(gaps), max(2 * _GROUP, 4 * self.count))
        close = np.argpartition(gaps, first - 1)[:first]
        scores = self._lift_queries(queries, np.float32) @ self.single.take(close, axis=0).T
        norms = (((queries - self.centre) / self.unit) ** 2).sum(axis=1)
        reach = np.partition(scores, self.count - 1, axis=1)[:, self.count - 1] + norms
        slack = 2e-6 * (norms + np.abs(reach)) + 1e-36
        reach = (reach + 4 * slack) * self.unit**2

        indices = np.empty((len(queries), self.count), np.intp)
        squares = np.empty(indices.shape)
        # A few outlying queries reach far. Searching them apart keeps the others' candidates few.
        for rows in np.split(np.argsort(reach), [len(queries) * 7 // 8]):
            if len(rows):
                candidates = np.flatnonzero(gaps <= reach[rows].max())
                for part in np.array_split(rows, min(len(rows), 1 + len(rows) * len(candidates) // _PAIRS)):
                    indices[part], squares[part] = self._among(
                        queries[part], candidates, norms[part], slack[part]
                    )
        return indices, squares

    def _among(
        self, queries: np.ndarray, candidates: np.ndarray, norms: np.ndarray, slack: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        scores = self._lift_queries(queries, np.float32) @ self.single.take(candidates, axis=0).T
        chosen = _smallest(scores, self.count + _SPARE)
        indices, squares = self._ranked(queries, candidates[chosen])
        left_out = np.take_along_axis(scores, chosen, axis=1).max(axis=1) + norms - slack
        doubtful = (left_out * self.unit**2 < squares[:, -1]) & (squares[:, -1] > 0)
        if doubtful.any():
            lifted = self._lift(self.points[candidates], np.float64)
            chosen = _smallest(
                self._lift_queries(queries[doubtful], np.float64) @ lifted.T, self.count + _SPARE
            )
            indices[doubtful], squares[doubtful] = self._ranked(queries[doubtful], candidates[chosen])
        return indices, squares

    def _ranked(self, queries: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best of each query's candidates, by distances taken without cancellation."""
        queries = queries.astype(np.result_type(self.points, queries, np.float32), copy=False)
        differences = (self.points[column] - queries for column in indices.T)
        squares = np.stack([np.vecdot(difference, difference) for difference in differences], axis=1)
        order = np.lexsort((indices, squares))[:, : self.count]
        return np.take_along_axis(indices, order, axis=1), np.take_along_axis(squares, order, axis=1)

    def _lift(self, points: np.ndarray, dtype: type) -> np.ndarray:
        """(p, |p|²), whose product with (-2q, 1) is the squared distance less |q|²."""
        scaled = (points - self.centre) / self.unit
        return np.concatenate([scaled, np.vecdot(scaled, scaled)[:, None]], axis=1, dtype=dtype)

    def _lift_queries(self, queries: np.ndarray, dtype: type) -> np.ndarray:
        scaled = (self.centre - queries) * (2 / self.unit)
        return np.concatenate([scaled, np.ones((len(queries), 1))], axis=1, dtype=dtype)


def _blocks(points: np.ndarray) -> list[np.ndarray]:
    return np.array_split(points, 1 + points.size // (1 << 17))


def _smallest(scores: np.ndarray, count: int) -> np.ndarray:
    """The columns of each row's ``count`` smallest scores, in no order."""
    rows, width = scores.shape
    bundles = width // _BUNDLE
    if bundles <= 2 * count:
        return np.argpartition(scores, min(count, width) - 1, axis=1)[:, :count]
    # Minima are far cheaper than selection, and the best scores lie in the bundles with the best minima.
    minima = scores[:, : bundles * _BUNDLE].reshape(rows, _BUNDLE, bundles).min(axis=1)
    best = np.argpartition(minima, count - 1, axis=1)[:, :count]
    rest = np.broadcast_to(np.arange(bundles * _BUNDLE, width), (rows, width % _BUNDLE))
    columns = np.concatenate([*(best + bundles * step for step in range(_BUNDLE)), rest], axis=1)
    kept = np.argpartition(np.take_along_axis(scores, columns, axis=1), count - 1, axis=1)[:, :count]
    return np.take_along_axis(columns, kept, axis=1)
