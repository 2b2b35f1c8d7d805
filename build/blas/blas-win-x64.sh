#!/usr/bin/env bash
# Cross-builds static OpenBLAS, LAPACK and LAPACKE for Windows x64 from Debian's sources, without complex numbers.
# Usage: blas-win-x64.sh NEW_FOLDER
set -euo pipefail
# shellcheck source=build/blas/private-apt.sh
source "$(dirname "$0")/private-apt.sh"

prefix=$(realpath -m "$1")
work=$prefix/work
triplet=x86_64-w64-mingw32
cc=$triplet-gcc-win32
fc=$triplet-gfortran-win32
jobs=$(nproc)

mkdir -p "$work" "$prefix/lib" "$prefix/include"
cd "$work"
private_apt_update "$work/apt" "$(dpkg --print-architecture)" deb-src
private_apt source openblas lapack

# Debian's compiler calls its version "12-win32". OpenBLAS takes that for a compiler without AVX2, and then
# silently builds its Haswell kernels with the wrong block sizes. So it gets a compiler that gives a plain number.
version=$($cc -dumpversion)
cat >"$work/gcc" <<WRAPPER
#!/bin/sh
case "\$*" in *-dump*version) echo ${version%%[!0-9]*}.0.0 ;; *) exec $cc "\$@" ;; esac
WRAPPER
chmod +x "$work/gcc"

options=(
    HOSTCC=gcc "CC=$work/gcc" "FC=$work/gcc" F_COMPILER=GFORTRAN "AR=$triplet-ar" "RANLIB=$triplet-ranlib" CROSS=1 BINARY=64
    NO_LAPACK=1 NO_SHARED=1 TARGET=PRESCOTT DYNAMIC_ARCH=1 "DYNAMIC_LIST=HASWELL SKYLAKEX"
    # Run-time kernel selection does not compile without the single-precision routines.
    BUILD_SINGLE=1 BUILD_DOUBLE=1
    # Falc runs its own threads, so OpenBLAS needs locks but no pool.
    USE_THREAD=0 USE_LOCKING=1 NUM_THREADS=64
    # GCC cannot align the Windows stack beyond 16 bytes, so the assembler makes aligned AVX moves unaligned.
    # The macros skip the unused parts of windows.h, which would take most of the compiler's time.
    "COMMON_OPT=-O2 -Wa,-muse-unaligned-vector-move -DWIN32_LEAN_AND_MEAN -D_X86INTRIN_H_INCLUDED"
)
cd "$work"/openblas-*/
make -s -j"$jobs" "${options[@]}" libs
if grep '^NO_AVX' Makefile.conf; then
    echo "OpenBLAS misjudged the compiler, and its kernels would give wrong results." >&2
    exit 1
fi
make -s "${options[@]}" PREFIX="$work/installed" install
cp -L libopenblas.a "$prefix/lib/"
cp "$work"/installed/include/{cblas,openblas_config}.h "$prefix/include/"

# -frecursive keeps local arrays on the stack, which makes LAPACK safe to call from several threads.
cd "$work"/lapack-*/
cp make.inc.example make.inc
make -s -j"$jobs" -C SRC double FC=$fc FFLAGS="-O2 -frecursive" FFLAGS_NOOPT="-O0 -frecursive" \
    AR=$triplet-ar RANLIB=$triplet-ranlib LAPACKLIB="$prefix/lib/liblapack.a"

cd LAPACKE
cp include/lapacke_mangling_with_flags.h.in include/lapacke_mangling.h
printf '%s\n' src/lapacke_{d*,nancheck}.c utils/lapacke_{d*,lsame,xerbla}.c | xargs -P "$jobs" -n 32 $cc -O2 -Iinclude -c
$triplet-ar rcs "$prefix/lib/liblapacke.a" ./*.o
cp include/*.h "$prefix/include/"

cd "$prefix"
rm -rf "$work"
