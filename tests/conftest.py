import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# SymPy makes so many small objects that collecting at the usual pace takes a sixth of the time.
gc.set_threshold(50_000)
# Its default of 1000 results costs the proofs nearly a tenth of their time.
os.environ.setdefault("SYMPY_CACHE_SIZE", "20000")

# `pytest --hypothesis` raises the number of examples and keeps the rest.
settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def _one_thread_per_worker():
    with threadpool_limits(1 if "PYTEST_XDIST_WORKER" in os.environ else None):
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of published results and real data, which is not ours to redistribute."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the reference data are not beside this checkout")
    return SHARED_DATA
