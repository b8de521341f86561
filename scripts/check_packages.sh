#!/usr/bin/env bash
# Installs each named package (wheel, sdist, git) in a new environment, and runs the main job there.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The wheel is built from the sdist.
"${PYTHON:-python3}" -m build --outdir "$work" . >"$work/log" 2>&1 || { tail -40 "$work/log"; exit 1; }
size=$(wc -c <"$(echo "$work"/*.whl)")
((size < 75000000)) || { echo "the wheel has $size bytes, but must stay under 75 MB" >&2; exit 1; }
for kind in "$@"; do
  case $kind in
    wheel) package=$(echo "$work"/*.whl) ;;
    sdist) package=$(echo "$work"/*.tar.gz) ;;
    git) package=git+file://$PWD ;;
    *) echo "expected wheel, sdist or git, but found $kind" >&2; exit 2 ;;
  esac
  "${PYTHON:-python3}" -m venv "$work/$kind"
  "$work/$kind/bin/pip" install --quiet "$package"
  "$work/$kind/bin/fasttag" --version
  "$work/$kind/bin/python" scripts/main_job.py
done

# A language package, from its folder and from git. A copy is built, which leaves no files here.
bin=$work/$1/bin
cp -r languages/de "$work/de"
echo "Angela Merkel besuchte gestern die Stadt Hamburg." >"$work/german.txt"
for package in "$work/de" "git+file://$PWD#subdirectory=languages/de"; do
  "$bin/pip" install --quiet --force-reinstall "$package"
  tagged=$(cd "$work" && "$bin/fasttag" tag german.txt --quiet --to brackets)
  [[ $tagged == "[PER Angela Merkel] besuchte gestern die Stadt [LOC Hamburg] ." ]] ||
    { echo "the German pipeline gave: $tagged" >&2; exit 1; }
done
echo "The German package works."
