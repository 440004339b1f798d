PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
INSTALLED_DEV := .venv/.installed-dev
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-slow test-services test-wheel install lint translations bench fuzz

run: $(INSTALLED)
	@exec $(BIN)/dovetail serve --demo $(ARGS)

test: $(INSTALLED_DEV)
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: $(INSTALLED_DEV)
	$(PYTEST) -m slow $(ARGS)

test-services: $(INSTALLED_DEV)
	DOVETAIL_TEST_SERVICES=1 $(PYTEST) --ignore tests/records $(ARGS)

test-wheel: $(INSTALLED_DEV)
	tests/wheel.sh

install: $(INSTALLED)

lint: $(INSTALLED_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/dovetail check --fail-level WARNING
	$(BIN)/dovetail makemigrations --check --dry-run
	$(BIN)/python -m config.languages check

translations: $(INSTALLED_DEV)
	$(BIN)/python -m config.languages update

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

fuzz: $(INSTALLED_DEV)
	$(BIN)/python -m tests.fuzzing $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 15) or sys.exit("Dovetail needs Python 3.15 or later. Name one: make PYTHON=python3.15")'
	$(PYTHON) -m venv .venv

$(INSTALLED): requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing Dovetail into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q api catalog config core feeds ils imports matching records
	@touch $@

$(INSTALLED_DEV): requirements-dev.txt $(INSTALLED)
	@echo "Installing the test tools into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -r requirements-dev.txt
	@touch $@
