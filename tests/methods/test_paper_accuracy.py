"""The overall accuracies that the paper reports on Indian Pines, in its own optimistic protocol."""

import pytest

from te_desktop.methods.embeddings import embed
from te_desktop.methods.graphs import heat_kernel_graph
from te_desktop.methods.operators import Prior
from te_desktop.model.settings import PRESETS
from tests.benchmarks.estimator import tenfold_accuracy
from tests.benchmarks.peer import sample_points


@pytest.fixture(scope="module")
def scene():
    points, truth = sample_points()
    return points, truth, heat_kernel_graph(points, 12, 1.0)


@pytest.mark.parametrize(
    ("method", "weights", "published"),
    [("le", {}, 0.6133), ("se", {11: 20}, 0.7354), ("tg", {11: 20}, 0.7431), ("te", {2: 10, 11: 20}, 0.8268)],
)
def test_overall_accuracy_is_the_papers(scene, method, weights, published):
    points, truth, graph = scene
    embedding = embed(method, points, graph, Prior(truth, weights), PRESETS["paper"])
    assert tenfold_accuracy(embedding.vectors, truth) == pytest.approx(published, abs=0.012)
