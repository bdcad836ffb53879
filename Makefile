# Every target sets up .venv by itself. Only Python 3.11 or later is needed.
PYTHON ?= python3
SET ?= quick
SOLVERS ?=
TIME_LIMIT ?= 10
OUT ?= results
OBJECTIVE ?=
JOBS ?= 1
CERTIFY ?= yes
ARGS ?=

BIN := .venv/bin
RUN_OPTIONS = $(addprefix --solver ,$(SOLVERS)) $(addprefix --objective ,$(OBJECTIVE)) \
	--time-limit $(TIME_LIMIT) $(ARGS)
CERTIFY_OPTION = $(if $(filter-out no false off 0,$(CERTIFY)),--certify)

.PHONY: compare test soak browser check bench engine study scaling publish standard install

compare: SOLVERS := $(or $(SOLVERS),paper bbr)
compare: .venv/.base
	$(BIN)/ealb compare $(SET) --out $(OUT) --jobs $(JOBS) $(CERTIFY_OPTION) $(RUN_OPTIONS)

test: .venv/.dev
	$(BIN)/pytest -q -n auto $(ARGS)

soak: .venv/.dev
	$(BIN)/pytest -q -n auto -m soak $(ARGS)

browser: .venv/.dev
	$(BIN)/pytest -q -m browser $(ARGS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks.bench $(SET) --out $(OUT)/bench $(RUN_OPTIONS)

engine: .venv/.base
	$(BIN)/python -m benchmarks.engine $(SET) --out $(OUT)/engine $(RUN_OPTIONS)

study: .venv/.base
	$(BIN)/python -m benchmarks.paper_study --out $(OUT)/study $(ARGS)

scaling: .venv/.base
	$(BIN)/python -m benchmarks.scaling --out $(OUT)/scaling $(ARGS)

publish: .venv/.base
	$(BIN)/python -m benchmarks.publish $(SET) --out $(OUT)/publish --jobs $(JOBS) $(RUN_OPTIONS)

standard: .venv/.base
	$(BIN)/python -m benchmarks.standard --work $(OUT)/standard --jobs $(JOBS) $(ARGS)

install: .venv/.base

.venv/.base: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/ealb solve quick/gearbox > /dev/null
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.base
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
