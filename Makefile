PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# uv compiles no bytecode, so Python must keep that of what it imports, or each process would compile it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo workbench ui test lint lint-web

demo: $(VENV)/.demo  ## build the demo workspace and run it
	$(BIN)/aislewise demo demo

workbench: $(VENV)/.demo  ## open the planner's workbench on the demo workspace
	test -f demo/aislewise.toml || $(BIN)/aislewise demo demo
	$(BIN)/aislewise workbench demo

ui: $(VENV)/.demo  ## open Dagster on the demo workspace
	test -f demo/aislewise.toml || $(BIN)/aislewise demo demo
	$(BIN)/aislewise ui demo

# Three processes for two cores, since the tests of Dagster's daemon spend much of their time waiting for it.
test: $(VENV)/.dev
	$(BIN)/pytest -q -n 3 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-web:  ## needs Node, which fetches Biome once
	npm exec --yes -- @biomejs/biome@2.6.11 ci --error-on-warnings

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit("aislewise needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv --without-pip $(VENV)

$(VENV)/.demo: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python scripts/install.py demo
	touch $@

# A developer also runs .venv/bin without make. Where Python then keeps no bytecode, it is all compiled here.
$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python scripts/install.py demo,cluster,dev
	$(if $(PYTHONDONTWRITEBYTECODE),$(BIN)/python -m compileall -qq -j 0 -x /tests/ $(VENV)/lib || true)
	touch $@ $(VENV)/.demo
