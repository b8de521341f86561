#!/usr/bin/env bash
# Builds fasttag and runs its tests on the oldest and the newest Python, which come from conda-forge.
# The oldest has each dependency at its declared minimum, and the newest is built by clang.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build/pythons

check() {
  local name=$1 python=$2 folder=$work/$1
  shift 2
  [[ -x $folder/python/bin/python ]] ||
    micromamba create --quiet --yes --prefix "$folder/python" --channel conda-forge "$python" pip
  # A copy, so that the native modules of the working tree stay as they are.
  mkdir -p "$folder/source"
  git ls-files -z | xargs -0 cp --parents --preserve=timestamps --target-directory "$folder/source"
  (
    cd "$folder/source"
    python=$folder/python/bin/python
    env "$@" "$python" -m pip install --quiet --editable .
    "$python" scripts/requirements.py test >requirements.txt
    [[ $name != oldest ]] || "$python" scripts/requirements.py --lowest arrow >>requirements.txt
    # A peer may have no release for a new Python yet. Its tests are then skipped.
    install=("$python" -m pip install --quiet --use-pep517)
    if [[ $name == oldest ]]; then
      "${install[@]}" --requirement requirements.txt
    else
      while read -r package; do
        "${install[@]}" "$package" || echo "Left out: $package"
      done <requirements.txt
    fi
    "$python" --version
    "$python" -m pytest -q -n auto --dist loadgroup --ignore tests/ecosystem -m "not slow"
  )
}

export FASTTAG_CORPORA=${FASTTAG_CORPORA:-$PWD/../shared/corpora}
for name in "${@:-oldest newest}"; do
  [[ $name != *oldest* ]] || check oldest python=3.10
  [[ $name != *newest* ]] || check newest python CC=clang CXX=clang++
done
