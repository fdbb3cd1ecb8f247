add_compile_options($<$<CONFIG:Release>:-O0>)

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE enclos::compiled)
  enclos_check_example(example_${name} expected/${name}.txt ${name})
endforeach()

file(GLOB models CONFIGURE_DEPENDS models/*.bch)
foreach(model IN LISTS models)
  cmake_path(GET model STEM name)
  # A paving names its precision in a comment.
  file(READ ${model} text)
  string(REGEX MATCH "--eps [0-9.]*[0-9]" flags "${text}")
  separate_arguments(flags)
  enclos_check_example(example_${name} expected/${name}.txt enclos_cli solve ${model} ${flags})
endforeach()
