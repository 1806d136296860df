"""The normal distribution function and quantile for compiled loops, from ratios of polynomials.

Each ratio was fitted at 60 digits by reweighted least squares, and has a relative error below
1e-16. All coefficients are positive, so that nothing cancels.
"""

from vinecheck.kernels.graph import Node, least, polynomial, select
from vinecheck.kernels.instructions import Instructions

# fmt: off
# Phi(-z) exp(z^2 / 2), for z from 0 to where Phi underflows.
UNDERFLOW = 39.0
TAIL = (
    (0.5, 0.7748904480650386, 0.594070493079828, 0.28935012681726885, 0.09770728471112765,
     0.023624874700437348, 0.004089839088651075, 0.0004904941370753853, 3.726120476647988e-05,
     1.386018802365254e-06),
    (1.0, 2.3476654569329325, 2.56130700817697, 1.7144563627322469, 0.7820880013601512,
     0.25498073710642755, 0.06044131733845749, 0.01034510627654324, 0.0012329607066521142,
     9.339998941234215e-05, 3.474233919189236e-06),
)
# |z| / w in sqrt(1 + w) - 1, where w = -log(2 Phi(-|z|)) runs from 0 to 710.
SCORE = (
    (1.2533141373155001, 9.15562204762777, 26.958717180446843, 41.52015550018344,
     36.568071152236776, 19.08989270543109, 5.950866654026415, 1.0742029881523525,
     0.10494025054695068, 0.005006650280557803, 9.913367024987603e-05, 5.74487008358759e-07),
    (1.0, 8.305129476348494, 28.601209475817406, 53.40926278441959, 59.605917558782814,
     41.49050276594854, 18.280584871602155, 5.047558384270303, 0.8390262542016931,
     0.07788416558876844, 0.0036114707984564844, 7.050493213470005e-05, 4.06222913839719e-07),
)
# fmt: on


def expand_ndtr(code: Instructions, z: str) -> str:
    size, end = code.intrinsic("fabs", z), code.number(UNDERFLOW)
    size = code.select(code.compare("ogt", size, end), end, size)
    ratio = code.exactly("div", *(code.polynomial(size, x) for x in TAIL))
    bell = code.exp(code.exactly("mul", code.exactly("mul", z, z), code.number(-0.5)))
    tail = code.exactly("mul", bell, ratio)
    return code.select(
        code.compare("ogt", z, code.number(0)), code.exactly("sub", code.number(1), tail), tail
    )


def normal_score(p: Node, rest: Node) -> Node:
    """The quantile of p, whose complement is `rest`."""
    w = -(2 * least(p, rest)).apply("log")
    place = (1 + w).apply("sqrt") - 1
    size = w * polynomial(place, SCORE[0]) / polynomial(place, SCORE[1])
    return select(p < rest, -size, size)
