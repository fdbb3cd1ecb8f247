set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_executable(enclos-mpi main.cpp messenger.cpp remote.cpp)
target_link_libraries(enclos-mpi PRIVATE enclos_commands MPI::MPI_CXX)
target_compile_options(enclos-mpi PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(enclos-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# Not part of the package, which would then depend on MPI: cmake --install build --component mpi
install(TARGETS enclos-mpi COMPONENT mpi EXCLUDE_FROM_ALL)
