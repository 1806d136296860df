"""No command replaces a file that vinecheck did not write."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from vinecheck import InputError
from vinecheck.cli import main
from vinecheck.files import ownership
from vinecheck.report.document import Document, Figure
from vinecheck.report.output import write_report

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/release/0.1.0/stored"
STUDY = "study --structure d --family gaussian --theta 0.5 --dim 3 --n 20 --minutes 0 --out ."
# How release 0.1.0 began a report.md, which had no mark.
RELEASED = "# Assumptions of m.json\n\n5 variables\n\n**holds here** — (A3) to first order\\\nSo.\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def is_refused(command, name, text="# Audit of my savings\n\nWritten by vinecheck's user.\n\n"):
    Path(name).write_text(text)
    result = CliRunner().invoke(main, command.split())
    said = f"would replace {name}, which is not" in result.stderr
    return (result.exit_code, said, Path(name).read_text()) == (2, True, text)


@pytest.mark.parametrize("name", ownership.REPORT)
@pytest.mark.parametrize("command", ["report", "report m.json", "report --data d.csv", "verify"])
def test_a_strangers_report_is_refused_before_any_work(command, name):
    assert is_refused(f"{command} --out .", name)


def test_a_saved_fit_is_not_a_report():
    assert is_refused("report --out .", "report.json", '{\n "schema": "vinecheck.fit/1"}')


def test_a_model_replaces_only_a_model():
    assert is_refused("fit d.csv --out notes.json", "notes.json")


def test_a_resumed_study_keeps_a_strangers_table():
    assert CliRunner().invoke(main, STUDY.split()).exit_code == 0
    assert is_refused(STUDY, "summary.csv")


def test_what_a_release_wrote_is_ours():
    Path("report.md").write_text(RELEASED, "utf-8", newline="\r\n")
    ownership.check_report_folder(Path())
    for name, mark in [
        ("model-pyvinecopulib.json", ownership.MODEL),
        ("model-vinecheck.json", ownership.MODEL),
        ("study/results.csv", ownership.TABLE),
        ("study/summary.csv", ownership.TABLE),
        ("study/report.json", ownership.DATA),
    ]:
        assert (STORED / name).exists()
        ownership.check_replaceable(STORED / name, mark)


def test_a_figure_steps_aside_and_a_report_replaces_itself():
    document = Document("Title", "", [Figure("a3", "", lambda canvas: None)], [])
    Path("figures").mkdir()
    Path("figures/a3.svg").write_text("<svg>mine</svg>")
    for _ in range(2):
        write_report(document, {"schema": "vinecheck.audit/1"}, Path())
    assert sorted(path.name for path in Path("figures").iterdir()) == ["a3.2.svg", "a3.svg"]
    assert Path("figures/a3.svg").read_text() == "<svg>mine</svg>"
    assert "(figures/a3.2.svg)" in Path("report.md").read_text()
    Path("report.md").write_text("mine")
    with pytest.raises(InputError, match="would replace"):
        write_report(document, {}, Path())
