rtmcc_layer(rtmcc_common common)
target_link_libraries(rtmcc_common PUBLIC ${GMPXX} ${GMP} Threads::Threads)
