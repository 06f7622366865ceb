# Which sources a target has, and how they are joined.

# Most of the time of a build from scratch goes into library templates, so sources are compiled in a few large units.
# A source joins the first unit whose pattern it matches. The units are small enough to keep two cores busy to the end.
# The parsers have a small unit, as g++ stops inlining once a large one has grown by a fixed share.
set(cutflow_units
    "engine=^io/(run|aeacus|write/(survivors|json|mt2))/"
    "cuts=^(objects|cuts|cards/models)/"
    "core=^core/"
    "root=^io/(base|read/root)/"
    "parsers=^io/read/particles/(hepmc|lhe\\.|row)"
    "readers=^io/read/"
    "tables=^io/(write|cli)/"
    "cards=^cards/"
    "rest=.")
# No code in these runs for each event, and they compile sooner with less optimisation.
set(cutflow_cold_units tables cards)

function(cutflow_unit_of source result)
  foreach(unit ${cutflow_units})
    string(REPLACE "=" ";" unit "${unit}")
    list(POP_FRONT unit name pattern)
    if(source MATCHES "${pattern}")
      set(${result} ${name} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# Gives TARGET the sources under FOLDERS, less those that match EXCLUDE.
function(cutflow_sources target)
  cmake_parse_arguments(ARG "" "EXCLUDE" "FOLDERS" ${ARGN})
  foreach(folder ${ARG_FOLDERS})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
    if(ARG_EXCLUDE)
      list(FILTER sources EXCLUDE REGEX "${ARG_EXCLUDE}")
    endif()
    foreach(source ${sources})
      target_sources(${target} PRIVATE "${PROJECT_SOURCE_DIR}/${source}")
      # These stand alone: Highway includes a *_simd.cpp once per instruction set, and a main.cpp holds all of doctest.
      # The file that uses Eigen does too: like vector code, it is slow to compile and needs inlining.
      if(NOT source MATCHES "(_simd|/main|^core/results/profile)\\.cpp$")
        cutflow_unit_of("${source}" unit)
        set_source_files_properties("${PROJECT_SOURCE_DIR}/${source}" PROPERTIES UNITY_GROUP ${unit})
      elseif(NOT source MATCHES "/main")
        # Checks on the `this` of every vector would triple the time to compile. ASan still sees each access.
        set_source_files_properties("${PROJECT_SOURCE_DIR}/${source}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
                                    "$<$<CONFIG:None>:-O1;-fno-sanitize=alignment,null,object-size,pointer-overflow>")
      endif()
    endforeach()
  endforeach()
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
  target_compile_features(${target} PUBLIC cxx_std_20)
  if(NOT CUTFLOW_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(unit ${cutflow_cold_units})
    set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${unit}_cxx.cxx"
                                PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()
