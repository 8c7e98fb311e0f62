cmake_minimum_required(VERSION 3.22)
project(saturable LANGUAGES CXX)

find_package(edgewave 1.0 REQUIRED)

add_executable(saturable saturable.cc)
target_link_libraries(saturable PRIVATE edgewave::edgewave)
configure_file(pulse.prm pulse.prm COPYONLY)
