find_package(Qt6 REQUIRED COMPONENTS Test)

add_library(innerpath_test_support STATIC support/problems.cpp support/restating.cpp support/nl_sample.cpp
  support/simulated_window.cpp fuzz/problem.cpp fuzz/condition.cpp fuzz/imports.cpp)
target_link_libraries(innerpath_test_support PUBLIC innerpath_core)
target_compile_definitions(innerpath_test_support PRIVATE INNERPATH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_library(innerpath_window_driver STATIC support/window_driver.cpp)
target_link_libraries(innerpath_window_driver PUBLIC innerpath_test_support innerpath_ui Qt6::Test)

# One program per folder keeps linking short.
# Each NAME_test.cpp in it is a suite that CTest runs by itself.
function(innerpath_add_suites folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  set_target_properties(${folder}_tests PROPERTIES AUTOMOC ON)
  target_link_libraries(${folder}_tests PRIVATE innerpath_test_support Qt6::Test ${ARGN})
  innerpath_build_by_folder(${folder}_tests ${sources})
  target_compile_options(${folder}_tests PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${MSVC}>>>:-O1>)
  foreach(source IN LISTS sources)
    if(source MATCHES "([a-z_]+)_test\\.cpp$")
      add_test(NAME ${folder}.${CMAKE_MATCH_1} COMMAND ${folder}_tests ${CMAKE_MATCH_1})
      set_tests_properties(${folder}.${CMAKE_MATCH_1} PROPERTIES TIMEOUT 1500)
    endif()
  endforeach()
endfunction()

innerpath_add_suites(core)
innerpath_add_suites(ui innerpath_window_driver)
find_package(Qt6 REQUIRED COMPONENTS Gui)
innerpath_add_suites(app Qt6::Gui)
add_dependencies(app_tests innerpath)

# libFuzzer needs clang; elsewhere the entry is only compiled, so that it cannot rot.
foreach(reader Problem Condition Nl Log)
  string(TOLOWER fuzz-${reader} target)
  if(INNERPATH_FUZZ)
    add_executable(${target} fuzz/entry.cpp)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${target} OBJECT fuzz/entry.cpp)
  endif()
  target_link_libraries(${target} PRIVATE innerpath_test_support)
  target_compile_definitions(${target} PRIVATE INNERPATH_FUZZ_TARGET=exercise${reader}Reader)
endforeach()

if(PkgConfig_FOUND)
  pkg_check_modules(nlopt QUIET IMPORTED_TARGET nlopt)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND TARGET innerpath_ipopt_adapter AND TARGET PkgConfig::nlopt)
  add_executable(benchmark-solvers EXCLUDE_FROM_ALL benchmarks/solvers/main.cpp)
  target_link_libraries(benchmark-solvers PRIVATE innerpath_test_support innerpath_ipopt_adapter PkgConfig::nlopt)

  find_package(muparser REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS benchmarks/pictures/*.cpp)
  add_executable(benchmark-pictures EXCLUDE_FROM_ALL ${sources})
  innerpath_build_by_folder(benchmark-pictures ${sources})
  target_link_libraries(benchmark-pictures PRIVATE innerpath_window_driver muparser::muparser)
  set_source_files_properties(benchmarks/pictures/compiled_field.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS
    "-O3;-march=native;-ffast-math;-ffp-contract=fast;$<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-mprefer-vector-width=512>")
endif()
