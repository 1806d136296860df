"""Check your own copula code. Run this file with python, pytest or `vinecheck conform`."""

from dataclasses import replace

from vinecheck.conformance import PairAdapter, Parameter, check_laws, parametrize_with_laws

# The code under test: the Farlie-Gumbel-Morgenstern family.


def cdf(u, v, theta):
    return u * v * (1 + theta * (1 - u) * (1 - v))


def pdf(u, v, theta):
    return 1 + theta * (1 - 2 * u) * (1 - 2 * v)


def score(u, v, theta):
    return (1 - 2 * u) * (1 - 2 * v) / pdf(u, v, theta)


FGM = PairAdapter(
    "fgm",
    [Parameter("theta", -1, 1, closed=True)],
    cdf=cdf,
    pdf=pdf,
    h2=lambda u, v, theta: u * (1 + theta * (1 - u) * (1 - 2 * v)),
    derivatives={("log_pdf", "theta"): score},
    independence=[0],
)


@parametrize_with_laws(FGM)
def test_fgm(law):
    law()


if __name__ == "__main__":
    for result in check_laws(FGM):
        print(result)

    print("\nWith a score that lacks its denominator:")
    wrong = {("log_pdf", "theta"): lambda u, v, theta: (1 - 2 * u) * (1 - 2 * v)}
    print(*check_laws(replace(FGM, derivatives=wrong), laws=["score"]))
