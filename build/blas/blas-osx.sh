#!/usr/bin/env bash
# Builds static OpenBLAS with LAPACK and LAPACKE for this Mac from Homebrew's copy of the sources.
# Homebrew's own binary needs the OpenMP and Fortran runtimes, which users would then need too.
# Usage: blas-osx.sh NEW_FOLDER
set -euo pipefail

prefix=$1
work=$prefix/work
mkdir -p "$work"
brew fetch --build-from-source openblas
tar -xf "$(brew --cache --build-from-source openblas)" -C "$work" --strip-components 1

options=(CC=clang NOFORTRAN=1 NO_SHARED=1 USE_THREAD=0 USE_LOCKING=1 NUM_THREADS=64)
if [[ $(uname -m) == arm64 ]]; then
    options+=(TARGET=VORTEX)
else
    options+=(TARGET=PRESCOTT DYNAMIC_ARCH=1 "DYNAMIC_LIST=HASWELL SKYLAKEX")
fi

# The same version as the osx presets of CMakePresets.json.
export MACOSX_DEPLOYMENT_TARGET=13.0
make -s -C "$work" -j"$(sysctl -n hw.ncpu)" "${options[@]}" libs
make -s -C "$work" -j"$(sysctl -n hw.ncpu)" "${options[@]}" netlib
make -s -C "$work" "${options[@]}" PREFIX="$prefix" install
rm -rf "$work"
