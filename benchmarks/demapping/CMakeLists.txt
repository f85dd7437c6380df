find_library(LIQUID_LIBRARY liquid REQUIRED)

add_executable(benchmark-demapping main.cc kernels.cc flowgraphs.cc scene.cc side_by_side.cc)
target_include_directories(benchmark-demapping PRIVATE .. "${PROJECT_SOURCE_DIR}/tests/cpp")
target_link_libraries(benchmark-demapping
    PRIVATE indexcoding-objects gnuradio::gnuradio-blocks gnuradio::gnuradio-digital "${LIQUID_LIBRARY}")
set_target_properties(benchmark-demapping PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
