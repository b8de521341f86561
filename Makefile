PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NATIVE := $(shell find csrc fasttag -name '*.[ch]pp' -o -name '*.pyx' -o -name '*.pxd')
CPP := $(filter %pp,$(NATIVE))

.PHONY: demo test lint bench models

demo: $(VENV)/built
	$(BIN)/fasttag tag examples/english.txt
	$(BIN)/fasttag tag examples/english.txt --to brackets
	$(BIN)/fasttag tag examples/chinese.txt

test: $(VENV)/with-test
	$(BIN)/python -m pytest -n auto

lint: $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	echo $(filter %.cpp,$(CPP)) | xargs -n 1 -P 2 $(CXX) -std=c++17 -O1 -Wall -Wextra -Werror -o /dev/null \
	  $$($(BIN)/python -m pybind11 --includes | sed 's/-I/-isystem /g') -c

bench: $(VENV)/with-bench
	$(BIN)/python -m benchmarks $(SUITES)

models: $(VENV)/with-models
	$(BIN)/python -m scripts.build_models

$(VENV)/built: pyproject.toml setup.py $(NATIVE)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q fasttag
	touch $@

# An extra's packages, without compiling fasttag again.
$(VENV)/with-%: $(VENV)/built
	$(BIN)/python scripts/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	touch $@
