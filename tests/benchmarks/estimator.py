"""TransportEigenmaps against scikit-learn's SpectralEmbedding: python -m tests.benchmarks.estimator"""

from functools import partial

import numpy as np
from sklearn.model_selection import StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier

from te_desktop import TransportEigenmaps
from tests.benchmarks.peer import fastest, peer_seconds, sample_points

SOYBEAN = 11


def tenfold_accuracy(embedding: np.ndarray, truth: np.ndarray) -> float:
    """The paper's protocol: 1-NN trained on each tenth of the reference in turn, and scored on the rest."""
    points, classes = embedding[truth > 0], truth[truth > 0]
    scores = [
        KNeighborsClassifier(1).fit(points[tenth], classes[tenth]).score(points[rest], classes[rest])
        for rest, tenth in StratifiedKFold(10, shuffle=True, random_state=0).split(points, classes)
    ]
    return float(np.mean(scores))


def main() -> None:
    points, truth = sample_points()
    known = np.where(truth == SOYBEAN, SOYBEAN, -1)
    peer = peer_seconds(repeats=2)
    print(f"P = {peer:.2f} s\n\n| Method | Time | Ratio | OA (optimistic) |\n|---|---|---|---|")
    for method in ("te", "tg", "ta", "le"):
        estimator = TransportEigenmaps(n_components=50, n_neighbors=12, method=method)
        seconds = fastest(partial(estimator.fit, points, known), repeats=3)
        accuracy = tenfold_accuracy(estimator.embedding_, truth)
        print(f"| {method.upper()} | {seconds:.2f} s | P / {peer / seconds:.1f} | {accuracy:.4f} |")


if __name__ == "__main__":
    main()
