find_package(benchmark REQUIRED)
find_package(Eigen3 REQUIRED)

file(GLOB micro_sources CONFIGURE_DEPENDS micro/*.cpp)
add_executable(micro EXCLUDE_FROM_ALL ${micro_sources})
set_target_properties(micro PROPERTIES OUTPUT_NAME micro_benchmarks)
target_link_libraries(micro PRIVATE enclos::enclos benchmark::benchmark_main Eigen3::Eigen)

# The rest borrow the reading of models from the solver.
find_package(CLI11 REQUIRED)
add_executable(bc3rwa bc3rwa.cpp)
target_link_libraries(bc3rwa PRIVATE enclos_one_machine CLI11::CLI11)
add_test(NAME bench_bc3rwa COMMAND bc3rwa --table 3 5 --only yam --size 4)
set_tests_properties(bench_bc3rwa PROPERTIES
  PASS_REGULAR_EXPRESSION "yam 4 \\| [0-9.]+ / [0-9]+ / [0-9]+ .*%" FAIL_REGULAR_EXPRESSION "limit")

add_executable(ranges ranges.cpp)
target_link_libraries(ranges PRIVATE enclos_one_machine)
add_test(NAME bench_ranges COMMAND ranges "${PROJECT_SOURCE_DIR}/examples/models/reactor.bch" missing.bch)
set_tests_properties(bench_ranges PROPERTIES
  PASS_REGULAR_EXPRESSION "reactor \\| 0[.][0-9]+( \\| [0-9.]+)+ \\|.*missing[.]bch")

add_executable(cluster_estimate cluster_estimate.cpp)
target_link_libraries(cluster_estimate PRIVATE enclos_one_machine)
target_compile_options(cluster_estimate PRIVATE $<$<CONFIG:Release>:-O1>)
add_test(NAME bench_cluster_estimate
  COMMAND cluster_estimate "${PROJECT_SOURCE_DIR}/examples/models/robot.bch" hc4)
set_tests_properties(bench_cluster_estimate PROPERTIES PASS_REGULAR_EXPRESSION "1 day( \\| [0-9.]+ \\([0-9]+\\))+ \\|")
