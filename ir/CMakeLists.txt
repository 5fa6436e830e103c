rtmcc_layer(rtmcc_ir ir common)
target_link_libraries(rtmcc_ir PUBLIC rtmcc_common)
