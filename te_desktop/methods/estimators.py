"""The paper's embeddings as scikit-learn estimators, for any points."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils import check_consistent_length, check_scalar
from sklearn.utils.validation import column_or_1d, validate_data

from te_desktop.methods.embeddings import embed
from te_desktop.methods.graphs import heat_kernel_graph
from te_desktop.methods.operators import Prior
from te_desktop.model.errors import TEDesktopError
from te_desktop.model.settings import Settings

_TRANSPORT_METHODS = ("te", "ta", "tg", "le")


class _Eigenmaps(BaseEstimator, ABC):
    n_components: int
    n_neighbors: int
    sigma: float

    @abstractmethod
    def _settings(self, classes: list[Any]) -> Settings:
        """The operator's settings, in which a class goes by its place in ``classes``."""

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Embed the rows of ``X``.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The points. They are not rescaled, so ``sigma`` must suit their units.
        y : array-like of shape (n_samples,), optional
            The class of each known point, and -1 for the others. Without it, these are Laplacian eigenmaps.
        """
        check_scalar(self.n_components, "n_components", Integral, min_val=1)
        check_scalar(self.n_neighbors, "n_neighbors", Integral, min_val=1)
        check_scalar(self.sigma, "sigma", Real, min_val=0, max_val=np.inf, include_boundaries="neither")
        points = validate_data(self, X, dtype=[np.float64, np.float32], order="C", ensure_min_samples=2)
        if self.n_components >= len(points):
            raise TEDesktopError(
                f"n_components is {self.n_components}, but {len(points)} samples allow at most "
                f"{len(points) - 1} dimensions. Lower n_components."
            )
        classes, places = _known_classes(y, points)
        settings = self._settings(classes)
        graph = heat_kernel_graph(points, self.n_neighbors, self.sigma)
        prior = Prior(places, settings.known_weights(range(len(classes))))
        parameters = replace(settings.parameters, dimensions=self.n_components)
        embedding = embed(settings.method, points, graph, prior, parameters)
        for notice in (*graph.notices, *embedding.notices):
            warnings.warn(notice, UserWarning, stacklevel=2)
        self.affinity_matrix_ = graph.weights
        self.embedding_, self.eigenvalues_ = embedding.vectors, embedding.values
        return self

    def fit_transform(self, X: ArrayLike, y: ArrayLike | None = None) -> np.ndarray:
        """``fit``, and return ``embedding_``. There is no ``transform``: new points change the graph."""
        return self.fit(X, y).embedding_


def _known_classes(y: ArrayLike | None, points: np.ndarray) -> tuple[list[Any], np.ndarray]:
    """The sorted classes, and each point's place among them or -1."""
    places = np.full(len(points), -1)
    if y is None:
        return [], places
    labels = column_or_1d(y)
    check_consistent_length(points, labels)
    if (labels != labels).any():
        raise TEDesktopError("y contains NaN. Mark the points whose class is unknown with -1.")
    known = (labels != -1) & (labels != "-1")  # NumPy makes text of a -1 in a list of names.
    classes, places[known] = np.unique(labels[known], return_inverse=True)
    return classes.tolist(), places


class TransportEigenmaps(_Eigenmaps):
    """Transport eigenmaps: Laplacian eigenmaps steered by the points whose class is known.

    Solves T u = λ D u, with (T y)_i = Σ_j (a_i y_i - a_j y_j) · w_ij · 2 r_ij / (a_i + a_j), for u¹..uᵐ.
    See Czaja, Dong, Jabin and Ndjakou Njeunje, "Transport Model for Feature Extraction", arXiv:1910.14543.

    Parameters
    ----------
    n_components : int, default=2
        The dimension m.
    n_neighbors : int, default=12
        The k of the nearest-neighbour graph, not counting the point itself.
    method : {"te", "ta", "tg", "le"}, default="te"
        TE sets a and r for each known class. TG sets only a. TA has a = 1 + β on known points and
        r_ij = (a_i + a_j) / 2. LE ignores ``y``.
    sigma : float, default=1.0
        The heat kernel's width, in the units of ``X``.
    beta : float, default=20.0
        In TE and TG, the a of a single known class. Several go evenly from β / 2 to β, in sorted order.
    class_weight : dict, optional
        The a of particular classes in TE and TG, in place of those from ``beta``.
    small, big : float, default=0.9 and 1e4
        TE's r between known points of two classes, and of one.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        Each column has uᵀ D u = 1, and its entry of largest size is positive.
    eigenvalues_ : ndarray of shape (n_components,)
    affinity_matrix_ : sparse array of shape (n_samples, n_samples)
        The weights W.
    """

    def __init__(
        self,
        n_components: int = 2,
        n_neighbors: int = 12,
        *,
        method: str = "te",
        sigma: float = 1.0,
        beta: float = 20.0,
        class_weight: Mapping[Any, float] | None = None,
        small: float = 0.9,
        big: float = 1e4,
    ) -> None:
        self.n_components = n_components
        self.n_neighbors = n_neighbors
        self.method = method
        self.sigma = sigma
        self.beta = beta
        self.class_weight = class_weight
        self.small = small
        self.big = big

    def _settings(self, classes: list[Any]) -> Settings:
        if self.method not in _TRANSPORT_METHODS:
            raise TEDesktopError(f"method is {self.method!r}. Choose from {', '.join(_TRANSPORT_METHODS)}.")
        chosen = {} if self.class_weight is None else self.class_weight
        if not isinstance(chosen, Mapping) or not all(isinstance(a, Real) and a > 0 for a in chosen.values()):
            raise TEDesktopError(
                f"class_weight is {chosen!r}. Give each class an a above 0, as in {{2: 10}}."
            )
        weights = tuple((place, chosen[label]) for place, label in enumerate(classes) if label in chosen)
        return Settings("paper", self.method, beta=self.beta, small=self.small, big=self.big, weights=weights)


class SchroedingerEigenmaps(_Eigenmaps):
    """Schroedinger eigenmaps: Laplacian eigenmaps with a potential that draws known points to the origin.

    Solves (L + α V) u = λ D u and keeps u¹..uᵐ. V is 1 on known points of any class, and α = α̂ · tr L / tr V.

    Parameters
    ----------
    n_components : int, default=2
        The dimension m.
    n_neighbors : int, default=12
        The k of the nearest-neighbour graph, not counting the point itself.
    sigma : float, default=1.0
        The heat kernel's width, in the units of ``X``.
    alpha : float, default=1e4
        α̂, the potential's strength against the Laplacian.

    Attributes
    ----------
    embedding_, eigenvalues_, affinity_matrix_
        As in ``TransportEigenmaps``.
    """

    def __init__(
        self, n_components: int = 2, n_neighbors: int = 12, *, sigma: float = 1.0, alpha: float = 1e4
    ) -> None:
        self.n_components = n_components
        self.n_neighbors = n_neighbors
        self.sigma = sigma
        self.alpha = alpha

    def _settings(self, classes: list[Any]) -> Settings:
        return Settings("paper", "se", alpha=self.alpha)
