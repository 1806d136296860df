"""A vine that is not simplified: the correlation of 1 and 3 given 2 is tanh(a + b x2)."""

import numpy as np
from scipy.special import ndtr, ndtri

from vinecheck import Estimator

TRUTH = [0.5, 0.3, 0.2, 0.4]


def sampler(n, rng):
    rho12, rho23, a, b = TRUTH
    x2, given1, noise = rng.standard_normal((3, n))
    given3 = mix(given1, noise, np.tanh(a + b * x2))
    return ndtr(np.column_stack([mix(x2, given1, rho12), x2, mix(x2, given3, rho23)]))


def phi(u, theta):
    """The stepwise scores: two for the first tree, and two for the second."""
    rho12, rho23, a, b = theta
    x1, x2, x3 = ndtri(u).T
    rho = np.tanh(a + b * x2)
    top = score(residual(x1, x2, rho12), residual(x3, x2, rho23), rho) * (1 - rho**2)
    return np.column_stack([score(x1, x2, rho12), score(x2, x3, rho23), top, top * x2])


def mix(x, noise, rho):
    return rho * x + np.sqrt(1 - rho**2) * noise


def residual(y, x, rho):
    return (y - rho * x) / np.sqrt(1 - rho**2)


def score(x, y, rho):
    return (rho * (1 - rho**2 - x**2 - y**2) + (1 + rho**2) * x * y) / (1 - rho**2) ** 2


estimator = Estimator(phi, names=["rho12", "rho23", "a", "b"])
print(estimator.diagnose(sampler, TRUTH, n=2000), end="\n\n")
print(estimator.solve(sampler(2000, np.random.default_rng(1)), start=[0, 0, 0, 0]))
