"""Adds `pytest --hypothesis`. Until that flag is given, it imports and changes nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

THOROUGH_EXAMPLES = 200


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("vinecheck").addoption(
        "--hypothesis",
        action="store_true",
        dest="vinecheck_thorough",
        help=f"run each property on at least {THOROUGH_EXAMPLES} seeded examples",
    )


def pytest_sessionstart(session: pytest.Session) -> None:
    # After every conftest and plugin has loaded its profile, and before tests are collected.
    if session.config.getoption("vinecheck_thorough"):
        from hypothesis import settings

        current = settings()
        settings.register_profile(
            "vinecheck-thorough",
            parent=current,
            max_examples=max(THOROUGH_EXAMPLES, current.max_examples),
            deadline=None,
            # Hypothesis ignores a seed that the user gives while this is on.
            derandomize=session.config.getoption("--hypothesis-seed", None) is None,
            database=None,
        )
        settings.load_profile("vinecheck-thorough")


def pytest_report_header(config: pytest.Config) -> str | None:
    if config.getoption("vinecheck_thorough"):
        from hypothesis import settings

        return f"vinecheck: --hypothesis runs {settings().max_examples} examples per property"
    return None
