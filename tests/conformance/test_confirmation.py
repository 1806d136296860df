import math
from dataclasses import replace

import numpy as np
import pytest

from vinecheck.conformance import PairAdapter, Parameter, check_laws
from vinecheck.conformance.confirmation import exact_value
from vinecheck.conformance.for_vinecheck import pair_adapters
from vinecheck.families.registry import FAMILIES


def named(definition, count):
    parameters = [Parameter(f"par{i + 1}", -99, 99, closed=True) for i in range(count)]
    return PairAdapter("reference", parameters, pdf=abs, definition=definition)


@pytest.mark.parametrize(
    ("family", "theta", "point", "quantity", "expected"),
    [
        ("bb8", (6, 1), (0.999, 0.998), ("log_pdf", "par1"), -0.474),
        ("bb6", (5, 2), (0.999, 0.998), ("log_pdf", "par1", "par1"), -0.0529),
        ("bb7", (5, 2), (0.9999, 0.9998), ("pdf",), 1182.6),
        ("frank", (1e-6,), (0.3, 0.8), ("log_pdf", "par1", "par1"), -0.0161),
        ("bb1", (1e-6, 1.5), (0.3, 0.8), ("log_pdf", "par1", "par1"), -0.635),
        ("frank", (0,), (0.3, 0.8), ("cdf",), 0.24),
        ("gaussian", (0.5,), (0.5, 0.5), ("cdf",), 1 / 3),
    ],
)
def test_exact_values_where_double_precision_cancels(family, theta, point, quantity, expected):
    found = exact_value(named(family, len(theta)), quantity, point, theta)
    assert found == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_exact_values_of_an_asymmetric_family_in_every_rotation(degrees):
    ours = pair_adapters(FAMILIES["tawn"])[degrees // 90]
    reference, theta = replace(ours, definition="tawn"), (0.4, 0.8, 2.5)
    for quantity in [("log_pdf",), ("h1",), ("h2_inverse",), ("h2", "psi1", "v"), ("h1", "u")]:
        (expected,) = ours.functions[quantity](np.array([0.3]), np.array([0.8]), *theta)
        found = exact_value(reference, quantity, (0.3, 0.8), theta, degrees)
        assert found == pytest.approx(expected, rel=1e-9)


def test_mpmath_blames_the_function_that_is_wrong(fgm):
    wrong = replace(fgm, cdf=lambda u, v, t: fgm.cdf(u, v, t / 2), definition=fgm.cdf)
    (result,) = check_laws(wrong, laws=["h-functions"], examples=4)
    (value,) = result.failures[0].wrong_values
    theta, u, v = value.inputs.values()
    assert value.quantity == "cdf"
    assert (value.actual, value.exact) == pytest.approx(
        (wrong.cdf(u, v, theta), fgm.cdf(u, v, theta))
    )


def test_a_failure_in_which_every_value_is_right_is_not_confirmed(fgm):
    misdeclared = replace(fgm, independence=[0.5], definition=fgm.cdf)
    (result,) = check_laws(misdeclared, laws=["independence-limit"], examples=2)
    assert result.failures
    assert not any(failure.wrong_values for failure in result.failures)


def test_a_value_that_does_not_exist_is_nan():
    reference = named(lambda u, v, t: u * v / (t - 1), 1)
    assert math.isnan(exact_value(reference, ("cdf",), (0.5, 0.5), (1.0,)))
