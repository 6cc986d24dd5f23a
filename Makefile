PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify test lint docs report bench campaign

verify: .venv/.installed
	$(BIN)/qtm verify

test: .venv/.installed
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, which works offline: open build/docs/index.html. A warning is an error.
docs: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[docs]'
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/docs

# Renews the committed report, and the README's picture from it. A failed run renews nothing.
report: .venv/.installed
	$(BIN)/qtm verify --full --out reports/latest
	cp reports/latest/verify.json reports/latest/verify.pdf reports/
	$(BIN)/python docs/picture.py reports/verify.json docs/thermodynamics.png

bench: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[tenpy]'
	$(BIN)/python -m benchmarks

campaign: .venv/.installed
	$(BIN)/python -m tests.campaign

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
