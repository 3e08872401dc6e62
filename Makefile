PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# What `make check` leaves to `make test`: the tests that start servers, workers or browsers, build
# wheels, or play many whole classes.
SLOW_TESTS := browser campus plugins/test_installed.py client/test_online.py rooms/test_served.py \
	commands/test_bench.py commands/test_serve.py commands/test_wheel.py \
	laptop/test_platforms.py laptop/test_opening.py \
	guards/test_malformed.py guards/test_simultaneous.py stored/test_stored_sites.py \
	kit/test_broken_plugins.py kit/test_discovery.py kit/test_optional_parts.py \
	kit/test_plugin_translations.py compare/test_pages.py web/test_workers.py \
	debrief/test_pairs.py debrief/test_one_ledger.py
# A run of its own, because it registers a market that our own tests do not expect.
EXAMPLE_TESTS := $(BIN)/python -m pytest examples/posted_price

.PHONY: run install check test lint browser bench wheels

run: install
	$(BIN)/python manage.py serve --port $(PORT) $(if $(LAN),--lan)

install: .venv/installed

check: lint
	$(BIN)/pytest --numprocesses auto --quiet $(addprefix --ignore tests/,$(SLOW_TESTS))
	$(EXAMPLE_TESTS) --quiet

test: lint browser
	$(BIN)/pytest --ignore tests/browser
	$(EXAMPLE_TESTS)
	$(BIN)/pytest tests/browser

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/oxlint --deny-warnings static $(wildcard examples)

browser: .venv/installed-dev
	$(BIN)/python -m tests.browser.chromium

bench: .venv/installed-dev
	$(BIN)/python manage.py bench engines
	$(BIN)/python manage.py bench sandbox

wheels: .venv/installed-dev
	$(BIN)/python -m tests.wheels

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 16) else "MarketLab needs Python 3.11 to 3.15. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
