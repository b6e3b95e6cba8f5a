find_package(Qt6 REQUIRED COMPONENTS Test)

add_library(innerpath_test_support STATIC support/problems.cpp)
target_link_libraries(innerpath_test_support PUBLIC innerpath_core)
target_compile_definitions(innerpath_test_support PRIVATE INNERPATH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program per folder keeps linking short. Each NAME_test.cpp in it is a suite that CTest runs by itself.
function(innerpath_add_suites folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  set_target_properties(${folder}_tests PROPERTIES AUTOMOC ON)
  target_link_libraries(${folder}_tests PRIVATE innerpath_test_support Qt6::Test ${ARGN})
  target_precompile_headers(${folder}_tests PRIVATE <Eigen/Core> <QTest> <filesystem> <random>)
  foreach(source IN LISTS sources)
    if(source MATCHES "([a-z_]+)_test\\.cpp$")
      add_test(NAME ${folder}.${CMAKE_MATCH_1} COMMAND ${folder}_tests ${CMAKE_MATCH_1})
      set_tests_properties(${folder}.${CMAKE_MATCH_1} PROPERTIES TIMEOUT 900 ENVIRONMENT QT_QPA_PLATFORM=offscreen)
    endif()
  endforeach()
endfunction()

innerpath_add_suites(core)
