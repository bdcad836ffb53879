# Every target sets up .venv by itself. Only Python 3.11 or later is needed.
PYTHON ?= python3
SET ?= quick
SOLVERS ?=
TIME_LIMIT ?= 10
OUT ?= results
OBJECTIVE ?=
JOBS ?= 1
CERTIFY ?= yes
SIZES ?= 100 200 500 1000
ARGS ?=

BIN := .venv/bin
RUN_OPTIONS = $(addprefix --solver ,$(SOLVERS)) $(addprefix --objective ,$(OBJECTIVE)) \
	--time-limit $(TIME_LIMIT) $(ARGS)
CERTIFY_OPTION = $(if $(filter-out no false off 0,$(CERTIFY)),--certify)

.PHONY: compare mutants test soak browser coverage check bench engine study scaling publish standard install

# With nothing chosen, `make compare` is the whole validation. Otherwise it is that one study.
ifeq ($(origin SET)$(SOLVERS)$(OBJECTIVE)$(filter --solver% --objective%,$(ARGS)),file)
COMPARE = $(BIN)/python -m benchmarks.validation
else
COMPARE = $(BIN)/ealb compare $(SET) $(CERTIFY_OPTION)
compare: SOLVERS := $(or $(SOLVERS),paper bbr)
endif

compare: .venv/.base
	@$(COMPARE) --out $(OUT) --jobs $(JOBS) $(RUN_OPTIONS)

mutants: .venv/.base
	$(BIN)/python -m benchmarks.validation.mutants --out $(OUT)/mutants --jobs $(JOBS) $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -q -n auto $(ARGS)

soak: .venv/.dev
	$(BIN)/pytest -q -n auto -m soak $(ARGS)

browser: .venv/.dev
	$(BIN)/pytest -q -m browser $(ARGS)

coverage: .venv/.dev
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest -q -n auto $(ARGS)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: override SOLVERS := $(if $(SOLVERS),$(SOLVERS) didp-cabs)
bench: .venv/.bench
	$(BIN)/ealb study benchmarks/bench.yaml $(SET) --out $(OUT)/bench $(RUN_OPTIONS)

engine: .venv/.base
	$(BIN)/python -m benchmarks.engine $(SET) --out $(OUT)/engine $(RUN_OPTIONS)

study: .venv/.base
	$(BIN)/python -m benchmarks.paper_study --out $(OUT)/study $(ARGS)

scaling: .venv/.base
	for size in $(SIZES); do \
		generate="$(BIN)/ealb generate --operations $$size --cycle 1000 --count 5 --out $(OUT)/scaling/sets"; \
		$$generate/bimodal && $$generate/middle --times middle \
			&& $$generate/enclaves --enclaves $$((size / 20)) || exit; \
	done
	for family in bimodal enclaves middle; do \
		$(BIN)/ealb study benchmarks/scaling.yaml $(OUT)/scaling/sets/$$family \
			--out $(OUT)/scaling/$$family $(RUN_OPTIONS) || exit; \
	done

publish: .venv/.base
	$(BIN)/python -m benchmarks.publish $(SET) --out $(OUT)/publish --jobs $(JOBS) $(RUN_OPTIONS)

standard: .venv/.base
	$(BIN)/python -m benchmarks.standard --work $(OUT)/standard --jobs $(JOBS) $(ARGS)

install: .venv/.base

.venv/.base: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/ealb solve quick/gearbox --certificate .venv/gearbox.json > /dev/null
	$(BIN)/ealb solve quick/gearbox --solver bnb:compiled=true > /dev/null
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.base
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
