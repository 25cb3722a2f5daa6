cmake_minimum_required(VERSION 3.22)
project(petrisk VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Stochastic Petri-net Monte Carlo engine for safety systems")

option(PETRISK_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PETRISK_WERROR "Treat warnings as errors" OFF)
option(PETRISK_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
option(PETRISK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(cmake/rooms.cmake)

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt REQUIRED)

add_subdirectory(nets)
add_subdirectory(engine)
add_subdirectory(models)
add_subdirectory(runners)
add_subdirectory(library)
include(cmake/install.cmake)

if(PETRISK_FUZZ)
  add_subdirectory(fuzz)
endif()
if(PETRISK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
