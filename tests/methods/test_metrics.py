import numpy as np
import pytest
from sklearn import metrics

from te_desktop.methods.metrics import score


@pytest.mark.parametrize("seed", range(5))
def test_measures_agree_with_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    numbers = [300, 1, 10]
    truth = rng.choice(numbers, 500, p=[0.7, 0.25, 0.05]).astype(np.uint16)
    predicted = np.where(rng.random(500) < 0.6, truth, rng.choice([0, 7, *numbers], 500)).astype(np.uint16)
    scores = score(truth, predicted, numbers)
    assert scores.class_numbers == (300, 1, 10, 7)
    expected = metrics.confusion_matrix(truth, predicted, labels=[*numbers, 7, 0])
    np.testing.assert_array_equal(scores.confusion, expected[:-1])
    assert scores.oa == pytest.approx(metrics.accuracy_score(truth, predicted))
    assert scores.aa == pytest.approx(metrics.recall_score(truth, predicted, labels=numbers, average="macro"))
    assert scores.f_score == pytest.approx(
        metrics.f1_score(truth, predicted, labels=numbers, average="macro")
    )
    assert scores.kappa == pytest.approx(metrics.cohen_kappa_score(truth, predicted))
    assert scores.ari == pytest.approx(metrics.adjusted_rand_score(truth, predicted))
    assert scores.users[:3] == pytest.approx(
        metrics.precision_score(truth, predicted, labels=numbers, average=None)
    )
    assert np.isnan(scores.producers[3])


def test_ten_million_pixels_do_not_overflow():
    truth = np.repeat(np.array([1, 2], np.uint16), 5_000_000)
    scores = score(truth, truth, [1, 2])
    assert (scores.oa, scores.kappa, scores.ari, scores.pixels) == (1, 1, 1, 10_000_000)


def test_nothing_to_score_is_undefined():
    scores = score(np.zeros(3, np.uint16), np.ones(3, np.uint16), [1])
    assert scores.pixels == 0
    assert np.isnan([scores.oa, scores.aa, scores.f_score, scores.kappa, scores.ari]).all()
