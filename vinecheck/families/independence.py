"""The independence copula: no parameter, and h passes its first argument through."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import Family, stack


class Independence(Family):
    name = "independence"
    parameters = ()

    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _zeros(u, v)

    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return u + _zeros(u, v)

    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        return self.h(w, v, theta)

    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return stack(1.0, _zeros(u, v))

    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _zeros(u, v, 2, 2)

    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _zeros(u, v, 0)

    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _zeros(u, v, 0, 2)

    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _zeros(u, v, 0, 2, 2)

    def kendall_tau(self, theta: Floats) -> Floats:
        return np.zeros(np.shape(theta)[1:])

    def fit(self, u: Floats, v: Floats) -> Floats:
        return np.zeros((0, len(u)))


def _zeros(u: Floats, v: Floats, *leading: int) -> Floats:
    return np.zeros((*leading, *np.broadcast(u, v).shape))


INDEPENDENCE = Independence()
