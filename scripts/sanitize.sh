#!/usr/bin/env bash
# Runs Python on a copy of the project that is built with AddressSanitizer and UBSan.
#   scripts/sanitize.sh -m pytest tests/lattice
#   scripts/sanitize.sh -m tests.fuzz corpora 600
set -euo pipefail
cd "$(dirname "$0")/.."
python=$(command -v "${PYTHON:-python3}")
[[ $python == /* ]] || python=$PWD/$python
export FASTTAG_CORPORA=${FASTTAG_CORPORA:-$PWD/../shared/corpora}

copy=build/sanitized
if [[ -z ${ALREADY_BUILT:-} ]]; then
  mkdir -p $copy
  tar -c --exclude='*.so' --exclude=__pycache__ csrc fasttag tests scripts examples docs \
    setup.py pyproject.toml README*.md LICENSE | tar -x -C $copy
  (cd $copy && FASTTAG_SANITIZE=address,undefined "$python" setup.py -q build_ext -i >build.log 2>&1) ||
    { tail -40 $copy/build.log; exit 1; }
fi

cd $copy
# The sanitizer must find the C++ library's exception functions when it starts.
preload="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)"
if [[ " $* " == *" tests.fuzz "* ]]; then
  # libFuzzer must come first, or the sanitizer's stubs swallow the coverage.
  archive=$("$python" -c 'import atheris; print(atheris.path())')/libclang_rt.fuzzer_no_main.a
  [[ -f fuzzer.so ]] || c++ -shared -o fuzzer.so -Wl,--whole-archive "$archive" -Wl,--no-whole-archive
  preload="$PWD/fuzzer.so $preload"
fi
# A short quarantine and short stack traces spare Python's many allocations most of their cost.
options=quarantine_size_mb=32:malloc_context_size=5
ASAN_OPTIONS=$options:detect_leaks=0:allocator_may_return_null=1:verify_asan_link_order=0 \
  LD_PRELOAD=$preload PYTHONPATH=$PWD exec "$python" "$@"
