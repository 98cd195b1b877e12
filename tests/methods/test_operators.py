"""The paper's theorems, on random graphs."""

import numpy as np
import pytest

from te_desktop.methods.graphs import edge_ends, heat_kernel_graph
from te_desktop.methods.operators import OPERATORS, Prior, transport
from te_desktop.model.settings import PRESETS
from tests.methods import dense

PAPER = PRESETS["paper"]


def matrix_of(operator):
    links = operator.links.toarray()
    return (np.diag(links.sum(axis=1) + operator.potential) - links) * operator.a


@pytest.fixture(params=range(5))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def weights(rng):
    return heat_kernel_graph(rng.standard_normal((40, 4)), 5, 1.5).weights


def test_any_a_and_r_give_a_self_adjoint_non_negative_operator_with_null_vector_one_over_a(rng, weights):
    a, r = 10 ** rng.uniform(-1, 2, 40), 10 ** rng.uniform(-1, 2, (40, 40))
    r += r.T
    matrix = matrix_of(transport(weights, a, r[edge_ends(weights)]))
    np.testing.assert_allclose(matrix, dense.transport(weights.toarray(), a, r), atol=1e-10)
    np.testing.assert_allclose(a[:, None] * matrix, (a[:, None] * matrix).T, atol=1e-9)
    assert np.linalg.eigvalsh(a[:, None] * matrix).min() > -1e-9
    np.testing.assert_allclose(matrix @ (1 / a), 0, atol=1e-10)


def test_advection_is_the_laplacian_times_one_plus_beta_mu(rng, weights):
    mu = rng.random(40)
    matrix = matrix_of(OPERATORS["ta"](weights, Prior(np.ones(40, int), {1: 5.0}, mu), PAPER))
    laplacian = np.diag(weights.sum(axis=1)) - weights.toarray()
    np.testing.assert_allclose(matrix, laplacian @ (np.eye(40) + PAPER.beta * np.diag(mu)), atol=1e-12)


@pytest.mark.parametrize("method", OPERATORS)
def test_without_knowledge_every_method_is_the_laplacian(method, weights):
    laplacian = np.diag(weights.sum(axis=1)) - weights.toarray()
    for prior in (Prior(np.full(40, -1), {}), Prior(np.ones(40, int), {1: 20.0}, np.zeros(40))):
        np.testing.assert_allclose(matrix_of(OPERATORS[method](weights, prior, PAPER)), laplacian, atol=1e-12)


def test_half_strength_goes_part_of_the_way(weights):
    operator = OPERATORS["te"](weights, Prior(np.ones(40, int), {1: 21.0}, np.full(40, 0.5)), PAPER)
    np.testing.assert_allclose(operator.a, 11)
    np.testing.assert_allclose(operator.links.data, weights.data * 10 / 11)
