"""The toy example of the paper's section 4.2: five clusters of 100 points, of which two may be known."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from te_desktop.model.settings import Parameters

TOY_METHODS = ("le", "se", "ta", "tg", "te")
RED, BLUE = 0, 1
CLUSTERS = np.repeat(np.arange(5), 100)
_CENTRES = np.array([[0.0, 0.0], [1.15, 0.85], [-1.15, 0.85], [-1.15, -0.85], [1.15, -0.85]])
POINTS = _CENTRES[CLUSTERS] + np.random.default_rng(0).normal(0, 0.36, (len(CLUSTERS), 2))
"""The paper does not list its points. These follow its account: red in the middle, blue outside."""


@dataclass(frozen=True)
class Toy:
    """The paper's values. An a of None leaves that cluster unknown."""

    red: float | None = 10.0
    blue: float | None = None
    small: float = 0.5
    big: float = 100.0
    alpha: float = 10.0


def toy_embeddings(toy: Toy) -> dict[str, np.ndarray]:
    """Each method's two coordinates. A method is given only what it reads, so that most are cached."""
    known = Toy(toy.red, toy.blue)
    read = {
        "le": Toy(),
        "se": Toy(toy.red and 1.0, toy.blue and 1.0, alpha=toy.alpha),
        "ta": known,
        "tg": known,
        "te": replace(known, small=toy.small, big=toy.big),
    }
    return {method: _embedded(method, read[method]) for method in TOY_METHODS}


@lru_cache(maxsize=32)
def _embedded(method: str, toy: Toy) -> np.ndarray:
    """Turned to face as the points do, so that the picture never flips."""
    from te_desktop.methods.embeddings import embed
    from te_desktop.methods.graphs import heat_kernel_graph
    from te_desktop.methods.operators import Prior

    prior = Prior(CLUSTERS, {cluster: a for cluster, a in ((RED, toy.red), (BLUE, toy.blue)) if a})
    if method == "ta":
        prior = replace(prior, strength=prior.a - 1)  # With β = 1, TA's 1 + β μ is then the same a.
    parameters = Parameters(50, 1.0, dimensions=2, beta=1.0, alpha=toy.alpha, small=toy.small, big=toy.big)
    graph = heat_kernel_graph(POINTS, parameters.neighbours, parameters.sigma)
    vectors = embed(method, POINTS, graph, prior, parameters).vectors
    left, _, right = np.linalg.svd(vectors.T @ POINTS)
    turned = vectors @ left @ right
    return turned / np.abs(turned).max()
