file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)

# Tests and benchmarks link the objects, to reach what the shared library hides.
add_library(indexcoding-objects OBJECT ${sources})
target_include_directories(indexcoding-objects PUBLIC "${PROJECT_SOURCE_DIR}/include" .)
target_compile_definitions(indexcoding-objects PRIVATE gnuradio_indexcoding_EXPORTS)
target_link_libraries(indexcoding-objects
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fft gnuradio::gnuradio-filter
           Volk::volk hwy::hwy
    PRIVATE nlohmann_json::nlohmann_json PkgConfig::isal PkgConfig::fftw)

add_library(gnuradio-indexcoding SHARED)
add_library(gnuradio::gnuradio-indexcoding ALIAS gnuradio-indexcoding)
target_include_directories(gnuradio-indexcoding PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(gnuradio-indexcoding PUBLIC cxx_std_17)
target_link_libraries(gnuradio-indexcoding
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:indexcoding-objects>)
