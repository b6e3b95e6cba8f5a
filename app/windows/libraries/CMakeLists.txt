# The libraries that bring no usable CMake project of their own. SOURCES names the folder that they are unpacked in.
cmake_minimum_required(VERSION 3.22)
project(InnerpathWindowsLibraries LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(Qt6 REQUIRED COMPONENTS Widgets PrintSupport)

add_library(cgif STATIC ${SOURCES}/cgif/src/cgif.c ${SOURCES}/cgif/src/cgif_raw.c)
target_include_directories(cgif PRIVATE ${SOURCES}/cgif/inc)

add_library(qcustomplot-qt6 STATIC ${SOURCES}/qcustomplot/qcustomplot.cpp ${SOURCES}/qcustomplot/qcustomplot.h)
set_target_properties(qcustomplot-qt6 PROPERTIES AUTOMOC ON)
target_link_libraries(qcustomplot-qt6 PRIVATE Qt6::Widgets Qt6::PrintSupport)

# Of Qt Svg only the generator is used. It stands alone, but for two headers that Qt's own build would make.
set(svg ${SOURCES}/qt6-svg/src/svg)
set(headers ${PROJECT_BINARY_DIR}/include)
file(CONFIGURE OUTPUT ${headers}/QtSvg/qtsvgglobal.h CONTENT "#define Q_SVG_EXPORT\n")
file(CONFIGURE OUTPUT ${headers}/QSvgGenerator CONTENT "#include <qsvggenerator.h>\n")
add_library(svggenerator STATIC ${svg}/qsvggenerator.cpp)
target_include_directories(svggenerator PRIVATE ${headers})
target_compile_definitions(svggenerator PRIVATE QT_USE_QSTRINGBUILDER) # Qt 6.4 has no other + for string views
target_link_libraries(svggenerator PRIVATE Qt6::GuiPrivate)

install(TARGETS cgif qcustomplot-qt6 svggenerator)
install(FILES ${SOURCES}/cgif/inc/cgif.h ${SOURCES}/qcustomplot/qcustomplot.h ${svg}/qsvggenerator.h TYPE INCLUDE)
install(DIRECTORY ${headers}/ TYPE INCLUDE)
