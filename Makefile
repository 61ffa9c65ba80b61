PYTHON ?= python3
BIN := .venv/bin
# The path of a Jaza binary, for `make bench` to compare with.
JAZA ?=

.PHONY: demo test lint bench clean

demo: .venv/installed
	$(BIN)/zanim run scenarios/scheduler/attack.zscn

test: lint
	$(BIN)/pytest -q -n logical

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	$(BIN)/python -m compileall -q zanim
	$(BIN)/python -m benchmarks $(if $(JAZA),--jaza "$(JAZA)")

clean:
	rm -rf .venv .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q zanim
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	$(BIN)/python -m compileall -q zanim
	touch $@ .venv/installed
