#!/usr/bin/env bash
# Takes the conda route of docs/regenerating.md in a clone of the last commit, with micromamba and
# conda-forge alone. It must give the PDF that `make` gives, and JupyterLab. Run `make` first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if ! type micromamba >/dev/null 2>&1; then
    echo "this needs micromamba on PATH" >&2
    exit 1
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git clone --quiet "$root" "$scratch/foar"
cd "$scratch/foar"

in_conda() {
    micromamba run --prefix "$scratch/env" "$@"
}

micromamba create --quiet --yes --prefix "$scratch/env" --file environment.yml \
    --override-channels --channel conda-forge
in_conda python --version
in_conda python tools/setting_up/check.py lab
in_conda jupyter lab --version
in_conda snakemake --cores "${CORES:-2}" --quiet
cmp results/handbook.pdf "$root/results/handbook.pdf"
echo "conda builds the same PDF"
