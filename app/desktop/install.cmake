include(GNUInstallDirs)
set(desktop ${CMAKE_CURRENT_LIST_DIR})
set(id org.innerpath.Innerpath)

install(TARGETS innerpath)
if(TARGET innerpath-ipopt)
  install(TARGETS innerpath-ipopt) # the program looks for it beside itself
endif()
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_SOURCE_DIR}/LICENSE.additional
  ${desktop}/copyright
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/innerpath)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/innerpath PATTERN "*.sh" EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/problems DESTINATION ${CMAKE_INSTALL_DATADIR}/innerpath)

if(UNIX AND NOT APPLE)
  install(FILES ${desktop}/${id}.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES ${desktop}/${id}.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  install(FILES ${desktop}/${id}.metainfo.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/metainfo)
  install(FILES ${desktop}/${id}.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
  install(FILES ${desktop}/innerpath.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${desktop}/innerpath.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME innerpath)

  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME innerpath)
  set(CPACK_PACKAGE_CONTACT "The Innerpath project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Type a small nonlinear program, and watch and debug the methods that solve it.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What is loaded at run time, and so escapes dpkg-shlibdeps.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-wayland, fonts-dejavu-core")
  if(Qt6_VERSION VERSION_GREATER_EQUAL 6.8)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-svg-plugins")
  endif()
  include(CPack)
endif()
