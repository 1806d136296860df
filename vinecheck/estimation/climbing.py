"""The sweep that estimates: each pair copula in turn, tree by tree."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.model import sweeps
from vinecheck.model.vine import Vine

# Forming a Gram matrix squares the condition number. Past this, the estimates would keep fewer
# than ten digits, and a QR factorisation of the data is used.
GRAM_CONDITION_LIMIT = 1e6


def estimates_on(vine: Vine, points: Floats) -> tuple[Vine, float]:
    """The fitted vine and its log-likelihood."""
    n = points.shape[1]
    reduced = _same_second_moments(points) if _gram_pays(vine, n) else points
    estimates, mean_loglik = np.empty(len(vine.parameters)), 0.0
    for batches, level in sweeps.levels(vine, reduced, estimates):
        for places, (values, heights) in (x for batch in batches for x in batch.fits(level)):
            estimates[places] = values
            mean_loglik += sum(heights.tolist())
    return sweeps.with_estimates(vine, estimates), n * mean_loglik


def _gram_pays(vine: Vine, n: int) -> bool:
    return sweeps.matrices_pay(vine) and vine.dim < n


def _same_second_moments(points: Floats) -> Floats:
    """dim points with the data's Gram matrix, which is all that a Gaussian likelihood sees."""
    dim, n = points.shape
    gram = points @ points.T
    eigenvalues = np.linalg.eigvalsh(gram)
    if eigenvalues[0] * GRAM_CONDITION_LIMIT > eigenvalues[-1]:
        factor = np.linalg.cholesky(gram)
    else:
        factor = np.transpose(np.linalg.qr(points.T, mode="r"))
    return np.asarray(factor * np.sqrt(dim / n), dtype=np.float64)
