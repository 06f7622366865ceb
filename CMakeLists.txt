cmake_minimum_required(VERSION 3.22)
project(cutflow VERSION 1.0.0 DESCRIPTION "Event selection and cut-flow tables for collider physics" LANGUAGES CXX)

option(CUTFLOW_TESTS "Build the tests and benchmarks" OFF)
option(CUTFLOW_FUZZERS "Build the libFuzzer targets" OFF)
option(CUTFLOW_UNITY "Compile in a few large translation units" ON)
option(CUTFLOW_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# No implicit fused multiply-add: a result must not depend on the processor that computed it.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
                    -fopenmp-simd)
# Under the sanitizers, clang cannot vectorise the loops that ask for it, and need not.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
if(CUTFLOW_WERROR)
  add_compile_options(-Werror)
endif()

find_package(CURL REQUIRED)  # Only its header: the library is loaded at the first URL.
find_package(FastFloat REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
include(io/package/libraries.cmake)

# Headers are spelled cutflow/core/..., in the checkout as in an installation.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/cutflow")
foreach(layer core objects cuts cards io tests)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${layer}" "${PROJECT_BINARY_DIR}/include/cutflow/${layer}" SYMBOLIC)
endforeach()

# Gives TARGET the sources under FOLDERS, less those that match EXCLUDE. Most of the time of a build goes
# into library templates, so each layer is compiled as one unit, and io/ as three.
function(cutflow_sources target)
  cmake_parse_arguments(ARG "" "EXCLUDE" "FOLDERS" ${ARGN})
  foreach(folder ${ARG_FOLDERS})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
    if(ARG_EXCLUDE)
      list(FILTER sources EXCLUDE REGEX "${ARG_EXCLUDE}")
    endif()
    foreach(source ${sources})
      target_sources(${target} PRIVATE "${PROJECT_SOURCE_DIR}/${source}")
      string(REGEX MATCH "^[a-z]+" group "${source}")
      if(source MATCHES "^io/(aeacus|cli|run)/")
        set(group commands)
      elseif(source MATCHES "^io/write/")
        set(group results)
      endif()
      # These stand alone: Highway includes a *_simd.cpp once per instruction set, and a main.cpp holds all of doctest.
      if(NOT source MATCHES "(_simd|/main)\\.cpp$")
        set_source_files_properties("${PROJECT_SOURCE_DIR}/${source}" PROPERTIES UNITY_GROUP "${group}")
      elseif(source MATCHES "_simd")
        # Checks on the `this` of every vector would triple the time to compile. ASan still sees each access.
        set_source_files_properties("${PROJECT_SOURCE_DIR}/${source}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
                                    "$<$<CONFIG:None>:-O1;-fno-sanitize=alignment,null,object-size,pointer-overflow>")
      endif()
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CUTFLOW_UNITY} UNITY_BUILD_MODE GROUP)
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
  target_compile_features(${target} PUBLIC cxx_std_20)
endfunction()

add_library(cutflow_mt2 STATIC)
cutflow_sources(cutflow_mt2 FOLDERS cuts/mt2/solver)
target_link_libraries(cutflow_mt2 PRIVATE hwy::hwy)
# Vector code is hundreds of times slower without inlining, so the solver is optimised under the sanitizers too.
target_compile_options(cutflow_mt2 PRIVATE $<$<CONFIG:None>:-O1>)
set_target_properties(cutflow_mt2 PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(cutflow_framework STATIC)
cutflow_sources(cutflow_framework FOLDERS core objects cuts cards io EXCLUDE "^cuts/mt2/solver/|^cards/examples/|^io/cli/main")
set_property(SOURCE io/base/remote/connection.cpp APPEND PROPERTY INCLUDE_DIRECTORIES ${CURL_INCLUDE_DIRS})
target_compile_definitions(cutflow_framework PRIVATE CUTFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(cutflow_framework
  PUBLIC cutflow_mt2
  PRIVATE Boost::program_options fmt::fmt hwy::hwy PkgConfig::cutflow_codecs spdlog::spdlog Threads::Threads yaml-cpp
          ${CMAKE_DL_LIBS} $<BUILD_INTERFACE:FastFloat::fast_float> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# File by file, most of the time would go into reading the same standard headers.
if(NOT CUTFLOW_UNITY)
  target_precompile_headers(cutflow_framework PRIVATE <algorithm> <cmath> <filesystem> <functional> <map> <memory>
                            <optional> <span> <string> <vector> <fmt/format.h>)
endif()

add_executable(cutflow io/cli/main.cpp)
target_link_libraries(cutflow PRIVATE cutflow_framework)

include(io/package/install.cmake)

if(CUTFLOW_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
