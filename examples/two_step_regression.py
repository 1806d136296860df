"""Regress x on z, then y on the fitted x. The sandwich carries the first step's error along."""

import numpy as np

from vinecheck import Estimator

GAMMA, BETA = 0.8, 1.5


def sampler(n, rng):
    z, shared, noise = rng.standard_normal((3, n))
    x = GAMMA * z + shared
    return z, x, BETA * x + 0.5 * shared + noise


def phi(data, theta):
    (z, x, y), (gamma, beta) = data, theta
    fitted = gamma * z
    return np.column_stack([z * (x - fitted), fitted * (y - beta * fitted)])


estimator = Estimator(phi, names=["gamma", "beta"])
print(estimator.solve(sampler(1000, np.random.default_rng(1)), start=[0, 0]), end="\n\n")

# The second step leans on the first more than on its own parameter, so (A3) needs weights.
diagnosis = estimator.diagnose(sampler, [GAMMA, BETA], n=1000)
print(diagnosis)
weighted = estimator.diagnose(sampler, [GAMMA, BETA], n=1000, alpha=diagnosis.a3.weights)
print(f"\nWith those weights, (A3) is {weighted.a3.first_order.value:.2f} to first order.")
