# The optional library for --mpi. It is part of Falc's build where there is an MPI, and builds alone on a cluster:
#   cmake -S native/mpi -B build-mpi && cmake --build build-mpi
cmake_minimum_required(VERSION 3.21)
project(falc_mpi C)

find_package(MPI REQUIRED COMPONENTS C)
add_library(falc_mpi SHARED falc_mpi.c)
set_target_properties(falc_mpi PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden)
target_link_libraries(falc_mpi PRIVATE MPI::MPI_C)
