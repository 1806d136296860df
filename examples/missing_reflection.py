"""The slip behind much of the Gumbel bias in the study of Gauss and Nagler.

Their family is Gumbel(1 + theta) for theta >= 0, and its reflection in u below. One of its
h-functions lacked the reflection. Run: vinecheck conform examples/missing_reflection.py
"""

import numpy as np

from vinecheck.conformance import PairAdapter, Parameter, check_laws


def gumbel(u, v, power):
    """The density, and P(U <= u | V = v)."""
    x, y = -np.log(u), -np.log(v)
    norm = (x**power + y**power) ** (1 / power)
    h = np.exp(y - norm) * (y / norm) ** (power - 1)
    return h / u * (x / norm) ** (power - 1) * (1 + (power - 1) / norm), h


def pdf(u, v, theta):
    return gumbel(u if theta >= 0 else 1 - u, v, 1 + abs(theta))[0]


def h1(u, v, theta):
    return gumbel(v, u if theta >= 0 else 1 - u, 1 + abs(theta))[1]


def h2(u, v, theta):
    if theta >= 0:
        return gumbel(u, v, 1 + theta)[1]
    return gumbel(1 - u, v, 1 - theta)[1]  # The slip: this should be 1 - gumbel(...)[1].


THETA = Parameter("theta", -10, 10, closed=True, kinks=(0,))
SIGNED_GUMBEL = PairAdapter("signed-gumbel", [THETA], pdf=pdf, h1=h1, h2=h2, independence=[0])

if __name__ == "__main__":
    print(*check_laws(SIGNED_GUMBEL, laws=["density"], examples=12))
