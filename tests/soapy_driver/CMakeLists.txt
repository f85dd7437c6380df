# Alone in its folder, so that the tests can give SoapySDR this module and no other.
find_package(SoapySDR CONFIG REQUIRED)
add_library(file-hackrf MODULE file_hackrf.cc air.cc)
target_link_libraries(file-hackrf PRIVATE SoapySDR)
set_target_properties(file-hackrf PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/soapy_modules")
