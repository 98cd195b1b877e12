from dataclasses import replace

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from te_desktop.methods.estimators import SchroedingerEigenmaps, TransportEigenmaps
from te_desktop.model.settings import PRESETS
from tests.methods import dense


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks([TransportEigenmaps(), SchroedingerEigenmaps()])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("estimator", "method", "weights", "changes"),
    [
        (TransportEigenmaps(4, 8), "te", {1: 10, 2: 20}, {}),
        (TransportEigenmaps(4, 8, class_weight={2: 0.5}, big=100), "te", {1: 10, 2: 0.5}, {"big": 100}),
        (TransportEigenmaps(4, 8, method="ta", beta=5), "ta", {1: 1, 2: 1}, {"beta": 5}),
        (TransportEigenmaps(4, 8, method="tg"), "tg", {1: 10, 2: 20}, {}),
        (TransportEigenmaps(4, 8, method="le"), "le", {}, {}),
        (SchroedingerEigenmaps(4, 8, alpha=10), "se", {1: 1, 2: 1}, {"alpha": 10}),
    ],
)
def test_parameters_reach_the_operator(estimator, method, weights, changes):
    points, classes = dense.slab(150)
    w = dense.weights(points, 8, 1.0)
    matrix = dense.operator(method, w, classes, weights, replace(PRESETS["paper"], **changes))
    values, vectors = dense.eigenpairs(matrix, w, 4)
    np.testing.assert_allclose(np.abs(estimator.fit_transform(points, classes)), np.abs(vectors), atol=1e-7)
    np.testing.assert_allclose(estimator.eigenvalues_, values, rtol=1e-7)


def test_classes_may_be_any_labels_and_zero_is_one_of_them():
    points, classes = dense.slab(150)
    expected = TransportEigenmaps().fit_transform(points, classes)
    for names in ({-1: -1, 1: 0, 2: 7}, {-1: -1, 1: "corn", 2: "soy"}):
        found = TransportEigenmaps().fit_transform(points, [names[c] for c in classes])
        np.testing.assert_array_equal(found, expected)


def test_unscaled_data_is_explained_and_works_after_a_scaler():
    points, classes = dense.slab(150)
    with pytest.raises(ValueError, match="underflow"):
        TransportEigenmaps().fit(points * 5000, classes)
    pipeline = make_pipeline(MinMaxScaler(), TransportEigenmaps(3))
    assert pipeline.fit_transform(points * 5000, classes).shape == (150, 3)


def test_a_disconnected_graph_warns():
    points, _ = dense.slab(50)
    with pytest.warns(UserWarning, match="not connected"):
        SchroedingerEigenmaps().fit(np.vstack([points, points + 50]))


@pytest.mark.parametrize(
    "wrong",
    [
        {"n_components": 50},
        {"n_neighbors": 0},
        {"sigma": 0},
        {"method": "se"},
        {"class_weight": {1: 0}},
        {"big": -1},
    ],
)
def test_a_wrong_parameter_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        TransportEigenmaps(**wrong).fit(*dense.slab(50))
