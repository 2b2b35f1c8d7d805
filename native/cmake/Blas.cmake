# Defines falc_blas: the CBLAS and LAPACKE that the core links.
option(FALC_SYSTEM_BLAS "Link the system's shared OpenBLAS and LAPACKE instead of static ones" OFF)
set(FALC_BLAS_ROOT "" CACHE PATH "Folder with include/ and lib/ of OpenBLAS and LAPACKE; empty for the system's")

add_library(falc_blas INTERFACE)

if(FALC_BLAS_ROOT)
    set(search PATHS ${FALC_BLAS_ROOT}/include ${FALC_BLAS_ROOT}/lib NO_DEFAULT_PATH NO_CACHE)
else()
    # A serial OpenBLAS may hand out its work buffers without a lock, so a threaded one comes first. Linked statically on Linux,
    # either will do, since blas.c then supplies the buffers.
    set(search PATH_SUFFIXES openblas-pthread openblas openblas-serial NO_CACHE)
endif()

find_path(cblas_include cblas.h ${search} REQUIRED)
find_path(lapacke_include lapacke.h ${search} REQUIRED)
target_include_directories(falc_blas SYSTEM INTERFACE ${cblas_include} ${lapacke_include})

set(usual_suffixes ${CMAKE_FIND_LIBRARY_SUFFIXES})
if(NOT FALC_SYSTEM_BLAS)
    set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()

# Some builds of OpenBLAS contain LAPACKE or LAPACK, and others come with separate libraries.
find_library(lapacke_library lapacke ${search})
find_library(lapack_library lapack ${search})
# Fedora calls its threaded OpenBLAS openblasp.
find_library(openblas_library NAMES openblasp openblas ${search} REQUIRED)
if(lapacke_library)
    target_link_libraries(falc_blas INTERFACE ${lapacke_library})
endif()
if(lapack_library AND FALC_BLAS_ROOT)
    # OpenBLAS goes first too, for its xerbla: LAPACK's would end the process, and needs the Fortran runtime.
    target_link_libraries(falc_blas INTERFACE ${openblas_library} ${lapack_library})
endif()
target_link_libraries(falc_blas INTERFACE ${openblas_library})

if(NOT FALC_SYSTEM_BLAS)
    if(CMAKE_SYSTEM_NAME STREQUAL Linux)
        # blas.c and lapack_products.c say why.
        target_compile_definitions(falc_blas INTERFACE FALC_WRAPPED_BLAS)
        target_link_options(falc_blas INTERFACE LINKER:--wrap=getenv,--wrap=blas_memory_alloc,--wrap=blas_memory_free
                                                LINKER:--wrap=dgemm_,--wrap=dsyr2k_,--wrap=dsymv_)
    endif()
    add_library(falc_fortran_runtime STATIC native/fortran/concat_string.c)
    target_link_libraries(falc_blas INTERFACE falc_fortran_runtime)
endif()
set(CMAKE_FIND_LIBRARY_SUFFIXES ${usual_suffixes})
