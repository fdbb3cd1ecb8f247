# enclos_check_example(TEST EXPECTED COMMAND...): the output must match the regular expression in
# the file EXPECTED.
function(enclos_check_example name file)
  file(STRINGS ${file} expected)
  string(REPLACE "\\;" ";" expected "${expected}")
  string(REPLACE ";" "." expected "${expected}")
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
