import tracemalloc

import numpy as np
import pytest

from vinecheck import InputError, Structure, Vine, fit
from vinecheck.assumptions.effort import Size
from vinecheck.model import derivatives
from vinecheck.trust import limits


@pytest.mark.parametrize(("dim", "trees", "n"), [(12, 1, 6000), (6, 5, 6000)])
def test_the_estimate_bounds_the_memory_that_is_taken(dim, trees, n, monkeypatch):
    """With the fixed parts cut down, a small job grows as a large one does."""
    vine = Vine.homogeneous(Structure.d_vine(dim, trees), "gaussian", 0.1)
    data = np.random.default_rng(0).normal(size=(n, dim))
    assert np.isfinite(fit(data[:50], vine).standard_errors).all()
    monkeypatch.setattr(derivatives, "BATCH_ENTRIES", 1000)
    monkeypatch.setattr(derivatives, "TAPE_CELLS", 15_000)
    monkeypatch.setattr(limits, "LEAST_BATCH_BYTES", 0)
    monkeypatch.setattr(limits, "BASE_BYTES", 2e6)
    tracemalloc.start()
    try:
        assert np.isfinite(fit(data, vine).standard_errors).all()
        assert tracemalloc.get_traced_memory()[1] < limits.needed_bytes(Size.of(vine), n)
    finally:
        tracemalloc.stop()


def test_a_long_table_counts_even_with_one_parameter():
    size = Size(2, 1, 1, frozenset(["gaussian"]))
    limits.check_size(size, 10**7)
    with pytest.raises(InputError, match=r"GB, and the limit is 4"):
        limits.check_size(size, 25 * 10**6)
