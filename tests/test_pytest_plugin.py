"""The plugin as another project meets it: in a fresh process, found through its entry point."""

import os
import subprocess
import sys

import pytest

COUNTING = """
from hypothesis import given, strategies as st

drawn = []

@given(st.integers())
def test_property(x):
    drawn.append(x)

def test_report():
    print(f"\\nexamples={len(drawn)} total={sum(drawn)}")
"""
PROFILE = """
from hypothesis import settings

settings.register_profile("own", max_examples={})
settings.load_profile("own")
"""


@pytest.fixture
def run_pytest(tmp_path):
    def run(*flags, test=COUNTING, conftest=""):
        (tmp_path / "pytest.ini").write_text("[pytest]\n")
        (tmp_path / "conftest.py").write_text(conftest)
        (tmp_path / "test_other.py").write_text(test)
        command = [sys.executable, "-m", "pytest", "-s", "--assert=plain", *flags]
        environment = {name: x for name, x in os.environ.items() if not name.startswith("PYTEST")}
        result = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


def test_the_flag_raises_the_number_of_examples_and_respects_a_seed(run_pytest):
    assert "examples=7 " in run_pytest(conftest=PROFILE.format(7))
    outputs = [
        run_pytest("--hypothesis", *flags, conftest=PROFILE.format(7))
        for flags in ([], [], ["--hypothesis-seed=1"])
    ]
    assert all("examples=200 " in output and "runs 200 examples" in output for output in outputs)
    first, again, seeded = (output.split("total=")[1].split()[0] for output in outputs)
    assert first == again != seeded


def test_the_flag_never_lowers_the_number_of_examples(run_pytest):
    output = run_pytest("--hypothesis", conftest=PROFILE.format(210))
    assert "examples=210 " in output
    assert "--hypothesis runs 210 examples per property" in output


def test_without_the_flag_nothing_heavy_is_imported(run_pytest):
    test = """
import sys

def test_imports():
    assert "vinecheck.pytest_plugin" in sys.modules
    heavy = {"hypothesis", "numba", "numpy", "pandas", "pyvinecopulib", "scipy", "sympy"}
    assert not heavy & set(sys.modules), heavy & set(sys.modules)
"""
    assert "vinecheck: --hypothesis" not in run_pytest(test=test)
