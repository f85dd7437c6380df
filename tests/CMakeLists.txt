find_package(GTest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS cpp/*.cc)
add_executable(cpp-tests ${sources})
target_link_libraries(cpp-tests
    PRIVATE indexcoding-objects gnuradio::gnuradio-blocks gnuradio::gnuradio-fec GTest::gtest_main)
target_compile_definitions(cpp-tests PRIVATE FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
# In shards, which ctest can run side by side.
foreach(shard RANGE 3)
    add_test(NAME cpp-tests-${shard} COMMAND cpp-tests)
    set_tests_properties(cpp-tests-${shard} PROPERTIES
        ENVIRONMENT "GTEST_TOTAL_SHARDS=4;GTEST_SHARD_INDEX=${shard}")
endforeach()

file(GLOB parts CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(part IN LISTS parts)
    cmake_path(GET part PARENT_PATH directory)
    add_subdirectory("${directory}")
endforeach()
