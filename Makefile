PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run install test lint browser bench

run: install
	$(BIN)/python manage.py serve --port $(PORT) $(if $(LAN),--lan)

install: .venv/installed

test: lint browser
	$(BIN)/pytest --ignore tests/browser
	$(BIN)/pytest tests/browser

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

browser: .venv/installed-dev
	$(BIN)/python -m tests.browser.chromium

bench: .venv/installed-dev
	$(BIN)/python manage.py bench engines
	$(BIN)/python manage.py bench sandbox

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "MarketLab needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
