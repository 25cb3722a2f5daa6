petrisk_tests(models reference_cases)
