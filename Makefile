PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NATIVE := $(shell find csrc fasttag -name '*.[ch]pp' -o -name '*.pyx' -o -name '*.px[di]')
CPP := $(filter %pp,$(NATIVE))

.PHONY: demo test slow-test docs lint sanitized-build sanitize fuzz cross ecosystem wheel packages open-wheel pythons bench models languages

demo: $(VENV)/built
	$(BIN)/fasttag tag examples/english.txt
	$(BIN)/fasttag tag examples/english.txt --to brackets
	$(BIN)/fasttag tag examples/chinese.txt

# An idle BLAS thread spins, and memory that was handed back is slow to get again.
THRIFTY := OPENBLAS_NUM_THREADS=1 MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=268435456

test: $(VENV)/with-test
	$(THRIFTY) $(BIN)/python -m pytest -n auto --dist loadgroup --ignore tests/ecosystem -m "not slow"

slow-test: $(VENV)/with-test
	$(THRIFTY) $(BIN)/python -m pytest -n auto --dist loadgroup --ignore tests/ecosystem -m slow

docs: $(VENV)/with-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/site

ecosystem: $(VENV)/with-test $(VENV)/with-ecosystem $(VENV)/with-teach docs
	FASTTAG_SKIP_NOTHING=1 OMP_WAIT_POLICY=PASSIVE $(THRIFTY) \
	  $(BIN)/python -m pytest -n 2 --dist loadgroup tests/ecosystem

wheel: $(VENV)/with-packages
	PYTHON=$(BIN)/python scripts/check_packages.sh wheel

packages: $(VENV)/with-packages
	PYTHON=$(BIN)/python scripts/check_packages.sh wheel sdist git

open-wheel: $(VENV)/with-packages
	FASTTAG_OPEN_MODELS_ONLY=1 $(BIN)/python -m build --wheel

pythons:
	$(THRIFTY) scripts/check_pythons.sh

lint: $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/check_private.py fasttag
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	echo $(filter %.cpp,$(CPP)) | xargs -n 1 -P 2 $(CXX) -std=c++17 -Wall -Wextra -Werror -fsyntax-only \
	  $$($(BIN)/python -m pybind11 --includes | sed 's/-I/-isystem /g')

KERNELS := tests/native/kernels.cpp csrc/dispatch.cpp csrc/parallel.cpp csrc/interrupt.cpp $(wildcard csrc/targets/*.cpp)
NATIVE_TESTS := tests/lattice tests/optim tests/features tests/corpus tests/fuzz tests/lm/test_chinese.py \
  tests/taggers/test_hidden_crf.py tests/taggers/test_block_tagging.py tests/taggers/test_one_call.py tests/taggers/test_sparse_crf.py tests/taggers/test_brill.py tests/pipeline/test_pipeline.py \
  tests/segmenting/test_segmenter_kernels.py tests/tokenizing tests/pipeline/test_treebank_pipeline.py tests/ranking
# These spend most of their time on starting Python or on a large corpus.
NOT_SLOW := not (on_a_treebank or the_command)

build/threads/%.o: %.cpp $(NATIVE)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O1 -g1 -fsanitize=thread -c $< -o $@

build/threads/kernels: $(KERNELS:%.cpp=build/threads/%.o)
	$(CXX) -fsanitize=thread -pthread $^ -o $@

OTHER := $(if $(filter x86_64,$(shell uname -m)),aarch64,x86_64)

build/$(OTHER)/%.o: %.cpp $(NATIVE)
	@mkdir -p $(@D)
	$(OTHER)-linux-gnu-g++ -std=c++17 -O2 -ffp-contract=off -c $< -o $@

build/$(OTHER)/kernels: $(KERNELS:%.cpp=build/$(OTHER)/%.o)
	$(OTHER)-linux-gnu-g++ -static -pthread $^ -o $@

cross: build/$(OTHER)/kernels
	qemu-$(OTHER) $<

sanitized-build: $(VENV)/with-test
	PYTHON=$(BIN)/python scripts/sanitize.sh -c 'import fasttag'

# ThreadSanitizer cannot start under some kernels' address randomisation, which setarch turns off.
sanitize: $(VENV)/with-test build/threads/kernels
	$$(setarch -R true 2>/dev/null && echo setarch -R) build/threads/kernels
	PYTHON=$(BIN)/python scripts/sanitize.sh -m pytest -q -n auto $(NATIVE_TESTS) -k "$(NOT_SLOW)"

fuzz: $(VENV)/with-test $(VENV)/with-fuzz
	for target in corpora tables exports brat workbooks layouts raw_text mail templates rules vectors arpa models crfpp crfsuite; do \
	  PYTHON=$(BIN)/python scripts/sanitize.sh -m tests.fuzz $$target 600 || exit 1; done
	! ls build/sanitized/build/fuzz/*/crash-* 2>/dev/null

bench: $(VENV)/with-bench $(VENV)/with-teach
	$(BIN)/python -m benchmarks $(SUITES)

models: $(VENV)/with-models $(VENV)/with-teach
	$(BIN)/python -m scripts.build_models

languages: $(VENV)/with-teach
	$(BIN)/python -m scripts.languages $(LANGUAGES)

$(VENV)/built: pyproject.toml setup.py $(NATIVE)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q fasttag
	touch $@

# An extra's packages, without compiling fasttag again.
$(VENV)/with-%: $(VENV)/built
	$(BIN)/python scripts/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --no-compile --use-pep517 --requirement $@.txt
	touch $@
