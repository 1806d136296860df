import re

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from vinecheck.conformance import PairAdapter, Parameter, VineAdapter

THETA = [Parameter("theta", -1, 1, closed=True)]


def cdf(u, v, t):
    return u * v * (1 + t * (1 - u) * (1 - v))


def pdf(u, v, t):
    return 1 + t * (1 - 2 * u) * (1 - 2 * v)


def h(u, v, t):
    return u * (1 + t * (1 - u) * (1 - 2 * v))


def h_inverse(w, v, t):
    a = t * (1 - 2 * v)
    return 2 * w / (1 + a + np.sqrt((1 - a) ** 2 + 4 * a * (1 - w)))


def score(u, v, t):
    return (1 - 2 * u) * (1 - 2 * v) / pdf(u, v, t)


def sample(n, rng, t):
    w, v = rng.random((2, n))
    return np.column_stack([h_inverse(w, v, t), v])


def fit(u, v):
    return minimize_scalar(lambda t: -np.log(pdf(u, v, t)).sum(), bounds=(-1, 1)).x


@pytest.fixture(scope="session")
def run_snippet():
    """Runs a failure's snippet, which must print the numbers that its comments give."""

    def run(snippet):
        printed = []
        with np.errstate(all="ignore"):
            exec(snippet, {"print": lambda x: printed.append(np.ravel(x)[0])})
        stated = [float(x) for x in re.findall(r"^print.*  # ([^,\s]+)", snippet, re.M)]
        assert stated
        # The largest float, cut to ten digits, reads as infinity.
        printed, stated = (np.clip(x, -1e300, 1e300) for x in (printed, stated))
        assert printed == pytest.approx(stated, rel=1e-3, abs=1e-9, nan_ok=True)

    return run


@pytest.fixture(scope="session")
def fgm():
    """A correct adapter that serves every law of a pair copula."""
    quarter_turn = PairAdapter(
        "turned",
        THETA,
        pdf=lambda u, v, t: pdf(u, v, -t),
        cdf=lambda u, v, t: cdf(u, v, -t),
        h2=lambda u, v, t: h(u, v, -t),
    )
    return PairAdapter(
        "fgm",
        THETA,
        cdf=cdf,
        pdf=pdf,
        h1=lambda u, v, t: h(v, u, t),
        h2=h,
        h1_inverse=lambda u, w, t: h_inverse(w, u, t),
        h2_inverse=h_inverse,
        derivatives={
            ("log_pdf", "theta"): score,
            ("log_pdf", "theta", "theta"): lambda u, v, t: -(score(u, v, t) ** 2),
            ("pdf", "u"): lambda u, v, t: -2 * t * (1 - 2 * v),
            ("h2", "v"): lambda u, v, t: -2 * t * u * (1 - u),
            ("h2", "v", "theta"): lambda u, v, t: -2 * u * (1 - u),
        },
        rotations={90: quarter_turn, 270: quarter_turn},
        independence=[0],
        definition=cdf,
        sample=sample,
        fit=fit,
        tau=lambda t: 2 * t / 9,
        tau_inverse=lambda tau: 4.5 * tau,
    )


@pytest.fixture(scope="session")
def chain():
    """A correct vine: three variables in a Markov chain of FGM pairs."""

    def forward(u, t):
        return np.column_stack([u[:, 0], h(u[:, 1], u[:, 0], t), h(u[:, 2], u[:, 1], t)])

    def backward(w, t):
        second = h_inverse(w[:, 1], w[:, 0], t)
        return np.column_stack([w[:, 0], second, h_inverse(w[:, 2], second, t)])

    return VineAdapter(
        "chain",
        THETA,
        dim=3,
        pdf=lambda u, t: pdf(u[:, 0], u[:, 1], t) * pdf(u[:, 1], u[:, 2], t),
        rosenblatt=forward,
        inverse_rosenblatt=backward,
        independence=[0],
    )
