# Needs only Python 3.11 or later. To choose one: make PYTHON=python3.13
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: example test quick lint format generate docs wheel lock clean priors accuracy planning-accuracy

example: $(VENV)/.installed  ## Install, and build the example study into results/
	@$(BIN)/capsize-atlas build

test: $(VENV)/.installed-test
	$(PYTEST)

quick: $(VENV)/.installed-test  ## The tests that build nothing and start no process
	$(PYTEST) -m "not slow"

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow

format: $(VENV)/.installed-lint
	$(BIN)/ruff format
	$(BIN)/snakefmt Snakefile workflow

generate: $(VENV)/.installed  ## The config's schema, and the references of config and commands
	$(BIN)/python tools/generate.py

docs: $(VENV)/.installed-docs  ## The manual, as a site
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "Open build/manual/index.html"

priors: $(VENV)/.installed  ## Simulate the calibration fleet, and fit the model's priors to it
	$(BIN)/python benchmarks/fit_priors.py build/fleet

accuracy: $(VENV)/.installed  ## The figures of docs/model.md. To choose: make accuracy SETS=benchmark
	$(BIN)/python benchmarks/model_scores.py $(or $(SETS),benchmark poorer closed-form fleet roll-angles unused)

planning-accuracy: $(VENV)/.installed  ## The figures of docs/planning.md
	$(BIN)/python benchmarks/annual_aim.py build/fleet
	$(BIN)/python benchmarks/campaigns.py build/fleet

wheel:  ## Install a wheel in an empty environment, and build a small example with it
	PYTHON="$(PYTHON)" .ci/wheel

# Keeps the versions that are pinned already. To move them all: make lock LOCK_FLAGS=--upgrade
lock: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.lock $(LOCK_FLAGS)

clean:  ## Remove the results, and keep the environment and the downloads
	rm -rf .snakemake $(filter-out results/README.md,$(wildcard results/*))

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing into $(VENV), which takes a minute or two."
	$(BIN)/pip install --quiet --constraint requirements.lock --editable .
	@touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/pip install --quiet --constraint requirements.lock --editable ".[$*]"
	@touch $@
