file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(reference_cases STATIC ${sources})
target_link_libraries(reference_cases PUBLIC petrisk_models PRIVATE Boost::headers)
target_compile_definitions(reference_cases PRIVATE PETRISK_CASES_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
