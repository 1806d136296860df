"""A claim that hangs or crashes costs only its own verdict, and leaves no process behind."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

from vinecheck.claims import audit
from vinecheck.claims.evidence import Budget, Verdict, default_timeout
from vinecheck.claims.papers import paper_in
from vinecheck.cli import main

START = """
import ctypes, faulthandler, os, re, signal, subprocess, sys, threading, time
from pathlib import Path
from vinecheck.claims import *
from vinecheck.families.registry import family_named

print("loading")
A = Statement("A")
faulthandler.disable()

class Calls(ExactCheck):
    def __init__(self, function):
        self.function = function

    def run(self, budget):
        self.function()
        return Evidence(Verdict.PROVED, str(budget.timeout), str(os.getpid()))

def hang():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"])
    Path("pids").write_text(f"{os.getpid()} {child.pid} ")
    sum(range(10**15))  # holds the GIL, and looks at no signal

def claim(name, function):
    A.claim(name, name)(lambda: Calls(function))
"""
FAMILY = """
from sympy import symbols
from vinecheck import define_family
u, v, t = symbols("u v t")
MINE = define_family("mine", cdf=u * v * (1 + t * (1 - u) * (1 - v)), parameters={t: (-1, 1)})
"""
# With a second thread a fork is not safe, so the worker starts afresh, as on macOS and Windows.
THREAD = "threading.Thread(target=time.sleep, args=(99,), daemon=True).start()\n"
COMMAND = [sys.executable, "-c", "from vinecheck.cli import main; main()"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def all_ended():
    def ended(pid):
        try:
            return ") Z " in Path(f"/proc/{pid}/stat").read_text()
        except OSError:
            return True

    return all(map(ended, Path("pids").read_text().split()))


@on_linux
@pytest.mark.parametrize("start", ["", THREAD], ids=["fork", "spawn"])
def test_the_next_claims_run_after_a_hang_or_a_crash(start):
    Path("family.py").write_text(FAMILY)
    Path("claims.py").write_text(f"""{START}{start}
claim("first", lambda: os.write(1, b"noise"))
claim("second", lambda: print("more"))
claim("hang", hang)
A.claim("build", "")(lambda: time.sleep(99))
claim("segfault", lambda: ctypes.string_at(0))
claim("quit", lambda: os._exit(0))
claim("killed", lambda: os.kill(os.getpid(), signal.SIGKILL))
claim("exit", sys.exit)
claim("family", lambda: family_named("mine"))
""")
    arguments = ["--define", "family.py", "verify", "claims.py", "--json", "--timeout", "1"]
    result = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)
    claims = {claim["id"][2:]: claim for claim in json.loads(result.stdout)["claims"]}
    assert (result.returncode, result.stderr.count("loading")) == (1, 1)
    assert "noisemore" in result.stderr
    assert claims["first"]["method"] == claims["second"]["method"], "one worker serves both"
    assert (claims["family"]["verdict"], claims["hang"]["on_record"]) == ("proved", "proved")
    for name, verdict, words in [
        ("hang", "undecided", "--timeout 10"),
        ("build", "undecided", "time limit of 1 s"),
        ("segfault", "error", "crashed (SIGSEGV)"),
        ("quit", "error", "exit status 0"),
        ("killed", "error", "memory"),
        ("exit", "error", "sys.exit"),
    ]:
        assert (claims[name]["verdict"], claims[name]["basis"]) == (verdict, None)
        assert words in claims[name]["detail"]
    eventually(all_ended)


@on_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_ending_the_command_ends_a_hung_worker_and_its_children(name):
    Path("claims.py").write_text(START + 'claim("hang", hang)')
    with subprocess.Popen(
        [*COMMAND, "verify", "claims.py"], stderr=subprocess.PIPE, text=True, process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:  # fmt: skip
        try:
            eventually(lambda: Path("pids").exists() and Path("pids").read_text())
            os.killpg(command.pid, getattr(signal, name))
            assert "Traceback" not in command.communicate(timeout=30)[1]
        finally:
            command.kill()
    eventually(all_ended)


def test_the_audit_has_the_same_limit():
    source = START.replace("faulthandler.disable()", "")
    Path("claims.py").write_text(source + 'claim("a", lambda: time.sleep(99)); claim("b", int)')
    outcomes = audit._run_claims(paper_in(Path("claims.py")), Budget(timeout=1), 2, print)
    assert [x.evidence.verdict for x in outcomes] == [Verdict.UNDECIDED, Verdict.PROVED]
    assert outcomes[0].replay == "vinecheck verify claims.py a.a --timeout 1"


def test_a_long_search_gets_a_long_default():
    assert (default_timeout(10), default_timeout(200), default_timeout(100_000)) == (120, 120, 6e4)


@pytest.mark.parametrize(
    "arguments",
    [
        *(["verify", "--timeout", value] for value in ("0", "-1", "nan", "soon")),
        ["report", "model.json", "--timeout", "5"],
    ],
)
def test_a_bad_timeout_is_refused(arguments):
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 2
    assert "--timeout" in result.stderr


@on_linux
def test_a_killed_claim_runs_again_and_is_no_wrong_verdict():
    Path("claims.py").write_text(f"""{START}
def die(): Path("died").touch(); os.kill(os.getpid(), signal.SIGKILL)
claim("once", lambda: Path("died").exists() or die())
claim("always", die)
""")
    command = [*COMMAND, "verify", "claims.py", "--json"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert [claim["verdict"] for claim in json.loads(result.stdout)["claims"]] == [
        "proved",
        "error",
    ]
    assert result.returncode == 2
    assert "a.always was killed twice" in result.stderr


def test_the_audit_runs_again_the_grids_of_a_killed_worker(monkeypatch):
    runs = []

    def task(name):
        runs.append(name)
        if runs == ["a", "b"]:
            raise BrokenExecutor
        return name

    monkeypatch.setattr(audit, "worker_pool", ThreadPoolExecutor)
    assert audit._run_grids([(x, partial(task, x)) for x in "ab"], 1, print) == ["a", "b"]
