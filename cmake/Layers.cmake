# Helpers that make each folder one target.

# Gives a target our warnings, and a view of the sources in which only the folders that it may use exist,
# so that an include against the architecture's arrows fails to compile.
function(rtmcc_configure target)
  set(view ${PROJECT_BINARY_DIR}/views/${target})
  foreach(folder IN LISTS ARGN)
    get_filename_component(parent ${view}/${folder} DIRECTORY)
    file(MAKE_DIRECTORY ${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  endforeach()
  target_include_directories(${target} PRIVATE ${view})
  # GCC 12 warns falsely about std::string and std::optional internals.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${RTMCC_WERROR}>:-Werror>
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# A static library of all the sources below the current folder. The arguments are the folders that it may include.
function(rtmcc_layer target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(${target} STATIC ${sources})
  rtmcc_configure(${target} ${ARGN})
endfunction()
