import json

import pandas as pd
import pytest
from click.testing import CliRunner

from vinecheck import PairCopula, Structure, Vine, fit, read_model, write_model
from vinecheck.cli import main

PAIRS = [
    PairCopula("clayton", 2),
    PairCopula("clayton", 1.5, rotation=180),
    PairCopula("clayton", 3),
]
VINE = Vine(Structure.d_vine(4, 1), [PAIRS]).with_names(["a", "b,x", "c", "d"])
DATA = pd.DataFrame(VINE.sample(400, 0), columns=VINE.names)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATA.to_csv("data.csv", index=False)
    DATA.iloc[:, [2, 0, 3, 1]].to_csv("moved.csv", index=False)
    write_model(VINE, "model.json")


def run(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def as_json(line, *more):
    result = run(*line.split(), *more, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def test_measures_are_the_librarys():
    asked = ["tail", "rho:1,c", 'below:0.1:a,"b,x"', "above:0.9"]
    found = as_json(
        "fit moved.csv --model model.json --errors hac", *(f"--estimate={x}" for x in asked)
    )
    result = fit(DATA, VINE, errors="hac")
    expected = [
        *(
            x
            for edge in VINE.structure.edges
            for x in result.tail_dependence(edge.first, edge.second)
        ),
        result.spearman_rho("a", "c"),
        result.joint_probability(["a", "b,x"], below=0.1),
        result.joint_probability(above=0.9),
    ]
    assert found["errors"] == "hac"
    assert [row["upper"] for row in found["measures"]] == pytest.approx([x.upper for x in expected])
    assert (
        "P(all above 0.9)"
        in run("fit", "data.csv", "--model", "model.json", "--estimate", "above:0.9").stdout
    )


def test_selection_within_a_shape_a_structure_and_some_rotations():
    as_json("fit data.csv --family clayton --structure c --rotations 0 --trunc 1 --out star.json")
    star = read_model("star.json")
    assert len({edge.second for edge in star.structure.edges}) <= 2
    assert {pair.rotation for pair in star.pair_copulas[0]} == {0}
    rows = as_json("fit moved.csv --family clayton,frank --structure model.json")["parameters"]
    found = {frozenset(row["pair"]): (row["family"], row["rotation"]) for row in rows}
    assert found[frozenset(["b,x", "c"])] == ("clayton", 180)
    assert frozenset(["c", "d"]) in found


def test_the_report_lists_the_premises():
    advice = as_json(
        "report model.json --data data.csv --errors hac --replications 10 --samples 100"
    )["advice"]
    found = {each["name"]: each["holds"] for each in advice["premises"]}
    assert [*found] == ["independent", "continuous", "uniform", "families", "simplified"]
    assert [*found.values()] == [True, True, None, True, None]
    assert all(each["text"] and "figure" in each for each in advice["premises"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit data.csv --estimate below:5", "--estimate must be like"),
        ("fit data.csv --estimate rho:a", "--estimate must be like"),
        ("fit data.csv --estimate rho:a,z", "no variable 'z'"),
        ("fit data.csv --model model.json --estimate tail:a,d", "not joined"),
        ("fit data.csv --structure r", "c, d or a model"),
        ("fit data.csv --rotations 45", "some of 0"),
        ("fit data.csv --model model.json --structure c", "Drop one"),
        ("report model.json --errors hac", "Give --data"),
        ("study --preset paper --only n<=5", "No cell"),
    ],
)
def test_bad_input(line, message):
    result = run(*line.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
