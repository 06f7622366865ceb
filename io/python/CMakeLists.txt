find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module OPTIONAL_COMPONENTS Development.SABIModule)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_folder
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED HINTS "${nanobind_folder}")

# From Python 3.12 on, one module serves every later release. Without NOMINSIZE, the loop that feeds the solver is slow.
nanobind_add_module(_core STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS)
cutflow_sources(_core FOLDERS io/python/native)
target_compile_definitions(_core PRIVATE CUTFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE cutflow_front_end ${cutflow_fmt})
target_link_options(_core PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
# Our warnings are not for nanobind's own sources.
get_directory_property(nanobind_targets BUILDSYSTEM_TARGETS)
list(FILTER nanobind_targets INCLUDE REGEX "^nanobind")
set_property(TARGET ${nanobind_targets} APPEND PROPERTY COMPILE_OPTIONS -w)

if(SKBUILD)
  install(TARGETS _core DESTINATION cutflow)
  install(TARGETS cutflow DESTINATION "${SKBUILD_SCRIPTS_DIR}")
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/cards/examples" DESTINATION cutflow PATTERN __pycache__ EXCLUDE)
else()
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/python/cutflow")
endif()
