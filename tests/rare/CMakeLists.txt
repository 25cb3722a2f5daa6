petrisk_tests(rare petrisk_models)
