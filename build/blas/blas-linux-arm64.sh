#!/usr/bin/env bash
# Unpacks Debian's static arm64 OpenBLAS and LAPACKE without installing them.
# Usage: blas-linux-arm64.sh NEW_FOLDER
set -euo pipefail
# shellcheck source=build/blas/private-apt.sh
source "$(dirname "$0")/private-apt.sh"

prefix=$(realpath -m "$1")
work=$prefix/work

mkdir -p "$work" "$prefix/lib" "$prefix/include"
cd "$work"
private_apt_update "$work/apt" arm64 deb
private_apt download libopenblas-pthread-dev liblapacke-dev
for package in ./*.deb; do
    dpkg-deb --extract "$package" root
done

cp -L root/usr/lib/aarch64-linux-gnu/{openblas-pthread/libopenblas.a,liblapacke.a} "$prefix/lib/"
cp -L root/usr/include/lapack*.h root/usr/include/aarch64-linux-gnu/openblas-pthread/*.h "$prefix/include/"

cd "$prefix"
rm -rf "$work"
