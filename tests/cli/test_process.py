"""The command as a real process: odd streams, a notebook's environment, and Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs pipes and process groups")

# A light command under the real group, since it is the group that guards every command.
PROGRAM = """
import click, os, signal, sys, time
from pathlib import Path
from vinecheck.cli import main
from vinecheck.cores import worker_pool

@main.command()
def trial():
    {}

main()
"""


def start(folder, body, environment=(), **streams):
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM.format("\n    ".join(body.splitlines())), "trial"],
        cwd=folder, env=os.environ | dict(environment), process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )  # fmt: skip


def run(*arguments, **streams):
    """Workers share the pipes, so this returns only when they have ended too."""
    with start(*arguments, **streams) as process:
        try:
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    return process.returncode, output, errors


@pytest.mark.parametrize(("encoding", "accent"), [("cp1252", b"\xe9"), ("ascii", rb"\xe9")])
def test_any_text_is_printed_in_any_encoding(tmp_path, encoding, accent):
    body = "for write in print, click.echo: write('θ ≤ −1 é 株')"
    line = b"theta <= -1 " + accent + b" \\u682a\n"
    assert run(tmp_path, body, {"PYTHONIOENCODING": encoding}) == (0, 2 * line, b"")


def test_closed_pipes_stop_no_work_and_keep_the_status(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    body = "print('x' * 10**6)\nclick.echo('x', err=True)\nPath('saved').touch()\nsys.exit(7)"
    with os.fdopen(writer) as pipe:
        assert run(tmp_path, body, stdout=pipe, stderr=pipe)[0] == 7
    assert (tmp_path / "saved").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_an_error(tmp_path):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        status, _, errors = run(tmp_path, "print('x')", stdout=full)
    assert (status, errors[:31]) == (2, b"Error: Cannot write the output:")


def test_a_notebooks_environment(tmp_path):
    body = """from vinecheck.cli.progress import progress
with progress(1): import matplotlib"""
    assert run(tmp_path, body, {"MPLBACKEND": "absent", "FORCE_COLOR": "1"}) == (0, b"", b"")


def test_ctrl_c_ends_compiled_code(tmp_path):
    with start(tmp_path, "print('in'); sum(range(10**15))") as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == (b"", b"")
        finally:
            process.kill()
    assert process.returncode == -signal.SIGINT


@pytest.mark.parametrize("first", ["", "pool.submit(int).result()"], ids=["starting", "started"])
def test_ctrl_c_twice_ends_a_pool(tmp_path, first):
    body = f"""with worker_pool(1) as pool:
    {first}
    task = pool.submit(time.sleep, 999)
    try: os.killpg(0, signal.SIGINT); task.result()
    finally: os.killpg(0, signal.SIGINT)"""
    assert run(tmp_path, body) == (130, b"", b"")


def test_ctrl_c_lets_a_file_be_finished(tmp_path):
    body = """from vinecheck.files.atomic import write_text
os.fsync = lambda _: signal.raise_signal(signal.SIGINT)
write_text(Path('model'), 'whole')"""
    assert run(tmp_path, body) == (-signal.SIGINT, b"", b"")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"model": "whole"}


def test_a_killed_worker_is_no_wrong_verdict(tmp_path):
    body = "with worker_pool(1) as pool: pool.submit(signal.raise_signal, signal.SIGKILL).result()"
    status, _, errors = run(tmp_path, body)
    assert (status, errors[:34]) == (2, b"Error: A worker process was killed")


def test_an_error_does_not_wait_for_the_tasks_in_hand(tmp_path):
    body = """with worker_pool(1) as pool:
    task = pool.submit(time.sleep, 999)
    while not task.running(): time.sleep(0.01)
    sys.exit(7)"""
    assert run(tmp_path, body) == (7, b"", b"")
