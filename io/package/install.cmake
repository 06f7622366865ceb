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

# The four public headers, and all that they include. No other is installed.
set(waiting cuts/mt2/solver/mt2.hpp core/arguments.hpp cuts/standard.hpp io/cli/program.hpp)
set(installed "")
while(waiting)
  list(POP_FRONT waiting header)
  if(NOT header IN_LIST installed)
    list(APPEND installed "${header}")
    get_filename_component(folder "${header}" DIRECTORY)
    install(FILES "${header}" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/cutflow/${folder}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
    file(STRINGS "${header}" included REGEX "^#include \"cutflow/")
    list(TRANSFORM included REPLACE "^#include \"cutflow/([^\"]*)\".*" "\\1")
    list(APPEND waiting ${included})
  endif()
endwhile()

install(DIRECTORY cards/examples DESTINATION "${CMAKE_INSTALL_DATADIR}/cutflow" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES README.md LICENSE "${CMAKE_CURRENT_LIST_DIR}/NOTICES" TYPE DOC)
install(FILES LICENSE RENAME copyright TYPE DOC)  # Where Debian looks for it.

# The program describes itself, so these two cannot drift from its --help.
add_custom_command(TARGET cutflow POST_BUILD COMMAND cutflow --man-page > cutflow.1
                   COMMAND cutflow --bash-completion > cutflow.bash BYPRODUCTS cutflow.1 cutflow.bash)
install(FILES "${PROJECT_BINARY_DIR}/cutflow.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${PROJECT_BINARY_DIR}/cutflow.bash" RENAME cutflow
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cutflow developers")
set(CPACK_PACKAGE_DESCRIPTION "Runs cut cards over ROOT, HepMC, LHE and LHCO files, and recasts published searches.")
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
