#!/usr/bin/env bash
# Builds as if on an older processor, and with the lowest versions that pyproject.toml allows. Each
# must give the results digest that `make` gives, and the first the same PDF. Run `make` first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python3 "$root/tools/setup_env.py" test
python="$root/.venv/bin/python"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

digest() { grep '"results_digest"' "$1/results/manifest.json"; }
same_digest() {
    digest "$1"
    [ "$(digest "$1")" = "$(digest "$root")" ] || { echo "$1: the digest differs" >&2; exit 1; }
    echo "$1: the same results digest"
}

if [ "$(uname -m)" = x86_64 ]; then
    newer=$("$python" -c 'import numpy; print(*numpy.show_config("dicts")["SIMD Extensions"].get("found", ()))')
    NPY_DISABLE_CPU_FEATURES="$newer" OPENBLAS_CORETYPE=Nehalem \
        GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA "$python" -m foar handbook --out older-processor
    same_digest older-processor
    cmp older-processor/results/handbook.pdf "$root/results/handbook.pdf"
    for svg in older-processor/figures/*.svg; do cmp "$svg" "$root/figures/${svg##*/}"; done
    echo "older-processor: the same PDF and SVG figures"
fi

"$python" -m venv --without-pip env
"$python" -m uv pip install --quiet --python env --compile-bytecode --resolution lowest-direct \
    --requirements "$root/pyproject.toml" "$root"
env/bin/foar handbook --out lowest-versions
sed -n '/"versions"/,/}/p' lowest-versions/results/manifest.json
same_digest lowest-versions
env/bin/foar verify "$root/results/handbook.pdf"
