# Writes rtmcc.1 from TEMPLATE, with the flags that `RTMCC --help` lists, so that the two cannot differ.
execute_process(COMMAND ${RTMCC} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)

# Sets `result` to the list under a heading of the help, as tagged paragraphs.
function(flags_under heading result)
  if(NOT help MATCHES "\n${heading}:((\n  [^\n]*)+)")
    message(FATAL_ERROR "rtmcc --help has no list under `${heading}`")
  endif()
  string(REPLACE "\\" "\\e" text "${CMAKE_MATCH_1}")
  string(REGEX REPLACE "\n   +" " " text "${text}")
  string(REGEX REPLACE "\n  (-[^ ]+) ([^ ]*)  +" "\n.TP\n\\\\fB\\1\\\\fR \\\\fI\\2\\\\fR\n\\\\&" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(STRIP "${text}" text)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

flags_under("options" COMPILER_FLAGS)
flags_under("flags of the checker, and of --run" CHECKER_FLAGS)
configure_file(${TEMPLATE} rtmcc.1 @ONLY)
file(TOUCH rtmcc.1)
