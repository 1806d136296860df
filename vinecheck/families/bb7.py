"""The BB7 copula: the Clayton copula, taken on the scale of Joe's generator."""

from vinecheck.arrays import Floats
from vinecheck.families.base import Parameter, diagonal_tails
from vinecheck.families.joe import SCALE_THETA, SCALE_THETA_GRID, OnJoesScale
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.sums import ExponentialSum, Sum


class Bb7(OnJoesScale):
    name = "bb7"
    parameters = (
        SCALE_THETA,
        Parameter("delta", 0.01, 25.0, closed=True, typical=(0.01, 0.1, 3.0)),
    )
    grid = (SCALE_THETA_GRID, (0.04, 0.2, 0.7, 2.0, 8.0))

    def _add(self, x: Jet, y: Jet, delta: Jet) -> Sum:
        return ExponentialSum(x, y, delta)

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(2 ** (-1 / theta[1]), 2 - 2 ** (1 / theta[0]))


BB7 = Bb7()
