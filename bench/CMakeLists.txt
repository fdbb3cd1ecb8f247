add_subdirectory(papers)

find_package(benchmark QUIET)
find_package(Eigen3 QUIET)
if(benchmark_FOUND AND Eigen3_FOUND)
  file(GLOB micro_sources CONFIGURE_DEPENDS micro/*.cpp)
  add_executable(micro EXCLUDE_FROM_ALL ${micro_sources})
  set_target_properties(micro PROPERTIES OUTPUT_NAME micro_benchmarks)
  target_link_libraries(micro PRIVATE enclos::enclos benchmark::benchmark_main Eigen3::Eigen)
else()
  message(STATUS "The target micro is left out: it needs Google Benchmark and Eigen")
endif()

add_executable(cluster_estimate cluster_estimate.cpp)
target_link_libraries(cluster_estimate PRIVATE enclos_one_machine)
target_compile_options(cluster_estimate PRIVATE $<$<CONFIG:Release>:-O1>)
add_test(NAME bench_cluster_estimate
  COMMAND cluster_estimate "${PROJECT_SOURCE_DIR}/examples/models/robot.bch" hc4)
set_tests_properties(bench_cluster_estimate PROPERTIES PASS_REGULAR_EXPRESSION "1 day( \\| [0-9.]+ \\([0-9]+\\))+ \\|")

add_executable(optimiser_ablation optimiser_ablation.cpp)
target_link_libraries(optimiser_ablation PRIVATE enclos::compiled)
target_compile_options(optimiser_ablation PRIVATE $<$<CONFIG:Release>:-O1>)
