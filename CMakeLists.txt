cmake_minimum_required(VERSION 3.21)
project(falc_core C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
option(FALC_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

find_package(Threads REQUIRED)
find_library(FALC_LAPACKE liblapacke.a REQUIRED)
find_library(FALC_OPENBLAS libopenblas.a PATH_SUFFIXES openblas-pthread REQUIRED)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -fopenmp-simd -fno-math-errno
                    -fno-trapping-math -ffp-contract=fast)
if(FALC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB sources CONFIGURE_DEPENDS native/src/*.c)
add_library(falc_core SHARED ${sources})
target_include_directories(falc_core PUBLIC native/include)
target_compile_definitions(falc_core PRIVATE FALC_BUILDING FALC_STATIC_BLAS)
target_link_libraries(falc_core PRIVATE ${FALC_LAPACKE} ${FALC_OPENBLAS} -l:libgfortran.a -l:libquadmath.a Threads::Threads m)
target_link_options(falc_core PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined LINKER:--gc-sections)

enable_testing()
file(GLOB tests CONFIGURE_DEPENDS native/tests/test_*.c)
foreach(source ${tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE falc_core m)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
