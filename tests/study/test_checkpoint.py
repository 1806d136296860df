from pathlib import Path

import pytest

from vinecheck import InputError
from vinecheck.study.checkpoint import NAME, Checkpoint, open_checkpoint
from vinecheck.study.cost import GUESS_WEIGHT, guessed_seconds, seconds_left
from vinecheck.study.design import design
from vinecheck.study.replication import Batch, Task, run_task
from vinecheck.study.runner import run

# Written by release 0.1.0. Never regenerate it: every later release must open it.
VERSION_1 = (Path(__file__).parent / "checkpoint-v1.jsonl").read_bytes()
GRID = {"family": ["gaussian", "student"], "structure": "d", "theta": "0.5^t", "dim": 3, "n": 50}
GRID["replications"] = 3
STUDY = design([GRID], 7)
GAUSSIAN, STUDENT = STUDY.cells


@pytest.fixture
def folder(tmp_path):
    (tmp_path / NAME).write_bytes(VERSION_1)
    return tmp_path


def test_version_1_opens_and_resumes(folder):
    with open_checkpoint(folder, STUDY) as checkpoint:
        assert [checkpoint.missing(cell) for cell in STUDY.cells] == [[1], [2]]
        run(checkpoint, STUDY.cells)
    outcomes = Checkpoint(folder / NAME).outcomes
    assert [sorted(outcomes[cell]) for cell in STUDY.cells] == [[0, 1, 2]] * 2
    assert outcomes[STUDENT][1] == "ArithmeticError: An estimate is not finite."
    # The seeds are part of the format.
    assert run_task(Task(7, GAUSSIAN, [2])).outcomes[2] == pytest.approx(outcomes[GAUSSIAN][2])


def test_a_cut_at_any_byte_loses_only_its_line(folder):
    whole = Checkpoint(folder / NAME).outcomes
    for cut in range(VERSION_1.index(b"\n"), len(VERSION_1)):
        (folder / NAME).write_bytes(VERSION_1[:cut])
        Checkpoint(folder / NAME).add(Batch(GAUSSIAN, {1: [1.0, 2.0]}, 0.1, "0.1.0"))
        found = Checkpoint(folder / NAME).outcomes
        assert found[GAUSSIAN].pop(1) == [1.0, 2.0]
        assert all(whole[cell][i] == x for cell in found for i, x in found[cell].items())
        lines = VERSION_1[: cut + 1].count(b"\n")
        assert sum(map(len, found.values())) == [0, 2, 3, 4][lines - 1]


def test_a_damaged_line_counts_as_not_run(folder):
    (folder / NAME).write_bytes(VERSION_1.replace(b"[2,[", b"[1,["))
    assert Checkpoint(folder / NAME).missing(GAUSSIAN) == [0, 1, 2]


@pytest.mark.parametrize(
    ("change", "seed", "message"),
    [
        ({}, 8, "its seed is 7"),
        ({"dim": [3, 4]}, 7, "its dim is 3"),
        ({"replications": 4}, 7, "replications differs"),
    ],
)
def test_another_study_is_refused(folder, change, seed, message):
    other = design([GRID | change], seed)
    with pytest.raises(InputError, match=message), open_checkpoint(folder, other):
        pass
    assert (folder / NAME).read_bytes() == VERSION_1


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (NAME, VERSION_1.replace(b'"version": 1', b'"version": 2'), "version 2. Upgrade"),
        (NAME, b"[]", "not a study's checkpoint"),
        ("results.csv", b"mine", "no checkpoint"),
    ],
    ids=["newer", "foreign", "results"],
)
def test_other_files_are_left_alone(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message), open_checkpoint(tmp_path, STUDY):
        pass
    assert (tmp_path / name).read_bytes() == content


def test_the_estimate_scales_a_measured_pace_by_each_cells_cost(tmp_path):
    study = design([GRID | {"family": "student", "dim": [3, 30]}], 0)
    small, large = study.cells
    with open_checkpoint(tmp_path, study) as checkpoint:
        checkpoint.add(Batch(small, {0: "failed", 1: "failed"}, 2.0, "0.1.0"))
        assert guessed_seconds(large) > 20 * guessed_seconds(small)
        pace = (2.0 + GUESS_WEIGHT) / (2 * guessed_seconds(small) + GUESS_WEIGHT)
        expected = 1 + 3 * pace * guessed_seconds(large)
        assert seconds_left(checkpoint, study.cells) == pytest.approx(expected)
        checkpoint.add(Batch(large, {0: "failed"}, 10.0, "0.1.0"))
        assert seconds_left(checkpoint, study.cells) == pytest.approx(1 + 2 * 10)
