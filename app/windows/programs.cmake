# A Windows program either always has a console or never. So the same code is linked twice: a double click finds
# innerpath.exe, and a command line finds innerpath.com first.
enable_language(RC)
add_executable(innerpath-console)
target_link_libraries(innerpath-console PRIVATE innerpath_commands)
set_target_properties(innerpath-console PROPERTIES OUTPUT_NAME innerpath SUFFIX .com)
set_target_properties(innerpath PROPERTIES WIN32_EXECUTABLE ON)
add_dependencies(innerpath innerpath-console)

set(INNERPATH_ICON "" CACHE FILEPATH "The .ico file of the Windows programs")
if(INNERPATH_ICON)
  # Qt gives its windows the icon of this name.
  file(CONFIGURE OUTPUT icon.rc CONTENT "IDI_ICON1 ICON \"${INNERPATH_ICON}\"\n")
  target_sources(innerpath PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/icon.rc)
  target_sources(innerpath-console PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/icon.rc)
endif()
