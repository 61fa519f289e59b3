#!/usr/bin/env bash
# Builds as if on an older processor, and with the lowest versions that pyproject.toml allows. Each
# must give the results digest that `make` gives, and the first the same PDF. Run `make` first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python3 "$root/tools/setup_env.py" test
python="$root/.venv/bin/python"
version=$("$python" -c 'import foar; print(foar.__version__)')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

is_released() {
    [ -d "$root/workflow/verification/released/$version" ]
}

digest_of() {
    grep '"results_digest"' "$1/results/manifest.json"
}

require_same_digest() {
    local build=$1
    "$python" "$root/bench/rounding_edges.py" "$root" "$build"
    digest_of "$build"
    if [ "$(digest_of "$build")" != "$(digest_of "$root")" ]; then
        echo "$build: the digest differs" >&2
        exit 1
    fi
    echo "$build: the same results digest"
}

# NumPy, OpenBLAS and the C library each pick their code by the processor. Tell all three to leave
# out the newer instructions.
try_older_processor() {
    local newer_instructions
    newer_instructions=$("$python" -c '
import numpy
print(*numpy.show_config("dicts")["SIMD Extensions"].get("found", ()))')
    NPY_DISABLE_CPU_FEATURES="$newer_instructions" \
        OPENBLAS_CORETYPE=Nehalem \
        GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA \
        "$python" -m foar handbook --out older-processor

    require_same_digest older-processor
    cmp older-processor/results/handbook.pdf "$root/results/handbook.pdf"
    for svg in older-processor/figures/*.svg; do
        cmp "$svg" "$root/figures/$(basename "$svg")"
    done
    echo "older-processor: the same PDF and SVG figures"
    if is_released; then
        "$python" "$root/tools/record_release.py" older-processor
    fi
}

try_lowest_versions() {
    "$python" -m venv --without-pip env
    "$python" -m uv pip install --quiet --python env --compile-bytecode \
        --resolution lowest-direct --requirements "$root/pyproject.toml" "$root"
    env/bin/foar handbook --out lowest-versions
    sed -n '/"versions"/,/}/p' lowest-versions/results/manifest.json  # for the log
    require_same_digest lowest-versions

    # With other libraries, only a released handbook can be confirmed completely.
    if is_released; then
        env/bin/foar verify --strict "$root/results/handbook.pdf"
    else
        env/bin/foar verify "$root/results/handbook.pdf"
    fi
}

if [ "$(uname -m)" = x86_64 ]; then
    try_older_processor
fi
try_lowest_versions
