find_package(Catch2 2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
include(Catch)

# Each folder of tests is part of one program; tests/bench and tests/fuzz are not.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/(bench|fuzz)/")
add_executable(rtmcc_tests ${sources})
rtmcc_configure(rtmcc_tests tests frontend ir common runtime)
target_compile_options(rtmcc_tests PRIVATE -O0)
target_compile_definitions(rtmcc_tests PRIVATE RTMCC_SOURCE="${PROJECT_SOURCE_DIR}" RTMCC_PROGRAM="$<TARGET_FILE:rtmcc>")
target_link_libraries(rtmcc_tests PRIVATE rtmcc_frontend rtmcc_runtime Catch2::Catch2 nlohmann_json::nlohmann_json)
add_dependencies(rtmcc_tests rtmcc)
catch_discover_tests(rtmcc_tests)

find_program(PYTHON python3 REQUIRED)
add_test(NAME "input beyond a limit is refused, and large input below it is read"
         COMMAND ${PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/input/limits.py $<TARGET_FILE:rtmcc>)
add_test(NAME "an installed rtmcc works, with its man page and completion"
         COMMAND ${PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/manual/installed.py ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})
file(GLOB pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page README.md ${pages})
  add_test(NAME "${page} shows what its commands print"
           COMMAND ${PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/manual/page.py $<TARGET_FILE:rtmcc> ${PROJECT_SOURCE_DIR}/${page})
endforeach()
