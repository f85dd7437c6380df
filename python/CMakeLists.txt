# The build tree holds a usable package: links to the sources, beside the compiled module.
set(staged "${PROJECT_BINARY_DIR}/python/gnuradio/indexcoding")
file(MAKE_DIRECTORY "${staged}")
file(GLOB entries CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/indexcoding" indexcoding/*)
list(REMOVE_ITEM entries bindings __pycache__)
foreach(entry IN LISTS entries)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/indexcoding/${entry}" "${staged}/${entry}" SYMBOLIC)
endforeach()

file(GLOB bindings CONFIGURE_DEPENDS indexcoding/bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${bindings})
target_link_libraries(_native PRIVATE gnuradio-indexcoding)
target_include_directories(_native PRIVATE "${PROJECT_SOURCE_DIR}/lib")
set_property(SOURCE indexcoding/bindings/module.cc PROPERTY COMPILE_DEFINITIONS
    INDEXCODING_VERSION="${PROJECT_VERSION}"
    INDEXCODING_PYBIND11_VERSION="${pybind11_VERSION}"
    INDEXCODING_GNURADIO_VERSION="${Gnuradio_VERSION}")
# Glue gains nothing from optimisation and compiles twice as fast without it.
target_compile_options(_native PRIVATE -O1)
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${staged}")

set(LAUNCHER_TO_PACKAGES "../python")
configure_file(gr_indexcoding.in "${PROJECT_BINARY_DIR}/bin/gr_indexcoding" @ONLY)
# scripts/run puts this folder first on PATH. A script, since a link would confuse `-m venv`.
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/bin/python3" CONTENT "#!/bin/sh\nexec '${Python_EXECUTABLE}' \"$@\"\n")
file(CHMOD "${PROJECT_BINARY_DIR}/bin/python3" PERMISSIONS
     OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
