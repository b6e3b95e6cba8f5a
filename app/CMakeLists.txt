file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(innerpath_commands OBJECT ${sources})
innerpath_build_by_folder(innerpath_commands ${sources})
set_source_files_properties(platform.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # keeps windows.h to itself
target_link_libraries(innerpath_commands PUBLIC innerpath_ui)
target_precompile_headers(innerpath_commands REUSE_FROM innerpath_ui)
add_executable(innerpath)
target_link_libraries(innerpath PRIVATE innerpath_commands)
if(WIN32)
  include(windows/programs.cmake)
endif()

option(INNERPATH_WITH_IPOPT "Build Ipopt's companion program where Ipopt is installed" ON)
if(INNERPATH_WITH_IPOPT AND PkgConfig_FOUND)
  pkg_check_modules(ipopt IMPORTED_TARGET GLOBAL ipopt)
endif()
if(TARGET PkgConfig::ipopt)
  # Debian's ipopt.pc also names BLAS and LAPACK, whose -dev packages may be absent. The shared library brings them.
  list(FILTER ipopt_LINK_LIBRARIES INCLUDE REGEX "/")
  set_target_properties(PkgConfig::ipopt PROPERTIES INTERFACE_LINK_LIBRARIES "${ipopt_LINK_LIBRARIES}")
  # Ipopt's licence and QCustomPlot's do not mix: nothing here may link innerpath_ui.
  add_library(innerpath_ipopt_adapter STATIC ipopt/adapter.cpp)
  target_link_libraries(innerpath_ipopt_adapter PUBLIC innerpath_core PkgConfig::ipopt)
  add_executable(innerpath-ipopt ipopt/main.cpp)
  target_link_libraries(innerpath-ipopt PRIVATE innerpath_ipopt_adapter)
  add_dependencies(innerpath innerpath-ipopt)
endif()

include(desktop/install.cmake)
