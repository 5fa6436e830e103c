find_program(ANTLR antlr4 REQUIRED)
find_path(ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(ANTLR_RUNTIME antlr4-runtime REQUIRED)
find_package(pugixml REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
foreach(grammar WordLexer MaudeParser PropertyParser)
  add_custom_command(
    OUTPUT ${generated}/${grammar}.cpp ${generated}/${grammar}.h
    COMMAND ${ANTLR} -Dlanguage=Cpp -no-listener -Werror -Xexact-output-dir -o ${generated}
            ${CMAKE_CURRENT_SOURCE_DIR}/grammar/${grammar}.g4
    DEPENDS grammar/${grammar}.g4
    VERBATIM)
  list(APPEND generated_sources ${generated}/${grammar}.cpp)
endforeach()
add_custom_command(
  OUTPUT ${generated}/AutomataParser.cpp ${generated}/AutomataParser.h
  COMMAND ${ANTLR} -Dlanguage=Cpp -no-listener -Werror -Xexact-output-dir -o ${generated}
          ${CMAKE_CURRENT_SOURCE_DIR}/grammar/Automata.g4
  DEPENDS grammar/Automata.g4
  VERBATIM)
list(APPEND generated_sources ${generated}/AutomataParser.cpp)

# The prelude is compiled in, so that rtmcc reads no files of its own.
foreach(name core.maude containers.maude time.maude)
  file(READ maude/prelude/${name} text)
  string(APPEND PRELUDE_FILES "{\"${name}\", R\"prelude(${text})prelude\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS maude/prelude/${name})
endforeach()
configure_file(maude/prelude/files.cpp.in ${generated}/prelude_files.cpp @ONLY)

add_library(rtmcc_generated STATIC ${generated_sources} ${generated}/prelude_files.cpp)
target_include_directories(rtmcc_generated SYSTEM PUBLIC ${ANTLR_INCLUDE} ${generated})
# The generator is older than C++20, where u8"" changed its type.
target_compile_options(rtmcc_generated PRIVATE -fno-char8_t -w -O1)
target_link_libraries(rtmcc_generated PUBLIC ${ANTLR_RUNTIME})

rtmcc_layer(rtmcc_frontend frontend ir common)
target_link_libraries(rtmcc_frontend PUBLIC rtmcc_ir PRIVATE rtmcc_generated pugixml::pugixml)
