# What `cmake --install` and CPack put where.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/cutflow")
install(TARGETS cutflow)
foreach(part mt2 framework)
  set_target_properties(cutflow_${part} PROPERTIES EXPORT_NAME ${part})
  install(TARGETS cutflow_${part} EXPORT ${part} INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
  install(EXPORT ${part} NAMESPACE cutflow:: DESTINATION "${config_folder}")
endforeach()
configure_file("${CMAKE_CURRENT_LIST_DIR}/cutflow-config.cmake.in" cutflow-config.cmake @ONLY)
write_basic_package_version_file(cutflow-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/cutflow-config.cmake" "${PROJECT_BINARY_DIR}/cutflow-config-version.cmake"
        "${CMAKE_CURRENT_LIST_DIR}/libraries.cmake" DESTINATION "${config_folder}")

# The four public headers, then those that they include. No other is installed.
foreach(header cuts/mt2/solver/mt2 core/arguments cuts/standard io/cli/program
               core/arena core/batch core/results/cross_section core/error core/event_batch core/exact_sum core/expression
               core/four_vector core/module core/needs core/object core/object_source core/quantity core/range
               core/registry core/tally core/unset_vector)
  get_filename_component(folder "${header}" DIRECTORY)
  install(FILES "${header}.hpp" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/cutflow/${folder}")
endforeach()

install(DIRECTORY cards/examples DESTINATION "${CMAKE_INSTALL_DATADIR}/cutflow" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES README.md TYPE DOC)

# The program describes itself, so these two cannot drift from its --help.
add_custom_command(TARGET cutflow POST_BUILD COMMAND cutflow --man-page > cutflow.1
                   COMMAND cutflow --bash-completion > cutflow.bash BYPRODUCTS cutflow.1 cutflow.bash)
install(FILES "${PROJECT_BINARY_DIR}/cutflow.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${PROJECT_BINARY_DIR}/cutflow.bash" RENAME cutflow
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cutflow developers")
set(CPACK_PACKAGE_DESCRIPTION "Runs AEACuS or YAML cut cards over LHCO and ROOT files, and solves MT2 exactly.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded at the first URL.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libcurl4, libxrdposix3")
# Only for linking: the first to the solver, and all to the framework.
set(for_linking libhwy-dev libboost-program-options-dev libdeflate-dev libfmt-dev libisal-dev liblz4-dev liblzma-dev
                libspdlog-dev libxxhash-dev libyaml-cpp-dev libzstd-dev pkg-config)
list(JOIN for_linking ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
include(CPack)
