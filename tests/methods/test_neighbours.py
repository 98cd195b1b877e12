import numpy as np
import pytest
from scipy.spatial.distance import cdist

from te_desktop.methods.graphs import heat_kernel_graph
from te_desktop.methods.neighbours import nearest_neighbours
from te_desktop.model.errors import TEDesktopError
from tests.methods import dense

CLOUDS = {
    "flat": lambda rng: rng.standard_normal((2500, 30)) * 0.6 ** np.arange(30),
    "round": lambda rng: rng.standard_normal((900, 40)).astype(np.float32),
    "one feature": lambda rng: rng.random((900, 1)),
    "tight clusters far apart": lambda rng: rng.random((900, 5)) * 1e-3 + rng.integers(0, 3, (900, 1)) * 100,
    "an outlier": lambda rng: np.vstack([rng.random((900, 5)), np.full((1, 5), 1e30)]),
    "many duplicates": lambda rng: rng.integers(0, 3, (1200, 3)).astype(np.uint16),
}


@pytest.mark.parametrize("cloud", CLOUDS)
def test_neighbours_are_exact(cloud):
    points = CLOUDS[cloud](np.random.default_rng(1))
    indices, squares = nearest_neighbours(points, 7)
    expected = cdist(points, points, "sqeuclidean")
    np.fill_diagonal(expected, np.inf)
    np.testing.assert_allclose(squares, np.sort(expected, axis=1)[:, :7], rtol=1e-5)
    np.testing.assert_allclose(np.take_along_axis(expected, indices, axis=1), squares, rtol=1e-5)
    assert (np.diff(np.sort(indices, axis=1), axis=1) > 0).all()


@pytest.mark.parametrize("count", [1, 5, 1500])
def test_queries_may_lie_anywhere(count):
    rng = np.random.default_rng(2)
    points, queries = rng.random((count, 6)), rng.standard_normal((700, 6)) * 5
    indices, _ = nearest_neighbours(points, 3, queries=queries)
    np.testing.assert_array_equal(indices, np.argsort(cdist(queries, points), axis=1)[:, :3])


def test_the_graph_is_the_symmetrised_heat_kernel():
    points, _ = dense.slab(300)
    graph = heat_kernel_graph(points, 6, 0.3)
    np.testing.assert_allclose(graph.weights.toarray(), dense.weights(points, 6, 0.3), rtol=1e-12)
    assert graph.notices == ()


def test_raw_counts_are_refused_with_a_sigma_that_works():
    points = dense.slab(200)[0] * 5000
    with pytest.raises(TEDesktopError, match=r"underflow.*Raise sigma to about") as refusal:
        heat_kernel_graph(points, 6, 1.0)
    suggested = float(str(refusal.value).split("to about ")[1].split(",")[0])
    assert heat_kernel_graph(points, 6, suggested).notices == ()


def test_duplicates_and_too_few_points_are_explained():
    points, _ = dense.slab(50)
    assert "duplicates" in heat_kernel_graph(np.vstack([points, points[[0] * 20]]), 6, 1.0).notices[0]
    assert "each has 4 neighbours" in heat_kernel_graph(points[:5], 6, 1.0).notices[0]
    with pytest.raises(TEDesktopError, match="are the same"):
        heat_kernel_graph(np.ones((30, 4)), 6, 1.0)
