find_package(nlohmann_json 3 REQUIRED)

# Checkers link one archive, which holds the shared code too and has fmt compiled in.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/common/*.cpp)
add_library(rtmcc_runtime STATIC ${sources})
rtmcc_configure(rtmcc_runtime runtime common)
target_compile_definitions(rtmcc_runtime PRIVATE FMT_HEADER_ONLY)
target_compile_options(rtmcc_runtime PRIVATE -ffunction-sections -fdata-sections)
target_link_libraries(rtmcc_runtime PRIVATE nlohmann_json::nlohmann_json)
set_target_properties(rtmcc_runtime PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS rtmcc_runtime ARCHIVE DESTINATION lib/rtmcc)
