#!/usr/bin/env bash
# Builds the core with Debian's serial OpenBLAS, which it unpacks and does not install, and runs the C tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$PWD/artifacts/serial-blas

rm -rf "$work"
mkdir -p "$work"/{include,lib}
(cd "$work" && apt-get -qq -o "APT::Sandbox::User=$(id -un)" download libopenblas-serial-dev liblapacke-dev)
for package in "$work"/*.deb; do
    dpkg-deb --extract "$package" "$work/root"
done
cp -L "$work"/root/usr/lib/*/{openblas-serial/libopenblas.a,liblapacke.a} "$work/lib/"
cp -L "$work"/root/usr/include/{lapack*.h,*/openblas-serial/*.h} "$work/include/"

cmake -S . -B "$work/cmake" -G Ninja -DFALC_SHIP=OFF -DFALC_BLAS_ROOT="$work"
cmake --build "$work/cmake"
ctest --test-dir "$work/cmake" --output-on-failure
