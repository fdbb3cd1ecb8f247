cmake_minimum_required(VERSION 3.21)

file(STRINGS include/enclos/version.hpp enclos_version REGEX "version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" enclos_version "${enclos_version}")
project(enclos VERSION ${enclos_version} LANGUAGES CXX
  DESCRIPTION "Finds all real solutions of nonlinear systems, with proof")

option(ENCLOS_BUILD_CLI "Build the command-line solver" ${PROJECT_IS_TOP_LEVEL})
option(ENCLOS_BUILD_COMPILED "Build and install enclos::compiled" ${ENCLOS_BUILD_CLI})
option(ENCLOS_INSTALL "Add the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(ENCLOS_BUILD_TESTS "Build the tests and the examples" OFF)
option(ENCLOS_BUILD_BENCHMARKS "Build the benchmark programs" OFF)

add_library(enclos INTERFACE)
add_library(enclos::enclos ALIAS enclos)
target_include_directories(enclos INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_compile_features(enclos INTERFACE cxx_std_20)

find_package(Threads REQUIRED)
target_link_libraries(enclos INTERFACE Threads::Threads)

# Only a few headers need Boost.
find_package(Boost QUIET)
if(Boost_FOUND)
  target_link_libraries(enclos INTERFACE $<BUILD_INTERFACE:Boost::headers>)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Development.cmake)
endif()

add_subdirectory(src)

if(ENCLOS_BUILD_CLI OR ENCLOS_BUILD_TESTS OR ENCLOS_BUILD_BENCHMARKS)
  add_subdirectory(cli)
endif()

if(ENCLOS_BUILD_TESTS)
  enable_testing()
  include(cmake/Examples.cmake)
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()

if(ENCLOS_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(ENCLOS_INSTALL)
  include(cmake/Install.cmake)
endif()
