PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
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

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --editable ".[dev]"
	touch $@

# The oldest version of each dependency that pyproject.toml allows.
$(LOWEST)/.installed: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(PYTHON) -m venv --clear --without-pip $(LOWEST)
	$(BIN)/uv pip install --python $(LOWEST) --resolution lowest-direct \
		--editable ".[dask,statsmodels]" "pytest-xdist>=3.6"
	touch $@
