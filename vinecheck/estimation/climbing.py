"""The sweep that estimates: each pair copula in turn, tree by tree."""

from collections.abc import Iterator

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import Fitted
from vinecheck.model import sweeps
from vinecheck.model.schedule import Batch, Group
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
        for places, (values, heights) in _fits(batches, level):
            estimates[places] = values
            mean_loglik += sum(heights.tolist())
    return sweeps.with_estimates(vine, estimates), n * mean_loglik


def _fits(batches: list[Batch | Group], level: Floats) -> Iterator[tuple[Ints, Fitted]]:
    for batch in batches:
        if isinstance(batch, Batch):
            yield batch.parameters, batch.family.fit_samples(level, level, batch.samples)
        else:
            for part, u, v in batch.in_parts(level):
                yield part.parameters, part.kernels.fit_with_height(u, v)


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
