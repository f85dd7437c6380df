cmake_minimum_required(VERSION 3.25)
project(loopback LANGUAGES C CXX)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(gnuradio-indexcoding 1 REQUIRED)

add_executable(loopback main.cc)
target_link_libraries(loopback gnuradio::gnuradio-indexcoding gnuradio::gnuradio-blocks)
