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
        help=f"run each property on {THOROUGH_EXAMPLES} seeded examples",
    )


def pytest_sessionstart(session: pytest.Session) -> None:
    # After every conftest and plugin has loaded its profile, and before tests are collected.
    if session.config.getoption("vinecheck_thorough"):
        from hypothesis import settings

        settings.register_profile(
            "vinecheck-thorough",
            parent=settings.default,
            max_examples=THOROUGH_EXAMPLES,
            deadline=None,
            derandomize=True,
            database=None,
        )
        settings.load_profile("vinecheck-thorough")


def pytest_report_header(config: pytest.Config) -> str | None:
    if config.getoption("vinecheck_thorough"):
        return f"vinecheck: --hypothesis runs {THOROUGH_EXAMPLES} examples per property"
    return None
