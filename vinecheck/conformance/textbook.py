"""CDFs in SymPy for the families that a definition cannot name."""

import sympy as sp

from vinecheck.calculus.catalogue import signed_gumbel


def independence(u: sp.Expr, v: sp.Expr) -> sp.Expr:
    return u * v


def fgm(u: sp.Expr, v: sp.Expr, theta: sp.Expr) -> sp.Expr:
    return u * v * (1 + theta * (1 - u) * (1 - v))


def ali_mikhail_haq(u: sp.Expr, v: sp.Expr, theta: sp.Expr) -> sp.Expr:
    return u * v / (1 - theta * (1 - u) * (1 - v))


def plackett(u: sp.Expr, v: sp.Expr, theta: sp.Expr) -> sp.Expr:
    """With the root in the denominator, so that it holds at theta = 1 too."""
    total = 1 + (theta - 1) * (u + v)
    return 2 * theta * u * v / (total + sp.sqrt(total**2 - 4 * theta * (theta - 1) * u * v))


def galambos(u: sp.Expr, v: sp.Expr, theta: sp.Expr) -> sp.Expr:
    return u * v * sp.exp(((-sp.log(u)) ** -theta + (-sp.log(v)) ** -theta) ** (-1 / theta))


def gumbel_mixture(u: sp.Expr, v: sp.Expr, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return (signed_gumbel(u, v, first) + u + v - 1 + signed_gumbel(1 - u, 1 - v, second)) / 2


def bb2(u: sp.Expr, v: sp.Expr, theta: sp.Expr, delta: sp.Expr) -> sp.Expr:
    x, y = (sp.exp(delta * (w**-theta - 1)) for w in (u, v))
    return (1 + sp.log(x + y - 1) / delta) ** (-1 / theta)
