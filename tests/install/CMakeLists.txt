petrisk_tests(library petrisk::petrisk)

# Known to the build for clang-tidy's sake; the test below builds it as a user would.
add_executable(proof_test EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/library/proof_test.cpp)
target_link_libraries(proof_test PRIVATE petrisk::petrisk)

# A sanitized library cannot be loaded by a program that is not.
if(NOT PETRISK_SANITIZE)
  add_test(NAME install COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/test_install.py)
  set_tests_properties(install PROPERTIES ENVIRONMENT PETRISK_BUILD=${PROJECT_BINARY_DIR})
endif()
