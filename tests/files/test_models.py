import copy
import json
from pathlib import Path

import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given
from hypothesis import strategies as st

from vinecheck import InputError, PairCopula, Structure, Vine
from vinecheck.families.fgm import Fgm
from vinecheck.files import models, reading
from vinecheck.files.models import read_model, write_model
from vinecheck.strategies import vines

VERSION_1 = Path(__file__).parent / "data" / "model-version-1.json"
SHARED = Vine(
    Structure.random(3, seed=1),
    [
        [PairCopula("tawn", (0.3, 0.9, 2), rotation=270), PairCopula("student", (0.1 + 0.2, 5))],
        [PairCopula("clayton", 1 / 3, rotation=90)],
    ],
)
DOCUMENTS = {
    "own": json.loads(VERSION_1.read_text()),
    "pyvinecopulib": json.loads(SHARED.to_pyvinecopulib().to_json()),
    "r": {
        "Matrix": [[1, 0, 0], [3, 2, 0], [2, 3, 3]],
        "family": [[0, 0, 0], [1, 0, 0], [23, 7, 0]],
        "par": [[0, 0, 0], [0.2, 0, 0], [-2, 0.5, 0]],
        "par2": [[0, 0, 0], [0, 0, 0], [0, 1.5, 0]],
        "u": [[0.2, 0.5, 0.7]],
    },
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("models") / "model.json"


def test_a_file_of_version_1_keeps_its_meaning(path):
    vine = read_model(VERSION_1)
    assert " ".join(map(str, vine.structure.edges)) == "3,4 1,4 4,2 3,1;4 1,2;4"
    assert vine.pair_copulas == (
        (
            PairCopula("fgm", -0.5),
            PairCopula("tawn", (0.25, 0.75, 2), rotation=90),
            PairCopula("student", (0.6, 4)),
        ),
        (PairCopula("signed-gumbel", -0.3), PairCopula("independence")),
    )
    write_model(vine, path)
    assert path.read_text() == VERSION_1.read_text()


@given(vines(2, 4, truncated=True, max_strength=1))
def test_any_vine_comes_back_exactly(path, vine):
    write_model(vine, path)
    assert read_model(path) == vine


@pytest.mark.parametrize("vine", [SHARED, Vine(Structure.c_vine(3, 0), [])])
def test_pyvinecopulib_reads_what_fits_its_layout(path, vine):
    write_model(vine, path)
    u = vine.sample(5, seed=1)
    theirs = pv.Vinecop.from_file(str(path))
    np.testing.assert_allclose(np.log(theirs.pdf(u)), vine.log_density(u), atol=1e-8)
    theirs.to_file(str(path))
    assert read_model(str(path)) == vine


@pytest.mark.parametrize(
    "copula",
    [
        PairCopula("fgm", 0.5),
        PairCopula("signed-gumbel", 0.5),
        PairCopula("gaussian", 0.5, rotation=90),
    ],
)
def test_what_pyvinecopulib_would_change_goes_in_our_format(path, copula):
    write_model(Vine(Structure.d_vine(2), [[copula]]), path)
    assert json.loads(path.read_text())["format"] == "vinecheck-model"


@pytest.mark.parametrize("vine", [SHARED, read_model(VERSION_1)])
def test_names_are_saved_in_both_layouts(path, vine):
    names = ("Rück", 'a "b"', "株価", "4")[: vine.dim]
    write_model(vine.with_names(names), path)
    assert read_model(path).names == names
    path.write_text(json.dumps(json.loads(path.read_text()) | {"names": ["a"] * vine.dim}))
    unnamed, notes = models.read_noted_model(path)
    assert (unnamed, unnamed.names) == (vine, None)
    assert "names were ignored" in notes[0]


def test_the_layout_is_pyvinecopulibs_own(path):
    write_model(SHARED, path)
    assert json.loads(path.read_text()) == DOCUMENTS["pyvinecopulib"]


@pytest.mark.parametrize(
    "copula",
    [
        PairCopula("frank", -2.4e-14),
        PairCopula("clayton", 1e-10, rotation=90),
        PairCopula("bb1", (0, 2), rotation=180),
        PairCopula("bb1", (1e-13, 2)),
        PairCopula("bb8", (1, 1e-4)),
        PairCopula("bb8", (8, 1), rotation=270),
        PairCopula("tawn", (0, 0, 60)),
        PairCopula("tawn1", (0.4, 2.5), rotation=90),
        PairCopula("tawn2", (0.4, 2.5)),
    ],
    ids=repr,
)
def test_an_edge_that_pyvinecopulib_would_get_wrong_has_a_stand_in(path, copula):
    vine = Vine(Structure.d_vine(2), [[copula]]).with_names(["a", "b"])
    write_model(vine, path)
    u, theirs = np.array([[0.3, 0.8], [0.01, 0.99], [0.5, 0.5]]), pv.Vinecop.from_file(str(path))
    np.testing.assert_allclose(theirs.pdf(u), np.exp(vine.log_density(u)), atol=1e-7)
    assert read_model(path) == vine
    edited = json.loads(path.read_text())
    edited["pair copulas"]["tree0"]["pc0"].update(fam="Joe", rot=0, par={"data": [3]})
    path.write_text(json.dumps(edited))
    assert read_model(path).pair_copulas == ((PairCopula("joe", 3),),)


def test_a_vinedist_gives_its_copula(path):
    margin = pv.core.Kde1d().fit(np.arange(20.0))
    pv.Vinedist(SHARED.to_pyvinecopulib(), [margin] * 3).to_file(str(path))
    vine, notes = models.read_noted_model(path)
    assert vine == SHARED
    assert "margins are not used" in notes[0]


@pytest.mark.parametrize(
    ("layout", "keys", "value", "end"),
    [
        ("own", ["trees", 0, 2, "parameters", 1], 100, 50),
        ("pyvinecopulib", ["pair copulas", "tree1", "pc0", "par", "data", 0], 99, 28),
        ("r", ["par", 2, 0], -99, 28),
    ],
)
def test_a_value_out_of_range_is_clipped_only_on_request(path, layout, keys, value, end):
    path.write_text(json.dumps(changed(DOCUMENTS[layout], keys, value)))
    with pytest.raises(InputError, match="clip=True"):
        read_model(path)
    clipped = read_model(path, clip=True)
    path.write_text(json.dumps(changed(DOCUMENTS[layout], keys, end * int(np.sign(value)))))
    assert clipped == read_model(path)


def test_a_users_family_is_stored_by_name(path):
    family = type("Mine", (Fgm,), {"name": "mine"})()
    vine = Vine.homogeneous(Structure.d_vine(3), family, 0.5)
    write_model(vine, path)
    assert read_model(path, families=[family]) == vine
    with pytest.raises(InputError, match=r"Edge 1,2: The family 'mine' is not built in.*families="):
        read_model(path)
    impostor = type("Impostor", (Fgm,), {})()
    with pytest.raises(InputError, match="name of its own"):
        write_model(Vine.homogeneous(Structure.d_vine(3), impostor, 0.5), path)
    assert read_model(path, families=[family]) == vine


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_any_unicode_encoding_is_read(path, encoding):
    path.write_text(VERSION_1.read_text(), encoding=encoding)
    assert read_model(path) == read_model(VERSION_1)


@pytest.mark.parametrize(
    ("name", "loglik"), [("dax-gaussian", 4562.6787), ("dax-mixed", 5024.8149)]
)
def test_real_models_have_their_stored_likelihood(shared_data, name, loglik):
    u = pv.to_pseudo_obs(np.loadtxt(shared_data / "dax.csv", delimiter=",", skiprows=1))
    assert read_model(shared_data / f"{name}.json").loglik(u) == pytest.approx(loglik, abs=1e-4)


def changed(document, keys, value):
    document = place = copy.deepcopy(document)
    for key in keys[:-1]:
        place = place[key]
    if value is ...:
        del place[keys[-1]]
    else:
        place[keys[-1]] = value
    return document


@pytest.mark.parametrize(
    ("layout", "keys", "value", "message"),
    [
        ("own", ["version"], 2, "version 2 of the model format.*Upgrade vinecheck"),
        ("own", ["version"], ..., "version must be a whole number"),
        ("own", ["format"], "geojson", "format is 'geojson'"),
        ("own", ["order", 0], 1, "each of 1 to 4 once"),
        ("own", ["order"], list(range(1, 10_002)), "10,001 variables, and the limit is 10,000"),
        ("own", ["trees", 1, 1], ..., "Tree 2 must list 2 edges"),
        ("own", ["trees", 0, 0, "pair"], [4, 3], 'Edge 1 of tree 1 needs a "pair" of 3'),
        ("own", ["trees", 0, 0, "pair"], [3, 2], "Edge 3,1;2 .* proximity"),
        ("own", ["trees", 0, 0, "parameters"], [2], r"Edge 3,4: .*\[-1, 1\]"),
        ("own", ["trees", 0, 0, "parameters"], [True], "Edge 3,4: It needs"),
        ("pyvinecopulib", ["pair copulas", "tree1", "pc0", "fam"], "TLL", r"Edge .;?.*TLL.*Refit"),
        ("pyvinecopulib", ["pair copulas", "tree0", "pc1", "vt"], ["d", "c"], "Edge .*discrete"),
        ("pyvinecopulib", ["pair copulas"], ..., "lacks the key 'pair copulas'"),
        ("pyvinecopulib", ["structure", "order"], [1] * 10_001, "the limit is 10,000"),
        ("own", ["trees", 0, 0, "family"], "Gumbell", "Did you mean 'gumbel'"),
        ("pyvinecopulib", ["pair copulas", "tree1", "pc0", "fam"], "claytn", "mean 'Clayton'"),
        ("r", ["par"], ..., 'lacks "par".*saveRDS'),
    ],
)
def test_a_damaged_model_is_refused_with_the_cause(path, layout, keys, value, message):
    path.write_text(json.dumps(changed(DOCUMENTS[layout], keys, value)))
    with pytest.raises(InputError, match=f"model.json: .*{message}"):
        read_model(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"format": \n', r"not JSON \(Expecting value at line 2, column 1\)\. Save"),
        (b"a,b\n1,2\n", "not JSON.*If it holds data.*--data"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 5000, "too long"),
        (b"[1, 2]", "not a vine model"),
        (pv.Bicop().to_json().encode(), "a single pair copula"),
        (b"\x1f\x8b\x08\x00", "cannot be read as a compressed file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_kind_of_file_is_refused(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_model(path)


def test_bad_places_and_sizes_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"absent\.json: It cannot be read: No such file"):
        read_model(tmp_path / "absent.json")
    for place in (tmp_path, tmp_path / "model.cbor", ""):
        with pytest.raises(InputError, match="Cannot write"):
            write_model(SHARED, place)
    with pytest.raises(InputError, match="needs a Vine"):
        write_model("model.json", SHARED)
    assert not list(tmp_path.iterdir())
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(2_000_001)
    monkeypatch.setattr(models, "MAX_MODEL_BYTES", reading.MAX_MODEL_BYTES // 100)
    with pytest.raises(InputError, match="larger than the limit of 2 MB"):
        read_model(tmp_path / "huge.json")


def places(node, keys=()):
    children = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        yield (*keys, key)
        if isinstance(child, dict | list):
            yield from places(child, (*keys, key))


JUNK = st.recursive(
    st.sampled_from([None, True, 10**400, -(2**63), 90, 104, "", "fgm", "Tawn", "\ud800"])
    | st.integers(-1, 5)
    | st.floats(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("data"), inner),
    max_leaves=4,
)


@pytest.mark.parametrize("layout", DOCUMENTS)
@given(data=st.data())
def test_a_mutated_model_is_read_or_refused(path, layout, data):
    document = DOCUMENTS[layout] | ({"loglik": [0.5]} if layout == "r" else {})
    for _ in range(data.draw(st.integers(1, 2))):
        keys = data.draw(st.sampled_from(list(places(document))))
        document = changed(document, keys, data.draw(JUNK | st.just(...)))
    path.write_text(json.dumps(document))
    try:
        vine = read_model(path)
    except InputError:
        return
    write_model(vine, path)
    assert read_model(path) == vine


@given(st.integers(0, 500), st.integers(0, 20), st.binary(max_size=6))
def test_damaged_bytes_are_read_or_refused(path, start, length, patch):
    content = VERSION_1.read_bytes()
    path.write_bytes(content[:start] + patch + content[start + length :])
    try:
        vine = read_model(path)
    except InputError:
        return
    assert vine.dim == 4
