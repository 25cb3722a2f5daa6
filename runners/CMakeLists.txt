find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)

petrisk_room(runners)
target_link_libraries(petrisk_runners
  PUBLIC petrisk_engine petrisk_models
  PRIVATE Boost::headers HDF5::HDF5 nlohmann_json::nlohmann_json TBB::tbb ZLIB::ZLIB)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS
                            PETRISK_VERSION="${PROJECT_VERSION}")

# An enclosing project wants the library alone.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

find_package(CLI11 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(petrisk ${sources})
set_target_properties(petrisk PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(petrisk PRIVATE petrisk_runners CLI11::CLI11)
# Not lower: the linker gives the rooms these files' copies of the templates that they share.
target_compile_options(petrisk PRIVATE $<$<CONFIG:Release>:-O2>)

option(PETRISK_MPI "Run across machines under mpirun, if MPI is installed" ON)
if(PETRISK_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(PETRISK_MPI AND MPI_C_FOUND)
  target_link_libraries(petrisk PRIVATE MPI::MPI_C)
  target_compile_definitions(petrisk PRIVATE PETRISK_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
