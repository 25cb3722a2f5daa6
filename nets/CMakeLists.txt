find_package(pugixml REQUIRED)
find_package(yaml-cpp REQUIRED)

petrisk_room(nets)
# yaml-cpp 0.8 renamed its target.
target_link_libraries(petrisk_nets
  PUBLIC fmt::fmt
  PRIVATE Boost::headers pugixml::pugixml
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
