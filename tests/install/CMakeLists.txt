# A user's project. scripts/test-install builds it once for each WAY of getting enclos from SOURCE.
# With COMPILED, it builds a second program, which links enclos::compiled.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES CXX)
enable_testing()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(WAY STREQUAL "package")
  find_package(enclos 0.1 REQUIRED PATHS "${SOURCE}" NO_DEFAULT_PATH)
elseif(WAY STREQUAL "fetch")
  include(FetchContent)
  FetchContent_Declare(enclos GIT_REPOSITORY "${SOURCE}" GIT_TAG "${REVISION}")
  FetchContent_MakeAvailable(enclos)
else()
  add_subdirectory("${SOURCE}" enclos)
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE enclos::enclos)

if(COMPILED)
  # One program may mix the two ways.
  add_library(headers_alone OBJECT headers_alone.cpp)
  target_link_libraries(headers_alone PRIVATE enclos::enclos)
  target_compile_options(headers_alone PRIVATE -O2) # So that it has its own copies of functions.
  add_executable(mixed mixed.cpp $<TARGET_OBJECTS:headers_alone>)
  target_link_libraries(mixed PRIVATE enclos::compiled)
endif()
