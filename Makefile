PYTHON ?= $(if $(shell python3.15 -V 2>/dev/null),python3.15,python3)
BIN := .venv/bin
VENV := .venv/.python-3.15
INSTALLED := .venv/.installed
INSTALLED_DEV := .venv/.installed-dev
NEW_ENOUGH := -c 'import sys; sys.version_info >= (3, 15) or sys.exit("Dovetail needs Python 3.15 or later. Name one: make PYTHON=/path/to/python3.15")'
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
	PYTHON=$(abspath $(BIN)/python) tests/wheel.sh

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

# Also replaces a .venv that an older Python made.
$(VENV):
	@if ! { [ -x $(BIN)/pip ] && $(BIN)/python $(NEW_ENOUGH); } 2>/dev/null; then \
		$(PYTHON) $(NEW_ENOUGH) && echo "Making .venv" && $(PYTHON) -m venv --clear .venv; \
	fi
	@touch $@

$(INSTALLED): requirements.txt pyproject.toml $(VENV)
	@echo "Installing Dovetail into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q api catalog config core feeds ils imports matching records
	@touch $@

$(INSTALLED_DEV): requirements-dev.txt $(INSTALLED)
	@echo "Installing the test tools into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -r requirements-dev.txt
	@touch $@
