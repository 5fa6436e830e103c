find_package(Catch2 2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
include(Catch)

# Each folder of tests is part of one program; tests/bench is not.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/bench/")
add_executable(rtmcc_tests ${sources})
rtmcc_configure(rtmcc_tests tests frontend ir common runtime)
target_compile_options(rtmcc_tests PRIVATE -O0)
target_compile_definitions(rtmcc_tests PRIVATE RTMCC_SOURCE="${PROJECT_SOURCE_DIR}" RTMCC_PROGRAM="$<TARGET_FILE:rtmcc>")
target_link_libraries(rtmcc_tests PRIVATE rtmcc_frontend rtmcc_runtime Catch2::Catch2 nlohmann_json::nlohmann_json)
add_dependencies(rtmcc_tests rtmcc)
catch_discover_tests(rtmcc_tests)
