# Programs that are built anyway run again, in processes as hostile as a user's may be.
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  return()
endif()
find_program(LOCALEDEF localedef REQUIRED)
find_program(VALGRIND valgrind REQUIRED)

# Runs the cases of `sources` with a library preloaded, and the case tagged `proof` that shows it.
function(enclos_add_preloaded_test library proof sources environment)
  add_library(${library} MODULE ${library}.cpp)
  target_compile_features(${library} PRIVATE cxx_std_20)
  target_link_libraries(${library} PRIVATE ${CMAKE_DL_LIBS})
  list(TRANSFORM sources REPLACE "^.*/(.*)[.]cpp$" "[#\\1]")
  list(JOIN sources "," tags)
  add_test(NAME host_${proof} COMMAND library_tests --filenames-as-tags "[${proof}],${tags}")
  set_tests_properties(host_${proof} PROPERTIES
    FAIL_REGULAR_EXPRESSION "No test cases matched '.${proof}"
    ENVIRONMENT "LD_PRELOAD=$<TARGET_FILE:${library}>;ENCLOS_FEW_TRIALS=1;${environment}")
endfunction()

set(without_vectors ${arithmetic_sources})
list(FILTER without_vectors EXCLUDE REGEX ieee1788)
if(EXISTS "${ENCLOS_SHARED_DIR}/ieee1788")
  enclos_add_preloaded_test(faulty_libm faulty_libm "${arithmetic_sources}"
    "ENCLOS_IEEE1788=${ENCLOS_SHARED_DIR}/ieee1788")
else()
  enclos_add_preloaded_test(faulty_libm faulty_libm "${without_vectors}" "")
endif()

# Few machines have this locale installed. The vectors stay out: their test reads them with strtod.
add_custom_command(OUTPUT de_DE/LC_NUMERIC
  COMMAND "${LOCALEDEF}" -i de_DE -f ISO-8859-1 "${CMAKE_CURRENT_BINARY_DIR}/de_DE" VERBATIM)
add_custom_target(german_locale ALL DEPENDS de_DE/LC_NUMERIC)
enclos_add_preloaded_test(global_locale german_locale "${without_vectors};${soundness_sources}"
  "LOCPATH=${CMAKE_CURRENT_BINARY_DIR};LC_ALL=de_DE")

add_test(NAME host_valgrind
  COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/under_valgrind.py")
set_tests_properties(host_valgrind PROPERTIES ENVIRONMENT
  "ENCLOS=$<TARGET_FILE:enclos_cli>;VALGRIND=${VALGRIND};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
