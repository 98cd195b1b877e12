"""The spectral angle, which compares the shapes of spectra whatever their brightness."""

import numpy as np


def spectral_angle(spectra: np.ndarray, target: np.ndarray) -> np.ndarray:
    """arccos(x·t / |x||t|) in degrees, for spectra x of shape (..., bands) and a target t of (bands,).

    Each angle uses the bands that are not NaN in either. It is NaN where none are left, or all are zero.
    """
    known = np.isfinite(target)
    # Near 0° the cosine is flat, and float32 would lose angles below a few hundredths of a degree.
    values = np.array(spectra if known.all() else spectra[..., known], dtype=np.float64)
    wanted = target[known].astype(np.float64)
    missing = np.isnan(values)
    target_squares = wanted @ wanted
    if missing.any():
        values[missing] = 0
        target_squares = ~missing @ wanted**2
    with np.errstate(divide="ignore", invalid="ignore"):
        cosines = values @ wanted / np.sqrt(np.einsum("...b,...b->...", values, values) * target_squares)
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))
