find_package(CLI11 2.1 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.h)
add_executable(spinsketch ${sources})
set_target_properties(spinsketch PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(spinsketch PRIVATE spinsketch_ui CLI11::CLI11)
