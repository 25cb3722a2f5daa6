find_package(benchmark REQUIRED)
find_package(hwy REQUIRED)

add_executable(petrisk_speed speed.cpp handwritten.cpp)
target_link_libraries(petrisk_speed PRIVATE petrisk_engine benchmark::benchmark hwy::hwy)

add_executable(petrisk_solver_benchmark solver.cpp)
target_link_libraries(petrisk_solver_benchmark PRIVATE petrisk_engine)
