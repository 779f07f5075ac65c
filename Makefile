PYTHON ?= python3
PEER_PYTHON ?= $(PYTHON)
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# Packages are installed uncompiled, so Python must be free to keep what it compiles: tests start it many times.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-sweeps test-browser lint bench

run: $(VENV)/.runtime
	$(BIN)/ruinboard serve $(ARGS)

test: $(VENV)/.development
	$(PYTEST) --ignore tests/browser -m 'not sweep' $(ARGS)

test-sweeps: $(VENV)/.development
	$(PYTEST) --ignore tests/browser -m sweep $(ARGS)

test-browser: $(VENV)/.development
	$(PYTEST) tests/browser $(ARGS)

lint: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The peers get environments of their own. If one cannot be installed, the benchmark reports it as missing.
bench: $(VENV)/.development
	-test -x .venv-aggregate/bin/python || { $(PEER_PYTHON) -m venv .venv-aggregate && .venv-aggregate/bin/pip install --quiet 'aggregate<2'; }
	-test -x .venv-gemact/bin/python || { $(PEER_PYTHON) -m venv .venv-gemact && .venv-gemact/bin/pip install --quiet 'gemact<2'; }
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/.runtime: requirements.txt pyproject.toml
	sh scripts/make_environment.sh $(VENV) $(PYTHON)
	$(BIN)/python -m pip install --quiet --no-compile --requirement requirements.txt --editable .
	touch $@

$(VENV)/.development: $(VENV)/.runtime requirements-dev.txt
	$(BIN)/python -m pip install --quiet --no-compile --requirement requirements-dev.txt
	touch $@
