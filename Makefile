PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: report test lint

report: $(INSTALLED)
	$(BIN)/vinecheck report

test: $(INSTALLED)
	PYTEST_ADDOPTS="--numprocesses=auto $(PYTEST_ADDOPTS)" $(BIN)/pytest --hypothesis

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
