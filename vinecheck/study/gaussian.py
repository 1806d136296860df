"""A Gaussian vine's replications, in normal scores, where sampling is a linear map."""

import numpy as np
from scipy.special import ndtri

from vinecheck.arrays import Floats
from vinecheck.model.sampling import inverse_rosenblatt
from vinecheck.model.vine import Vine


class GaussianRoute:
    """The fit sees the data only through their second moments, so dim points can stand for n."""

    def __init__(self, vine: Vine) -> None:
        self._vine, self._layout = vine, vine._layout
        # With many trees, one product with the map's matrix beats a walk over the edges.
        is_dense = vine.dim < 30 * vine.structure.trunc
        self._matrix = self._walk(np.eye(vine.dim)) if is_dense else None

    def known(self, n: int, rng: np.random.Generator) -> Floats:
        """An estimate with exactly the law of one from n observations, at a cost free of n."""
        return self.estimate(self.mixed(bartlett_points(self._vine.dim, n, rng)))

    def ranks(self, n: int, rng: np.random.Generator) -> Floats:
        points = self.mixed(rng.standard_normal((self._vine.dim, n)))
        scores = ndtri(np.arange(1, n + 1) / (n + 1))
        for row in points:
            row[np.argsort(row)] = scores
        if self._matrix is not None and n > len(points):
            points = np.transpose(np.linalg.qr(points.T, mode="r")) * np.sqrt(len(points) / n)
        return self.estimate(points)

    def mixed(self, noise: Floats) -> Floats:
        return self._walk(noise) if self._matrix is None else self._matrix @ noise

    def estimate(self, points: Floats) -> Floats:
        estimates = np.empty(self._layout.n_parameters)
        for group, first, second in self._layout.ascend(points, estimates):
            estimates[group.parameters] = group.kernels.fit(first, second)
        return estimates

    def _walk(self, noise: Floats) -> Floats:
        return inverse_rosenblatt(self._layout, self._vine.parameters, noise)


def bartlett_points(dim: int, n: int, rng: np.random.Generator) -> Floats:
    """min(dim, n) points whose second moments have the law of n standard normal points'.

    This is Bartlett's decomposition of the Wishart matrix, which holds for n < dim too.
    """
    rank = min(dim, n)
    factor = np.tril(rng.standard_normal((dim, rank)))
    np.fill_diagonal(factor, np.sqrt(rng.chisquare(n - np.arange(rank))))
    factor *= np.sqrt(rank / n)
    return factor
