find_package(Boost REQUIRED)
find_package(Catch2 2.13 REQUIRED)
find_package(nlohmann_json REQUIRED)
# The system's SymPy is not seen by another Python that comes first on the path.
if(NOT DEFINED Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  execute_process(COMMAND /usr/bin/python3 -c "import sympy" RESULT_VARIABLE lacks_sympy ERROR_QUIET)
  if(NOT lacks_sympy)
    set(Python3_EXECUTABLE /usr/bin/python3)
  endif()
endif()
find_package(Python3 REQUIRED)
find_package(Threads REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)

# Far quicker to compile. scripts/test-flags and the solver's own tests cover the higher levels.
add_compile_options($<$<CONFIG:Release>:-Og>)

# Templates are slow to compile, so each program's files are compiled as one.
function(enclos_test_program name)
  add_executable(${name}_tests ${ARGN})
  target_include_directories(${name}_tests PRIVATE .)
  target_link_libraries(${name}_tests PRIVATE
    enclos::enclos Catch2::Catch2WithMain nlohmann_json::nlohmann_json Threads::Threads
    ${GLPK_LIBRARY} ${MPFR_LIBRARY})
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB_RECURSE every_source CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
enclos_test_program(library ${every_source})
target_link_libraries(library_tests PRIVATE enclos::compiled)
add_test(NAME library COMMAND library_tests)

# On request, one file alone: the target only_mohc_tests for contract/mohc_test.cpp.
foreach(source IN LISTS every_source)
  string(REGEX REPLACE ".*/(.*)_test.cpp" "\\1" name ${source})
  enclos_test_program(only_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(only_${name}_tests PRIVATE enclos::compiled)
endforeach()

# scripts/test-flags repeats these under other compilers and flags, on the headers alone.
set(arithmetic_sources
  interval/elementary/elementary_test.cpp
  interval/ieee1788_test.cpp
  interval/oracle_test.cpp
  interval/rounding_test.cpp
  interval/lanes/wide_test.cpp)
set(soundness_sources
  interval/text_test.cpp
  eval/evaluator_test.cpp
  contract/contractors_test.cpp
  contract/lane_shaving_test.cpp
  search/soundness_test.cpp
  search/hard_cases_test.cpp
  io/reader_test.cpp)
enclos_test_program(thread EXCLUDE_FROM_ALL search/run/engine_test.cpp search/run/threads_test.cpp)
enclos_test_program(arithmetic EXCLUDE_FROM_ALL ${arithmetic_sources})
enclos_test_program(soundness EXCLUDE_FROM_ALL ${arithmetic_sources} ${soundness_sources})

add_subdirectory(released)

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS cli_tests)
  cmake_path(GET script STEM name)
  if(name STREQUAL "test_mpi" AND NOT TARGET enclos-mpi)
    continue()
  endif()
  add_test(NAME ${name} COMMAND Python3::Interpreter "${script}")
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "ENCLOS=$<TARGET_FILE:enclos_cli>;PYTHONDONTWRITEBYTECODE=1")
endforeach()

set(ENCLOS_PYOMO_PYTHON "" CACHE FILEPATH "A Python that has Pyomo, for the test that drives the solver")
if(ENCLOS_PYOMO_PYTHON)
  add_test(NAME pyomo COMMAND "${ENCLOS_PYOMO_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/cli/with_pyomo.py")
  set_tests_properties(pyomo PROPERTIES
    ENVIRONMENT "ENCLOS=$<TARGET_FILE:enclos_cli>;PYTHONDONTWRITEBYTECODE=1")
endif()

# Misuse must fail to compile, with a message that says why.
function(enclos_add_compile_error name flag expected)
  add_test(NAME refuses_${name}
    COMMAND "${CMAKE_CXX_COMPILER}" -std=c++20 -fsyntax-only "-I${PROJECT_SOURCE_DIR}/include" ${flag}
            "${CMAKE_CURRENT_SOURCE_DIR}/compile/misuse.cpp")
  set_tests_properties(refuses_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

enclos_add_compile_error(fast_math -ffast-math "error.*solutions would be lost")
enclos_add_compile_error(wrong_contractor -DWRONG_CONTRACTOR "error.*Contractor<")
enclos_add_compile_error(wrong_splitter -DWRONG_SPLITTER "error.*Splitter<")
add_library(misuse_left_out OBJECT compile/misuse.cpp)
target_link_libraries(misuse_left_out PRIVATE enclos::enclos)

# Test vectors and benchmark models that cannot be distributed with the project.
set(ENCLOS_SHARED_DIR "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH "Folder of outside test data")
if(EXISTS "${ENCLOS_SHARED_DIR}/ieee1788")
  add_test(NAME ieee1788 COMMAND library_tests "[ieee1788]")
  set_tests_properties(ieee1788 PROPERTIES
    ENVIRONMENT "ENCLOS_IEEE1788=${ENCLOS_SHARED_DIR}/ieee1788")
endif()
if(EXISTS "${ENCLOS_SHARED_DIR}/models/distances")
  add_test(NAME shared_distances COMMAND library_tests "[shared-distances]")
  set_tests_properties(shared_distances PROPERTIES
    ENVIRONMENT "ENCLOS_MODELS=${ENCLOS_SHARED_DIR}/models")
endif()
if(EXISTS "${ENCLOS_SHARED_DIR}/models/ampl")
  add_test(NAME shared_ampl_files
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/cli/read_all_ampl.py"
            "$<TARGET_FILE:enclos_cli>" "${ENCLOS_SHARED_DIR}/models/ampl")
endif()
if(EXISTS "${ENCLOS_SHARED_DIR}/tools/check")
  set(check Python3::Interpreter "${ENCLOS_SHARED_DIR}/tools/check" "$<TARGET_FILE:enclos_cli>")
  add_test(NAME shared_cases COMMAND ${check} "${ENCLOS_SHARED_DIR}/cases")
  add_test(NAME shared_quick_tier
    COMMAND ${check} "${ENCLOS_SHARED_DIR}/models/minibex" --tier quick --timeout 5)
  add_test(NAME shared_realpaver_quick_tier
    COMMAND ${check} "${ENCLOS_SHARED_DIR}/models/realpaver" --tier quick)
  add_test(NAME shared_faults COMMAND ${check} "${ENCLOS_SHARED_DIR}/faults")
  add_test(NAME shared_everyday COMMAND ${check} "${ENCLOS_SHARED_DIR}/everyday" --timeout 2)
  add_test(NAME shared_unbounded
    COMMAND ${check} "${ENCLOS_SHARED_DIR}/models/unbounded" --timeout 3 --finish 0.85)
  # Left out are those that do not finish, or take seconds on processors with short registers.
  add_test(NAME shared_polynomial COMMAND ${check} "${ENCLOS_SHARED_DIR}/models/polynomial"
    --only "^(?!cyclic8|cyclic10|redcyc8|pltp34|pole28)")
  # Their limits are short, and in wall-clock time.
  set_tests_properties(shared_everyday shared_unbounded PROPERTIES RUN_SERIAL ON)
  foreach(seed RANGE 1 5)
    add_test(NAME shared_planted_${seed}
      COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/cli/planted.py"
              "${ENCLOS_SHARED_DIR}/tools/planted"
              "$<TARGET_FILE:enclos_cli>" ${seed})
  endforeach()
  add_test(NAME shared_optima_quick_tier
    COMMAND Python3::Interpreter "${ENCLOS_SHARED_DIR}/tools/check-optima" "$<TARGET_FILE:enclos_cli>"
            "${ENCLOS_SHARED_DIR}/models/optimisation" --tier quick --finish 0.95 --timeout 5)
  add_test(NAME shared_formulas
    COMMAND Python3::Interpreter "${ENCLOS_SHARED_DIR}/tools/check-formulas" "$<TARGET_FILE:enclos_cli>"
            "${ENCLOS_SHARED_DIR}/models/smtlib" --decide 0.97)
  add_test(NAME shared_flyspeck_witnesses
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/cli/flyspeck_witnesses.py"
            "$<TARGET_FILE:enclos_cli>" "${ENCLOS_SHARED_DIR}/models/smtlib")
  add_test(NAME shared_models_are_read
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/cli/read_all.py"
            "$<TARGET_FILE:enclos_cli>" "${ENCLOS_SHARED_DIR}/models/minibex"
            "${ENCLOS_SHARED_DIR}/models/realpaver")
endif()

add_subdirectory(hosts)
