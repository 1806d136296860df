"""The BB6 copula: the Gumbel copula, taken on the scale of Joe's generator."""

from vinecheck.arrays import Floats
from vinecheck.families.base import Parameter, diagonal_tails
from vinecheck.families.joe import SCALE_THETA, SCALE_THETA_GRID, OnJoesScale
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.sums import PowerSum, Sum


class Bb6(OnJoesScale):
    name = "bb6"
    parameters = (SCALE_THETA, Parameter("delta", 1.0, 8.0, closed=True, typical=(1.0, 1.1, 2.5)))
    grid = (SCALE_THETA_GRID, (1.02, 1.15, 1.5, 2.2, 4.0))
    logarithmic = (0, 1)

    def _add(self, x: Jet, y: Jet, delta: Jet) -> Sum:
        return PowerSum(x, y, delta)

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / (theta[0] * theta[1])))


BB6 = Bb6()
