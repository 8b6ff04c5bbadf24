cmake_minimum_required(VERSION 3.22)
project(Spinsketch VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Design rf pulses by sketching the rotation you want")

option(SPINSKETCH_PROGRAM "Build the program, which needs Qt; without it only the core library is built" ON)
option(SPINSKETCH_TESTS "Build the tests and offer the benchmark" ON)
option(SPINSKETCH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/CompilerSettings.cmake)

add_subdirectory(core)

if(SPINSKETCH_PROGRAM)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Charts Svg)
    find_package(fmt REQUIRED)
    add_subdirectory(ui)
    add_subdirectory(app)
endif()
