# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY include/enclos TYPE INCLUDE)
install(TARGETS enclos EXPORT enclos INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
if(TARGET enclos_cli)
  install(TARGETS enclos_cli)
endif()
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN "*.py" EXCLUDE)
install(DIRECTORY examples TYPE DOC PATTERN expected EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

# Under share/, since headers suit any processor.
set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/enclos")
install(EXPORT enclos NAMESPACE enclos:: FILE enclos-targets.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(enclos-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/enclos-config.cmake "${PROJECT_BINARY_DIR}/enclos-config-version.cmake"
  DESTINATION "${package_dir}")

# A relative path keeps the file right under `--prefix`, and after a move.
file(RELATIVE_PATH pkgconfig_to_include
  "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/enclos.pc.in enclos.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/enclos.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")

if(ENCLOS_BUILD_COMPILED)
  install(TARGETS enclos_compiled EXPORT enclos_compiled)
  install(EXPORT enclos_compiled NAMESPACE enclos:: FILE enclos-compiled.cmake
    DESTINATION "${package_dir}")
  file(RELATIVE_PATH pkgconfig_to_library
    "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_LIBDIR}")
  configure_file(cmake/enclos-compiled.pc.in enclos-compiled.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/enclos-compiled.pc"
    DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The enclos developers")
  set(CPACK_PACKAGE_DESCRIPTION
    "An interval solver for nonlinear equations and inequalities: a command-line\nprogram and a header-only C++20 library.")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libboost-dev)
  include(CPack)
endif()
