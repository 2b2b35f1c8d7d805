# Adds native/mpi if it can be configured. That is tried apart, because FindMPI fails fatally, and keeps its failure in the
# cache, where an MPI is installed without its headers.
if(NOT MPI_C_HEADER_DIR OR NOT EXISTS ${MPI_C_HEADER_DIR}/mpi.h)
    set(trial ${PROJECT_BINARY_DIR}/mpi-trial)
    file(REMOVE_RECURSE ${trial})
    execute_process(COMMAND ${CMAKE_COMMAND} -S ${PROJECT_SOURCE_DIR}/native/mpi -B ${trial} -G ${CMAKE_GENERATOR}
        RESULT_VARIABLE lacks_mpi OUTPUT_QUIET ERROR_QUIET)
endif()
if(NOT lacks_mpi)
    add_subdirectory(native/mpi)
    falc_ship(falc_mpi)
endif()
