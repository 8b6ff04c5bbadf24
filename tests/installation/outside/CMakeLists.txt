cmake_minimum_required(VERSION 3.22)
project(Robust180 LANGUAGES CXX)

find_package(Spinsketch REQUIRED)
add_executable(robust_180 main.cpp)
target_link_libraries(robust_180 PRIVATE Spinsketch::core)

# Every installed header must stand without the ones that are not installed.
get_target_property(include_folder Spinsketch::core INTERFACE_INCLUDE_DIRECTORIES)
file(GLOB_RECURSE headers RELATIVE ${include_folder} ${include_folder}/spinsketch/*.h)
list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>\n")
file(WRITE ${PROJECT_BINARY_DIR}/all_headers.cpp ${headers})
target_sources(robust_180 PRIVATE ${PROJECT_BINARY_DIR}/all_headers.cpp)
