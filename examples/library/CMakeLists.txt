cmake_minimum_required(VERSION 3.22)
project(proof_test LANGUAGES CXX)

set(PETRISK_GIT "" CACHE STRING "Build Petrisk from this git URL, in place of an installed one")
if(PETRISK_GIT)
  include(FetchContent)
  FetchContent_Declare(petrisk GIT_REPOSITORY ${PETRISK_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(petrisk)
else()
  find_package(petrisk 1.0 REQUIRED)
endif()

add_executable(proof_test proof_test.cpp)
target_link_libraries(proof_test PRIVATE petrisk::petrisk)
