petrisk_tests(exact)
