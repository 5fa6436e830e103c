# An ordinary build only lists the source, for the linter. tests/fuzz/run builds the programs.
add_library(rtmcc_fuzz OBJECT EXCLUDE_FROM_ALL reader.cpp)
rtmcc_configure(rtmcc_fuzz frontend ir common)
target_compile_definitions(rtmcc_fuzz PRIVATE RTMCC_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(rtmcc_fuzz PUBLIC rtmcc_frontend)

if(RTMCC_FUZZ)
  foreach(extension rtm mtl xml q tck ta devs)
    add_executable(fuzz_${extension} EXCLUDE_FROM_ALL)
    target_link_libraries(fuzz_${extension} PRIVATE rtmcc_fuzz)
    target_link_options(fuzz_${extension} PRIVATE -fsanitize=address,fuzzer)
  endforeach()
endif()
