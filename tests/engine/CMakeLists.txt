find_package(hwy REQUIRED)
petrisk_tests(engine hwy::hwy)
