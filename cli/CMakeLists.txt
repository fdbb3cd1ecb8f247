find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(enclos|one_machine)[.]cpp$")
add_library(enclos_commands STATIC ${sources})
target_link_libraries(enclos_commands PUBLIC enclos::compiled Boost::headers PRIVATE CLI11::CLI11)

add_library(enclos_one_machine OBJECT one_machine.cpp)
target_link_libraries(enclos_one_machine PUBLIC enclos_commands)

add_executable(enclos_cli enclos.cpp)
target_link_libraries(enclos_cli PRIVATE enclos_one_machine)
set_target_properties(enclos_cli PROPERTIES
  OUTPUT_NAME enclos
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# Loading the C++ library takes longer than solving many a model.
include(CheckLinkerFlag)
check_linker_flag(CXX "-static-libstdc++;-static-libgcc" ENCLOS_HAS_STATIC_RUNTIME)
if(ENCLOS_HAS_STATIC_RUNTIME AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_link_options(enclos_cli PRIVATE -static-libstdc++ -static-libgcc)
endif()
# The inner loops are in enclos::compiled, and those of precision.cpp go into allocation and long
# integers, which a higher level hardly speeds up.
target_compile_options(enclos_commands PRIVATE $<$<CONFIG:Release>:-O1>
  $<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once>)
# Of two copies of an inline function a linker keeps the first, so the faster ones go ahead.
target_link_libraries(enclos_commands INTERFACE $<TARGET_OBJECTS:enclos_compiled>)
# The files read the same headers, so they are compiled as one; but for the one with <windows.h>.
set_target_properties(enclos_commands PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(host.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

option(ENCLOS_BUILD_MPI "Build enclos-mpi, which needs Open MPI" OFF)
if(ENCLOS_BUILD_MPI)
  add_subdirectory(mpi)
endif()
