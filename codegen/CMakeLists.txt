find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)

rtmcc_layer(rtmcc_codegen codegen ir common runtime/interface)
target_include_directories(rtmcc_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(rtmcc_codegen PUBLIC rtmcc_ir PRIVATE LLVM)
set_source_files_properties(link.cpp PROPERTIES COMPILE_DEFINITIONS "RTMCC_SANITIZE=\"${RTMCC_SANITIZE}\"")
# LLVM's headers are slow to optimise, and the time goes into LLVM itself.
target_compile_options(rtmcc_codegen PRIVATE -O1)
