"""A Gaussian vine's replications, in normal scores, where sampling is a linear map."""

import numpy as np
from scipy.special import ndtri

from vinecheck.arrays import Floats, Ints
from vinecheck.families.normal_scores import CORRELATION
from vinecheck.kernels.compiled import compiled
from vinecheck.model import graph, sweeps
from vinecheck.model.vine import Vine


class GaussianRoute:
    """The fit sees the data only through their second moments, so dim points can stand for n."""

    def __init__(self, vine: Vine) -> None:
        self._vine = vine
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
        """`points` are used up."""
        reads = graph.all_inputs(self._vine.structure)
        return _stepwise(np.ascontiguousarray(points), reads, CORRELATION.limits[1])

    def _walk(self, noise: Floats) -> Floats:
        return sweeps.from_noise(self._vine, noise)


def bartlett_points(dim: int, n: int, rng: np.random.Generator) -> Floats:
    """min(dim, n) points whose second moments have the law of n standard normal points'.

    This is Bartlett's decomposition of the Wishart matrix, which holds for n < dim too.
    """
    rank = min(dim, n)
    factor = np.tril(rng.standard_normal((dim, rank)))
    np.fill_diagonal(factor, np.sqrt(rng.chisquare(n - np.arange(rank))))
    factor *= np.sqrt(rank / n)
    return factor


@compiled
def _stepwise(points: Floats, reads: Ints, most: float) -> Floats:
    """`fit`'s estimate without its cost for each tree, which would be most of a study's time.

    An edge's outputs take the rows of slots that have no readers left.
    """
    dim, n = points.shape
    readers = np.zeros(dim + 2 * len(reads), dtype=np.int64)
    for slot in reads.ravel():
        readers[slot] += 1
    rows, spare = [points[i] for i in range(dim)], [np.empty(n)]
    estimates = np.empty(len(reads))
    for edge in range(len(reads)):
        u, v = rows[reads[edge, 0]], rows[reads[edge, 1]]
        product = squares = 0.0
        for i in range(n):
            product += u[i] * v[i]
            squares += u[i] * u[i] + v[i] * v[i]
        # The best rho has the sign of the product, and on that side the score has one root.
        size, excess = abs(product) / n, squares / n - 1
        low, high, rho = 0.0, most, min(max(size, np.sqrt(max(-excess, 0.0))), most)
        for _ in range(100):
            value = ((rho - size) * rho + excess) * rho - size
            low, high = (rho, high) if value < 0 else (low, rho)
            step = value / ((3 * rho - 2 * size) * rho + excess) if value else 0.0
            rho = rho - step if low <= rho - step <= high else (low + high) / 2
            if abs(step) < 1e-15 or high - low < 1e-16:
                break
        estimates[edge] = rho = np.copysign(rho, product)
        scale = 1 / np.sqrt((1 - rho) * (1 + rho))
        for own, other in ((u, v), (v, u)):
            out = u
            if readers[len(rows)]:
                out = spare.pop() if spare else np.empty(n)
                for i in range(n):
                    out[i] = (own[i] - rho * other[i]) * scale
            rows.append(out)
        for slot in reads[edge]:
            readers[slot] -= 1
            if not readers[slot]:
                spare.append(rows[slot])
    return estimates
