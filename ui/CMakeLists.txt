file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)

add_library(spinsketch_ui STATIC ${sources} ${PROJECT_SOURCE_DIR}/resources/resources.qrc)
set_target_properties(spinsketch_ui PROPERTIES AUTOMOC ON AUTORCC ON)
target_include_directories(spinsketch_ui PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(spinsketch_ui PUBLIC SPINSKETCH_VERSION="${PROJECT_VERSION}")
target_link_libraries(spinsketch_ui PUBLIC Spinsketch::core Qt6::Widgets Qt6::Charts Qt6::Svg fmt::fmt)
target_precompile_headers(spinsketch_ui PRIVATE ${qt_side_headers})

file(GLOB_RECURSE manual CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/docs/*)
qt_add_resources(spinsketch_ui manual PREFIX / BASE .. FILES ../README.md ${manual})
