# enclos::compiled. It is static, since operators are told apart by their addresses.
add_library(enclos_compiled STATIC model.cpp search.cpp contractors.cpp default.cpp consequences.cpp
  exact.cpp implied.cpp languages.cpp relaxation.cpp names.cpp algebra.cpp counting.cpp
  optimize.cpp upper_bounds.cpp curves.cpp conditions.cpp sets.cpp decide.cpp smtlib.cpp)
add_library(enclos::compiled ALIAS enclos_compiled)
target_link_libraries(enclos_compiled PUBLIC enclos::enclos)
target_compile_definitions(enclos_compiled PUBLIC ENCLOS_COMPILED)
set_target_properties(enclos_compiled PROPERTIES OUTPUT_NAME enclos EXPORT_NAME compiled)

# Files that instantiate the same templates are compiled as one, unless the build joins all files.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(enclos_compiled PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endif()
get_target_property(sources enclos_compiled SOURCES)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP others)
set_source_files_properties(model.cpp languages.cpp smtlib.cpp PROPERTIES UNITY_GROUP models)
set_source_files_properties(search.cpp contractors.cpp default.cpp names.cpp PROPERTIES UNITY_GROUP solver)
set_source_files_properties(consequences.cpp exact.cpp implied.cpp algebra.cpp counting.cpp
  PROPERTIES UNITY_GROUP exact)

if(NOT ENCLOS_BUILD_COMPILED)
  # Built only if something links it.
  set_target_properties(enclos_compiled PROPERTIES EXCLUDE_FROM_ALL ON EXPORT_COMPILE_COMMANDS OFF)
endif()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Of -O3, only its vectorised loops pay. A project that names no build type gets a fast solver too.
  target_compile_options(enclos_compiled PRIVATE $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:-O2>
    $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
endif()
