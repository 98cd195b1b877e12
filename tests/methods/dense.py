"""The paper's formulas written out densely, sharing no code with the product."""

import numpy as np
import scipy.linalg
from scipy.spatial.distance import cdist


def weights(points, k, sigma):
    squares = cdist(points, points, "sqeuclidean")
    np.fill_diagonal(squares, np.inf)
    near = squares <= np.sort(squares, axis=1)[:, k - 1 : k]
    return np.exp(-squares / (2 * sigma**2)) * (near | near.T)


def transport(w, a, r):
    """(T y)_i = Σ_j (a_i y_i - a_j y_j) w_ij 2 r_ij / (a_i + a_j)."""
    scaled = w * 2 * r / np.add.outer(a, a)
    return np.diag(a * scaled.sum(axis=1)) - scaled * a


def operator(method, w, classes, class_weights, parameters):
    mu = np.isin(classes, list(class_weights)).astype(float)
    a = np.array([class_weights.get(c, 1.0) for c in classes])
    laplacian = np.diag(w.sum(axis=1)) - w
    if method == "le":
        return laplacian
    if method == "se":
        return laplacian + parameters.alpha * np.trace(laplacian) / mu.sum() * np.diag(mu)
    if method == "ta":
        return laplacian @ np.diag(1 + parameters.beta * mu)
    known = np.where(np.equal.outer(classes, classes), parameters.big, parameters.small)
    return transport(w, a, np.where(np.outer(mu, mu) > 0, known, 1) if method == "te" else 1)


def eigenpairs(matrix, w, count):
    """λ¹..λᵐ and u¹..uᵐ of the non-symmetric problem, with uᵀ D u = 1."""
    degrees = w.sum(axis=1)
    values, vectors = scipy.linalg.eig(matrix / degrees[:, None])
    order = np.argsort(values.real)[1 : count + 1]
    vectors = vectors[:, order].real
    return values[order].real, vectors / np.sqrt(degrees @ vectors**2)


def slab(count, seed=0):
    """Points of a connected cloud, in which classes 1 and 2 lie side by side at one end."""
    points = np.random.default_rng(seed).random((count, 3)) * [3, 1.3, 0.4]
    return points, np.select([points[:, 0] < 0.6, (points[:, 0] < 1) & (points[:, 1] < 0.6)], [1, 2], -1)
