import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA
from sklearn.manifold import Isomap

from te_desktop.methods import baselines, eigensolver, lanczos
from te_desktop.methods.embeddings import embed
from te_desktop.methods.graphs import Graph, heat_kernel_graph
from te_desktop.methods.operators import OPERATORS, Prior
from te_desktop.methods.threads import patiently
from te_desktop.model.errors import Cancelled, TEDesktopError
from te_desktop.model.settings import METHODS, PRESETS
from tests.methods import dense

PARAMETERS = replace(PRESETS["paper"], dimensions=6)
WEIGHTS = {1: 10.0, 2: 20.0}


def embedded(method, points, classes=None, parameters=PARAMETERS, **options):
    prior = None if classes is None else Prior(classes, WEIGHTS)
    return embed(method, points, heat_kernel_graph(points, 10, 1.0), prior, parameters, **options)


def assert_same_columns(found, expected, tolerance):
    signs = np.sign((found * expected).sum(axis=0))
    np.testing.assert_allclose(found, expected * signs, atol=tolerance * np.abs(expected).max())


@pytest.mark.parametrize("method", OPERATORS)
@pytest.mark.parametrize(
    ("count", "large", "tolerance"), [(120, 5000, 1e-6), (450, 5000, 1e-6), (450, 0, 2e-3)]
)
def test_eigenpairs_are_those_of_the_dense_non_symmetric_problem(
    method, count, large, tolerance, monkeypatch
):
    monkeypatch.setattr(eigensolver, "_LARGE", large)
    points, classes = dense.slab(count)
    w = dense.weights(points, 10, 1.0)
    values, vectors = dense.eigenpairs(dense.operator(method, w, classes, WEIGHTS, PARAMETERS), w, 6)
    found = embedded(method, points, classes)
    np.testing.assert_allclose(found.values, values, rtol=1e-6)
    assert_same_columns(found.vectors, vectors, tolerance)
    assert found.notices == ()


@pytest.mark.parametrize("method", ["se", "te"])
def test_a_large_stiff_problem_needs_no_inverse(method, monkeypatch):
    points, classes = dense.slab(3000)
    exact = embedded(method, points, classes)
    monkeypatch.setattr(eigensolver, "_LARGE", 0)
    monkeypatch.delattr(eigensolver._Problem, "_inverted")
    assert_same_columns(embedded(method, points, classes).vectors, exact.vectors, 1e-3)


@pytest.mark.parametrize("method", ["le", "te"])
def test_a_crowded_spectrum_is_resolved(method):
    points = np.random.default_rng(0).standard_normal((700, 40)) / 5
    classes = np.where(points[:, 0] > 0.2, 1, -1)
    w = dense.weights(points, 10, 1.0)
    values, _ = dense.eigenpairs(dense.operator(method, w, classes, WEIGHTS, PARAMETERS), w, 6)
    np.testing.assert_allclose(embedded(method, points, classes).values, values, rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_the_same_input_gives_the_same_output_with_fixed_signs(method):
    points, classes = dense.slab(400)
    first = embedded(method, points, classes).vectors
    np.testing.assert_array_equal(first, embedded(method, points, classes).vectors)
    np.testing.assert_allclose(first, embedded(method, points, classes, seed=5).vectors, atol=1e-5)
    assert (first.max(axis=0) >= -first.min(axis=0)).all()


@pytest.mark.parametrize("method", ["le", "te"])
def test_identical_pieces_give_every_copy_of_each_eigenvalue(method):
    piece, classes = dense.slab(150)
    single = embedded(method, piece, classes).values
    found = embedded(method, np.vstack([piece + 50 * n for n in range(3)]), np.tile(classes, 3))
    np.testing.assert_allclose(found.values, [0, 0, *[single[0]] * 3, single[1]], atol=1e-8)
    assert "3 pieces" in found.notices[0]


def test_more_pieces_than_dimensions_are_still_told_apart():
    rng = np.random.default_rng(0)
    points = np.repeat(np.arange(30) * 50.0, 15)[:, None] + rng.random((450, 2))
    found = embedded("le", points)
    by_piece = found.vectors.reshape(30, 15, 6)
    assert np.ptp(by_piece, axis=1).max() < 1e-12
    assert pdist(by_piece[:, 0]).min() > 1e-3
    assert "30 pieces" in found.notices[0]


@pytest.mark.parametrize("large", [0, 5000])
def test_an_outlier_whose_weights_underflow_lands_among_its_neighbours(large, monkeypatch):
    monkeypatch.setattr(eigensolver, "_LARGE", large)
    points, _ = dense.slab(450)
    with_outlier = np.vstack([points, [[100, 0, 0]]])
    assert "1 outlying" in heat_kernel_graph(with_outlier, 10, 1.0).notices[0]
    found = embedded("le", with_outlier)
    assert_same_columns(found.vectors[:-1], embedded("le", points).vectors, 2e-3)
    nearest = np.argsort(np.linalg.norm(points - with_outlier[-1], axis=1))[:10]
    expected = found.vectors[nearest].mean(axis=0) / (1 - found.values)
    np.testing.assert_allclose(found.vectors[-1], expected, atol=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_more_dimensions_than_the_data_allow_are_cut_with_a_notice(method):
    points, classes = dense.slab(20)
    found = embedded(method, points, classes, PRESETS["paper"])
    assert np.isfinite(found.vectors).all()
    assert f"only {found.vectors.shape[1]} dimensions, not 50" in found.notices[-1]


def test_a_solver_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(lanczos, "_RESTARTS", 0)
    with pytest.raises(TEDesktopError, match="did not converge"):
        embedded("te", *dense.slab(450))


def test_wrong_vectors_are_caught_by_their_residuals(monkeypatch):
    monkeypatch.setattr(eigensolver, "dominant_vectors", lambda apply, start, count, *rest: start[:count])
    with pytest.raises(TEDesktopError, match="did not converge"):
        embedded("le", *dense.slab(450))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_be_cancelled(method):
    def cancel(stage, done):
        raise Cancelled

    with pytest.raises(Cancelled):
        embedded(method, *dense.slab(400), progress=cancel)


def test_cancelling_does_not_wait_for_a_call_that_cannot_be_interrupted():
    def cancel():
        raise Cancelled

    release = threading.Event()
    with pytest.raises(Cancelled):
        patiently(release.wait, cancel)
    release.set()


def test_principal_components_and_isomap_agree_with_scikit_learn():
    points, _ = dense.slab(300)
    two = replace(PARAMETERS, dimensions=2)
    assert_same_columns(embedded("pca", points, None, two).vectors, PCA(2).fit_transform(points), 1e-9)
    expected = Isomap(n_neighbors=10, n_components=2).fit_transform(points)
    assert_same_columns(embedded("iso", points, None, two).vectors, expected, 1e-4)


def test_diffusion_coordinates_are_eigenvectors_of_the_walk():
    points = dense.slab(200)[0] / 3
    kernel = np.exp(-((points[:, None] - points) ** 2).sum(axis=2) / 2)
    kernel /= np.outer(kernel.sum(axis=1), kernel.sum(axis=1))
    found = embedded("dif", points)
    walked = kernel @ found.vectors / kernel.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(walked, found.vectors * found.values, atol=1e-10)


@pytest.mark.parametrize("method", ["dif", "iso"])
def test_landmarks_give_nearly_the_full_embedding(method, monkeypatch):
    points, _ = dense.slab(500)
    full = embedded(method, points).vectors[:, 0]
    monkeypatch.setattr(baselines, "LANDMARKS", 100)
    assert abs(np.corrcoef(full, embedded(method, points).vectors[:, 0])[0, 1]) > 0.99


def test_isomap_keeps_separate_pieces_apart():
    piece, _ = dense.slab(100)
    first = embedded("iso", np.vstack([piece, piece + 50])).vectors[:, 0]
    assert abs(first[:100].mean() - first[100:].mean()) > 50


@pytest.mark.parametrize("large", [0, 5000])
@pytest.mark.parametrize("dimensions", [10, 30])
def test_more_faintly_joined_clusters_than_a_block_is_wide_are_all_found(large, dimensions, monkeypatch):
    monkeypatch.setattr(eigensolver, "_LARGE", large)
    rng = np.random.default_rng(0)
    points = np.repeat(20 * rng.standard_normal((25, 6)), 32, axis=0) + rng.standard_normal((800, 6))
    chain = sparse.diags_array([1e-4, 1e-4], offsets=[-1, 1], shape=(800, 800))
    weights = (heat_kernel_graph(points, 10, 2.0).weights + chain).tocsr()
    found = embed("le", points, Graph(weights), None, replace(PARAMETERS, dimensions=dimensions))
    expected = np.linalg.eigvalsh(laplacian(weights.toarray(), normed=True))[1 : dimensions + 1]
    np.testing.assert_allclose(found.values, expected, rtol=1e-2)
