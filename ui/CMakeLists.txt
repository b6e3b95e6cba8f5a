# Plain -lQCustomPlot is the Qt 5 build, which links silently and aborts at run time.
find_package(QCustomPlotQt6 REQUIRED)
pkg_check_modules(cgif REQUIRED IMPORTED_TARGET cgif)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(innerpath_ui STATIC ${sources})
innerpath_build_by_folder(innerpath_ui ${sources})
set_target_properties(innerpath_ui PROPERTIES AUTOMOC ON)
target_link_libraries(innerpath_ui
  PUBLIC innerpath_core Qt6::Widgets Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6
  PRIVATE Qt6::Svg PkgConfig::cgif)
target_compile_definitions(innerpath_ui PUBLIC INNERPATH_VERSION="${PROJECT_VERSION}")
target_precompile_headers(innerpath_ui PRIVATE <Eigen/Core> <QtWidgets> <qcustomplot.h> <span> <thread>)

file(GLOB_RECURSE resources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/problems/*.nlp ${PROJECT_SOURCE_DIR}/problems/*.lesson ${PROJECT_SOURCE_DIR}/problems/*.txt
  ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/*.png ${PROJECT_SOURCE_DIR}/app/desktop/*.svg)
qt_add_resources(innerpath_ui built_in PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${resources})
