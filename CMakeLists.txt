cmake_minimum_required(VERSION 3.22)
project(cutflow VERSION 1.2.0 DESCRIPTION "Event selection and cut-flow tables for collider physics" LANGUAGES CXX)

option(CUTFLOW_TESTS "Build the tests and benchmarks" OFF)
option(CUTFLOW_FUZZERS "Build the libFuzzer targets" OFF)
option(CUTFLOW_PYTHON "Build the Python module, which needs nanobind" OFF)
option(CUTFLOW_PORTABLE "Link the C++ libraries in, for a program that runs on older systems" OFF)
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

# So that one build of the library serves both the program and the Python module, without slowing calls within it.
if(CUTFLOW_PYTHON OR CMAKE_POSITION_INDEPENDENT_CODE)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  add_compile_options($<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>)
endif()

include(io/package/find_libraries.cmake)
include(io/package/sources.cmake)
include(io/package/shipped_cards.cmake)

# Headers are spelled cutflow/core/..., in the checkout as in an installation.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/cutflow")
foreach(layer core objects cuts cards io tests)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${layer}" "${PROJECT_BINARY_DIR}/include/cutflow/${layer}" SYMBOLIC)
endforeach()

add_library(cutflow_mt2 STATIC)
cutflow_sources(cutflow_mt2 FOLDERS cuts/mt2/solver)
target_link_libraries(cutflow_mt2 PRIVATE hwy::hwy)
# Vector code is hundreds of times slower without inlining, so the solver is optimised under the sanitizers too.
target_compile_options(cutflow_mt2 PRIVATE $<$<CONFIG:None>:-O1>)
set_target_properties(cutflow_mt2 PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(cutflow_framework STATIC)
cutflow_sources(cutflow_framework FOLDERS core objects cuts cards io
                EXCLUDE "^cuts/mt2/solver/|^cards/examples/|^io/cli/main|^io/(python|package)/")
cutflow_ship_cards(cutflow_framework)
target_include_directories(cutflow_framework SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
target_compile_definitions(cutflow_framework PRIVATE CUTFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(cutflow_framework
  PUBLIC cutflow_mt2
  PRIVATE Boost::program_options ${cutflow_fmt} hwy::hwy PkgConfig::cutflow_codecs ${cutflow_spdlog} Threads::Threads
          ${cutflow_yaml} Iconv::Iconv ${CMAKE_DL_LIBS}
          $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:FastFloat::fast_float>
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# File by file, most of the time would go into reading the same standard headers.
if(NOT CUTFLOW_UNITY)
  target_precompile_headers(cutflow_framework PRIVATE <algorithm> <cmath> <filesystem> <functional> <map> <memory>
                            <optional> <span> <string> <vector> <fmt/format.h>)
endif()

# What the program and the Python module link to.
add_library(cutflow_front_end INTERFACE)
target_link_libraries(cutflow_front_end INTERFACE cutflow_framework)
if(CUTFLOW_PORTABLE)
  # Python may have loaded an older C++ library already, so ours is hidden.
  target_link_options(cutflow_front_end INTERFACE -static-libstdc++ LINKER:--exclude-libs,ALL)
endif()
if(CUTFLOW_PORTABLE OR (CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU
                        AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND hwy_VERSION VERSION_LESS 1.1))
  target_link_options(cutflow_front_end INTERFACE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
  target_sources(cutflow_front_end INTERFACE io/package/dispatch.cpp)
  target_link_libraries(cutflow_front_end INTERFACE hwy::hwy)
endif()

add_executable(cutflow io/cli/main.cpp)
target_link_libraries(cutflow PRIVATE cutflow_front_end)

if(CUTFLOW_PYTHON)
  add_subdirectory(io/python)
endif()
if(NOT SKBUILD)
  include(io/package/link_package.cmake)
  include(io/package/install.cmake)
endif()

if(CUTFLOW_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
