petrisk_tests(nets)
