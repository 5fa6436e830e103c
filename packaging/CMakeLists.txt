# What is installed beside rtmcc and its runtime, and the Debian package of it all.

add_custom_command(
  OUTPUT rtmcc.1
  COMMAND ${CMAKE_COMMAND} -DRTMCC=$<TARGET_FILE:rtmcc> -DVERSION=${PROJECT_VERSION}
          -DTEMPLATE=${CMAKE_CURRENT_SOURCE_DIR}/rtmcc.1.in -P ${CMAKE_CURRENT_SOURCE_DIR}/ManPage.cmake
  DEPENDS rtmcc rtmcc.1.in ManPage.cmake
  VERBATIM)
add_custom_target(rtmcc_man ALL DEPENDS rtmcc.1)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rtmcc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME rtmcc)
install(DIRECTORY vim/ DESTINATION ${CMAKE_INSTALL_DATADIR}/vim/vimfiles)
# The manual's links lead from one of these to another.
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples DESTINATION ${CMAKE_INSTALL_DOCDIR}
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The rtmcc project")
set(CPACK_PACKAGE_DESCRIPTION "rtmcc reads Real-Time Maude, timed automata (UPPAAL, TChecker) and RT-DEVS.
It checks metric temporal logic and gives counterexamples with exact times.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
# dpkg-shlibdeps finds what rtmcc itself loads. It cannot know that rtmcc links each checker.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "g++ (>= 4:12), libgmp-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, openmpi-bin, bash-completion")
include(CPack)
