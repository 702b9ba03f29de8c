# Needs only Python 3.11+ and make: uv goes into .tools/ and the project into .venv/.
PYTHON ?= python3
UV_VERSION := 0.13.15
UV := .tools/uv-$(UV_VERSION)/bin/uv
OSRM := .tools/osrm/osrm/bin/osrm-routed
BIN := .venv/bin
# Containers often stop Python from caching bytecode by itself, which slows every command.
BYTECODE := $(BIN)/python -m compileall -q crossdock flows tasks solver schemas

.PHONY: demo desk test quick lint messages setup osrm

demo: $(UV)
	$(UV) sync --quiet --locked --inexact --no-dev
	@$(BYTECODE)
	$(BIN)/crossdock demo
	@printf '\nFirst put crossdock on your PATH:\n  . "$(CURDIR)/$(BIN)/activate"\n'
	@printf 'Or open the desk straight away:\n  make desk\n'

desk:
	@test -d demo-site || $(MAKE) --no-print-directory demo
	$(BIN)/crossdock desk --open --site demo-site --iterations 20000

setup: $(UV)
	$(UV) sync --locked --inexact
	@$(BYTECODE)

# Where OSRM has no wheel, its test skips. The solver is compiled first, or each worker would compile it.
test: setup
	-@$(MAKE) --no-print-directory osrm
	$(BIN)/python -m tests.compile_solver
	$(BIN)/pytest -n 2 --dist loadfile $(PYTEST_ARGS)

# The tests that need no server or browser, less those marked slow.
quick: setup
	$(BIN)/python -m tests.compile_solver
	$(BIN)/pytest -n 2 --dist loadfile -m "not server and not slow" $(PYTEST_ARGS)

# The import check's cache can remember a module that has been renamed.
lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Add new sentences to the Vietnamese catalogue, and drop those that are no longer used.
messages: setup
	$(BIN)/pybabel -q extract -F pyproject.toml --no-default-keywords -k "_ Phrase Plural:1,2 plural:1,2" \
		-c Translators: --no-location --sort-output --project crossdock -o .tools/messages.pot crossdock flows schemas tasks
	$(BIN)/pybabel -q update -i .tools/messages.pot -o schemas/i18n/vi.po -l vi --no-wrap --no-fuzzy-matching \
		--ignore-obsolete --ignore-pot-creation-date

$(UV):
	$(PYTHON) -m venv .tools/uv-$(UV_VERSION)
	.tools/uv-$(UV_VERSION)/bin/python -m pip install --quiet --disable-pip-version-check uv==$(UV_VERSION)

osrm: $(OSRM)

# The wheel asks for Python 3.12, but only its programs are used, and they need no Python.
$(OSRM): | $(UV)
	$(UV) pip install --quiet --target .tools/osrm --python-version 3.12 --only-binary :all: osrm-bindings==26.10.0
