#!/usr/bin/env bash
# Installs the system packages that a target needs, restores Cake, and runs the target.
# Usage: ./build.sh [TARGET] [OPTIONS]; ./build.sh help lists them.
set -euo pipefail
cd "$(dirname "$0")"

target=build
if [[ ${1:-} == -h || ${1:-} == --help ]]; then
    target=help
    shift
elif [[ $# -gt 0 && $1 != -* ]]; then
    target=$1
    shift
fi

if ! command -v dotnet >/dev/null; then
    echo "Falc needs the .NET 10 SDK. Install it, put 'dotnet' on PATH, and run this again." >&2
    exit 1
fi

build/install-packages.sh "$target" "$@"

export DOTNET_NOLOGO=1

# The JIT's profiling costs the compiler and the linters a third of their time. Benchmarks keep the runtime's default.
[[ $target == bench* ]] || export DOTNET_TieredPGO=0
log=$(dotnet tool restore 2>&1) || { echo "$log" >&2; exit 1; }
exec dotnet cake build.cake --target="$target" "$@"
