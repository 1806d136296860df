import pytest

from vinecheck import InputError
from vinecheck.study.design import design, preset_grids, read_grids
from vinecheck.study.regimes import interpolated, regime_sizes

GRID = {"family": "gumbel", "structure": "d", "theta": "0.5^t", "dim": 3, "n": 50}


@pytest.mark.parametrize(
    ("family", "theta", "name", "first_edge"),
    [
        ("gumbel", "0.5^t", "signed-gumbel", [0.5]),
        ("student", "0.5^t", "student", [0.5, 4]),
        ("student", "0.5^t, 7", "student", [0.5, 7]),
        ("gumbel-mixture", "0.5^t", "gumbel-mixture", [0.5, 0.5]),
    ],
)
def test_families_mean_what_they_do_in_the_paper(family, theta, name, first_edge):
    (cell,) = design([GRID | {"family": family, "theta": theta}], 0).cells
    copula = cell.vine(0).pair_copulas[0][0]
    assert (cell.family, list(copula.parameters)) == (name, first_edge)


def test_spelling_and_order_do_not_make_another_study():
    first = design([GRID | {"dim": [3, 4]}], 0)
    second = design([GRID | {"dim": [4, 3, 4], "theta": " 0.5 ** t", "structure": "D"}], 0)
    assert (first, first.fingerprint) == (second, second.fingerprint)
    assert first.fingerprint != design([GRID | {"dim": [3, 4]}], 1).fingerprint


def test_the_gaussian_preset_has_the_papers_size():
    assert sum(design(preset_grids(["gaussian"]), 0).replications.values()) == 21_000


def test_regimes_add_only_what_the_grid_lacks():
    study = design([GRID | {"dim": 200, "n": [5000, "regimes"]}], 0)
    assert [cell.n for cell in study.cells] == [5000, 10125]
    assert [cell.n for cell in study.for_regimes] == [10125]
    assert regime_sizes("gaussian", 50) == {"linear": 1250, "quadratic": 312.5}
    assert regime_sizes("student", 50)["cubic"] == 625


@pytest.mark.parametrize(("n", "error"), [(1, 40), (100, 4), (200, 2), (6400, 0.25)])
def test_interpolation_uses_the_neighbours_on_the_log_scale(n, error):
    errors = {25: 8, 100: 4, 400: 1, 1600: 0.5}
    assert interpolated(errors, n) == pytest.approx(error)


def test_a_file_shares_its_top_keys_and_yields_to_flags(tmp_path):
    path = tmp_path / "grid.toml"
    path.write_text(
        'seed = 3\nstructure = "c"\ntheta = 0.2\nn = 50\ndim = 9\n'
        '[[grid]]\nfamily = "fgm"\n[[grid]]\nfamily = "frank"\ndim = 4\ntrunc = 2\n'
    )
    study = design(*read_grids(path, {"n": 70}))
    assert study.seed == 3
    assert study.cells == [
        ("fgm", "c", None, "0.2", "known", 9, 70),
        ("frank", "c", 2, "0.2", "known", 4, 70),
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dims": 3}, "Unknown key 'dims'"),
        ({"dim": []}, "empty list"),
        ({"dim": 2.5}, "dim must be a whole number"),
        ({"dim": 10**400, "n": "regimes"}, "edges"),
        ({"n": 10**9}, "values"),
        ({"n": True}, "n must be a whole number"),
        ({"trunc": 0}, "trunc must be"),
        ({"replications": [1]}, "replications must be"),
        ({"replications": 10**9}, "Split it"),
        ({"structure": "r"}, "Unknown structure"),
        ({"margins": "normal"}, "Unknown margins"),
        ({"family": "gauss"}, "not supported"),
        ({"theta": "1/(t-2)"}, "not defined at t = 2"),
        ({"theta": "0.5^t, 1/t"}, "give each on its own"),
        ({"family": "gaussian", "theta": "t/2"}, "In tree 2"),
    ],
)
def test_a_bad_grid_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        design([GRID | change], 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"dim = [", "not TOML"),
        (b"\xff\xfe", "not TOML"),
        (b"", "empty"),
        (b"version = 2", "Upgrade"),
        (b"seed = -1", "seed must be"),
        (b"[grid]\ndim = 3", "double brackets"),
        (b"dim = 3", "also needs family, structure, theta, n"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, message):
    (tmp_path / "grid.toml").write_bytes(content)
    with pytest.raises(InputError, match=rf"grid\.toml.*{message}"):
        read_grids(tmp_path / "grid.toml", {})
