add_executable(benchmark-ldpc main.cc)
target_include_directories(benchmark-ldpc PRIVATE .. "${PROJECT_SOURCE_DIR}/tests/cpp")
target_link_libraries(benchmark-ldpc PRIVATE indexcoding-objects)
set_target_properties(benchmark-ldpc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
