"""The paper's operators, each in the symmetric form that the eigensolver takes.

    (T y)_i = Σ_j (a_i y_i - a_j y_j) · w_ij · 2 r_ij / (a_i + a_j)

is not symmetric. With z = a·u, T u = λ D u becomes L_r z = λ diag(d / a) z, where L_r is the Laplacian of the
weights w_ij · 2 r_ij / (a_i + a_j). See Czaja, Dong, Jabin and Ndjakou Njeunje, arXiv:1910.14543, section 3.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from te_desktop.methods.graphs import edge_ends, with_values
from te_desktop.model.settings import Parameters


@dataclass(frozen=True, eq=False)
class Prior:
    """What is known about the nodes. With a strength of 1 the operators are exactly the paper's."""

    classes: np.ndarray
    """The class of each node; -1, or any class without a weight, is unknown."""
    weights: Mapping[int, float]
    """The a of each known class."""
    strength: np.ndarray | None = None
    """From 0 to 1 for each node; None is 1."""

    @property
    def mu(self) -> np.ndarray:
        known = np.isin(self.classes, list(self.weights)).astype(np.float64)
        return known if self.strength is None else known * self.strength

    @property
    def a(self) -> np.ndarray:
        """a_i = 1 + (a of its class - 1) · μ_i."""
        full = np.ones(len(self.classes))
        for number, weight in self.weights.items():
            full[self.classes == number] = weight
        return 1 + (full - 1) * self.mu


@dataclass(frozen=True, eq=False)
class Operator:
    """T u = (Laplacian of ``links`` + diag(``potential``)) (a·u), with D = diag(``degrees``)."""

    links: sparse.csr_array
    potential: np.ndarray
    a: np.ndarray
    degrees: np.ndarray


def transport(weights: sparse.csr_array, a: np.ndarray, r: np.ndarray | float) -> Operator:
    """The general operator. ``r`` has a value for each entry of ``weights.data``."""
    i, j = edge_ends(weights)
    links = with_values(weights, weights.data * 2 * r / (a[i] + a[j]))
    return Operator(links, np.zeros(len(a)), a, weights.sum(axis=1))


def laplacian(weights: sparse.csr_array, prior: Prior, parameters: Parameters) -> Operator:
    """LE: a = r = 1."""
    return transport(weights, np.ones(weights.shape[0]), 1.0)


def schroedinger(weights: sparse.csr_array, prior: Prior, parameters: Parameters) -> Operator:
    """SE: L + α V, with V = diag(μ) and α = α̂ · tr L / tr V."""
    mu, degrees = prior.mu, weights.sum(axis=1)
    alpha = parameters.alpha * degrees.sum() / mu.sum() if mu.any() else 0.0
    return Operator(weights, alpha * mu, np.ones(len(mu)), degrees)


def advection(weights: sparse.csr_array, prior: Prior, parameters: Parameters) -> Operator:
    """TA: a = 1 + β μ and r_ij = (a_i + a_j) / 2, which is L (I + β diag μ)."""
    a = 1 + parameters.beta * prior.mu
    i, j = edge_ends(weights)
    return transport(weights, a, (a[i] + a[j]) / 2)


def gradient_flow(weights: sparse.csr_array, prior: Prior, parameters: Parameters) -> Operator:
    """TG: each known class has its a, and r = 1."""
    return transport(weights, prior.a, 1.0)


def extended(weights: sparse.csr_array, prior: Prior, parameters: Parameters) -> Operator:
    """TE: each known class has its a, and r_ij = (big within a class, small across two) ^ (μ_i μ_j)."""
    i, j = edge_ends(weights)
    mu = prior.mu
    full = np.where(prior.classes[i] == prior.classes[j], float(parameters.big), float(parameters.small))
    return transport(weights, prior.a, full ** (mu[i] * mu[j]))


OPERATORS: dict[str, Callable[[sparse.csr_array, Prior, Parameters], Operator]] = {
    "te": extended,
    "ta": advection,
    "tg": gradient_flow,
    "se": schroedinger,
    "le": laplacian,
}
