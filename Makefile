PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify test lint

verify: .venv/.installed
	$(BIN)/qtm verify

test: .venv/.installed
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
