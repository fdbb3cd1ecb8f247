include(CMakeFindDependencyMacro)
find_dependency(Threads)

if(NOT TARGET enclos::enclos)
  include("${CMAKE_CURRENT_LIST_DIR}/enclos-targets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/enclos-compiled.cmake" OPTIONAL)
  # Only a few headers need Boost, so the package works without it.
  find_package(Boost QUIET)
  if(Boost_FOUND)
    target_link_libraries(enclos::enclos INTERFACE Boost::headers)
  endif()
endif()
