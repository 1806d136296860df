import re

import pytest

from vinecheck import InputError
from vinecheck.assumptions.effort import Size
from vinecheck.trust.limits import check_selection, check_size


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
