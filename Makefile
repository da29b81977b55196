PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint installed lowest bench studies media

run: .venv/run-ready
	$(BIN)/python cli.py $(ARGS)

test: .venv/dev-ready node_modules/.ready browser
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/dev-ready node_modules/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx biome ci .

installed: .venv/dev-ready browser
	$(BIN)/python -m tests.try_installed

lowest: node_modules/.ready browser
	$(PYTHON) -m venv .venv/lowest
	sed 's/>=/==/; s/,<.*//' requirements.txt > .venv/lowest/pins.txt
	.venv/lowest/bin/pip install --quiet -r requirements-dev.txt -c .venv/lowest/pins.txt
	.venv/lowest/bin/python -m pytest $(ARGS)

bench: .venv/dev-ready browser
	$(BIN)/python -m tests.bench $(ARGS)

studies: .venv/dev-ready
	$(BIN)/python -m tests.studies

media: .venv/dev-ready browser
	$(BIN)/python -m tests.make_media

.PHONY: browser
browser: .venv/dev-ready
	$(BIN)/python -m tests.browser.chromium

.venv/run-ready: requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	touch $@

.venv/dev-ready: .venv/run-ready requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

node_modules/.ready: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@
