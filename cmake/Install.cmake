function(install_python_package directory)
    install(DIRECTORY python/indexcoding/ DESTINATION "${directory}"
            PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
    install(TARGETS _native DESTINATION "${directory}")
endfunction()

function(install_grc_blocks data_directory)
    install(DIRECTORY grc/ DESTINATION "${data_directory}/gnuradio/grc/blocks")
    install(DIRECTORY examples/ DESTINATION "${data_directory}/gr-indexcoding/examples"
            PATTERN __pycache__ EXCLUDE)
endfunction()

if(SKBUILD)
    # A wheel keeps the library beside the module, and has no use for headers.
    install_python_package(gnuradio/indexcoding)
    install(TARGETS gnuradio-indexcoding DESTINATION gnuradio/indexcoding)
    set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN")
    install_grc_blocks("${SKBUILD_DATA_DIR}/share")
    return()
endif()

set_target_properties(gnuradio-indexcoding PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
set(package_directory "${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-indexcoding")
include(CMakePackageConfigHelpers)
write_basic_package_version_file(gnuradio-indexcodingConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS gnuradio-indexcoding EXPORT gnuradio-indexcodingTargets)
install(EXPORT gnuradio-indexcodingTargets NAMESPACE gnuradio:: DESTINATION "${package_directory}")
install(FILES cmake/gnuradio-indexcodingConfig.cmake
              "${PROJECT_BINARY_DIR}/gnuradio-indexcodingConfigVersion.cmake"
        DESTINATION "${package_directory}")
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(INDEXCODING_PYTHON)
    set(python_library "lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}")
    if(NOT Python_SITEARCH MATCHES "dist-packages" OR NOT CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?/?$")
        set(packages "${python_library}/site-packages")
    elseif(CMAKE_INSTALL_PREFIX MATCHES "local")
        set(packages "${python_library}/dist-packages")
    else()
        set(packages "lib/python3/dist-packages")
    endif()
    set(INDEXCODING_PYTHON_DIR "" CACHE STRING "Where Python packages go, below the prefix")
    if(INDEXCODING_PYTHON_DIR)
        set(packages "${INDEXCODING_PYTHON_DIR}")
    endif()
    install_python_package("${packages}/gnuradio/indexcoding")
    install_grc_blocks("${CMAKE_INSTALL_DATADIR}")

    # Relative paths keep the tree working under any prefix, with no ldconfig or PYTHONPATH.
    cmake_path(ABSOLUTE_PATH packages BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH to_library "${packages}/gnuradio/indexcoding" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
    file(RELATIVE_PATH LAUNCHER_TO_PACKAGES "${CMAKE_INSTALL_FULL_BINDIR}" "${packages}")
    configure_file(python/gr_indexcoding.in installed/gr_indexcoding @ONLY)
    install(PROGRAMS "${PROJECT_BINARY_DIR}/installed/gr_indexcoding" TYPE BIN)
endif()

# The list of files goes beside the script that removes them, so the build tree can be deleted.
set(records "${CMAKE_INSTALL_DATADIR}/gr-indexcoding")
install(CODE "
    if(NOT CMAKE_INSTALL_PREFIX MATCHES _CPack_Packages)
        cmake_path(SET records \"${records}\")
        cmake_path(ABSOLUTE_PATH records BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
        file(INSTALL \"${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake\" DESTINATION \"\${records}\")
        list(JOIN CMAKE_INSTALL_MANIFEST_FILES \"\\n\" lines)
        file(WRITE \"\$ENV{DESTDIR}\${records}/installed-files.txt\" \"\${lines}\")
    endif()")
add_custom_target(uninstall "${CMAKE_COMMAND}" "-DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt"
                  -P "${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake")

include(cmake/DebianPackage.cmake)
