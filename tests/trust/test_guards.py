import re

import numpy as np
import pytest
from scipy.signal import lfilter

from vinecheck import InputError
from vinecheck.assumptions.effort import Size
from vinecheck.trust.limits import check_selection, check_size
from vinecheck.trust.serial import serial_dependence


def test_serial_dependence_in_level_and_in_size():
    noise = np.random.default_rng(0).standard_normal((1500, 4))
    assert serial_dependence(noise) == ()
    slow = lfilter([1], [1, -0.9], noise[:, 3])
    found = serial_dependence(np.column_stack([noise[:, 0], noise[:, 1] * np.exp(slow), slow]))
    assert [(each.column, each.in_size) for each in found] == [(2, False), (1, True)]


def test_a_refused_selection_names_the_most_trees_that_would_do():
    with pytest.raises(InputError, match="--trunc") as refusal:
        check_selection(300, 5000, None)
    most = int(re.search(r"--trunc (\d+)", str(refusal.value))[1])
    check_selection(300, 5000, most)
    with pytest.raises(InputError):
        check_selection(300, 5000, most + 1)


def test_sizes():
    size = Size(100, 99, 4950, frozenset(["gaussian"]))
    check_size(size, 5000)
    with pytest.raises(InputError, match="GB"):
        check_size(size, 100_000)
    with pytest.raises(InputError, match="at most 10,101"):
        check_size(size, 500, 20_000)
