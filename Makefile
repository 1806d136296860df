PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
PIP := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check
LOWEST := $(VENV)/lowest

# Where this is set, each process that a test starts would compile all of SymPy again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report simulations test test-lowest lint

report: $(INSTALLED)
	$(BIN)/vinecheck report

simulations: $(INSTALLED)
	$(BIN)/vinecheck verify benchmarks/long_simulations.py --timeout inf --out reports/theorems

test: $(INSTALLED)
	PYTEST_ADDOPTS="--numprocesses=auto --dist=worksteal $(PYTEST_ADDOPTS)" $(BIN)/pytest --hypothesis

test-lowest: $(LOWEST)/.installed
	PYTEST_ADDOPTS="--numprocesses=auto --dist=worksteal $(PYTEST_ADDOPTS)" $(LOWEST)/bin/python -m pytest $(TESTS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# uv takes a quarter of the time, but does not read pip's settings, such as a mirror.
$(INSTALLED): pyproject.toml Makefile
	$(PYTHON) -m venv $(VENV)
	$(PIP) uv
	$(BIN)/uv pip install --quiet --python $(VENV) --editable ".[dev]" || $(PIP) --editable ".[dev]"
	touch $@

# The oldest version of each dependency that pyproject.toml allows.
$(LOWEST)/.installed: $(INSTALLED)
	$(PYTHON) -m venv --clear --without-pip $(LOWEST)
	$(BIN)/uv pip install --python $(LOWEST) --resolution lowest-direct \
		--editable ".[dask,statsmodels]" "pytest-xdist>=3.6"
	touch $@
