# Turns off the checksums of RNTuple, behind which a fuzzer would reach nothing.
target_compile_definitions(cutflow_framework PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source ${fuzzers})
  get_filename_component(fuzzer "${source}" NAME_WE)
  add_executable(${fuzzer} "${source}")
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${fuzzer} PRIVATE cutflow_framework)
endforeach()
