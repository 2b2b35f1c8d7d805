# Debian's MinGW-w64 cross compiler.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-win32)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# GCC cannot align the Windows stack beyond 16 bytes, so an aligned AVX move to a spilled register would fault.
set(CMAKE_C_FLAGS_INIT -Wa,-muse-unaligned-vector-move)
