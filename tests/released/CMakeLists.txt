# A program written against a release keeps working. Each folder holds that release's examples,
# unchanged, with their expected output, and the headers and names of its API reference.
add_compile_options($<$<CONFIG:Release>:-O0>)

add_executable(released_plain_functions plain_functions.cpp)
target_link_libraries(released_plain_functions PRIVATE enclos::enclos)
target_precompile_headers(released_plain_functions PRIVATE <enclos/enclos.hpp>)
add_test(NAME released_plain_functions COMMAND released_plain_functions)

foreach(release 0.1.0)
  add_test(NAME released_${release}_names COMMAND Python3::Interpreter
    "${CMAKE_CURRENT_SOURCE_DIR}/check_names.py" "${CMAKE_CURRENT_SOURCE_DIR}/${release}")
  file(GLOB programs ${release}/*.cpp)
  foreach(program IN LISTS programs)
    cmake_path(GET program STEM name)
    set(target released_${release}_${name})
    add_executable(${target} ${program})
    target_link_libraries(${target} PRIVATE enclos::enclos)
    file(STRINGS ${program} includes_all REGEX "<enclos/enclos.hpp>")
    if(includes_all)
      target_precompile_headers(${target} REUSE_FROM released_plain_functions)
    endif()
    if(name STREQUAL "custom_operator")
      # It borrows the default solver, which first_solve already compiles from the headers alone.
      set_source_files_properties(${program} PROPERTIES
        COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/borrowed_solver.hpp")
      target_link_libraries(${target} PRIVATE $<TARGET_FILE:enclos_compiled>)
      add_dependencies(${target} enclos_compiled)
    endif()
    enclos_check_example(${target} ${release}/${name}.txt ${target})
  endforeach()
endforeach()
