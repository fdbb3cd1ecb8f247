find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp names/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(enclos|one_machine)[.]cpp$")
add_library(enclos_commands STATIC ${sources})
target_link_libraries(enclos_commands PUBLIC enclos::enclos Boost::headers PRIVATE CLI11::CLI11)

add_library(enclos_one_machine OBJECT one_machine.cpp)
target_link_libraries(enclos_one_machine PUBLIC enclos_commands)

add_executable(enclos_cli enclos.cpp)
target_link_libraries(enclos_cli PRIVATE enclos_one_machine)
set_target_properties(enclos_cli PROPERTIES
  OUTPUT_NAME enclos
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# These have no inner loops, and CLI11 is slow to optimise.
set_source_files_properties(main.cpp advice.cpp host.cpp monitor.cpp output.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
# Its time goes into allocation and long integers, which a higher level hardly speeds up.
set_source_files_properties(precision.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

option(ENCLOS_BUILD_MPI "Build enclos-mpi, which needs Open MPI" OFF)
if(ENCLOS_BUILD_MPI)
  add_subdirectory(mpi)
endif()
