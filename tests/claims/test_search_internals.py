import pytest
from hypothesis import strategies as st

from vinecheck.claims.search import explore


@pytest.mark.parametrize("name", ["Constants", "CONSTANTS_CACHE", "_get_local_constants"])
def test_a_search_runs_where_hypothesis_lacks_a_private_name(name, monkeypatch):
    names = {"Constants", "CONSTANTS_CACHE", "_get_local_constants"} - {name}
    internals = type("Internals", (), dict.fromkeys(names))
    monkeypatch.setattr("vinecheck.claims.search.import_module", lambda _: internals)
    seen = []
    explore(st.integers(), lambda case: seen.append(case), 10, 0)
    assert len(seen) == 10
