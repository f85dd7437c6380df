set(installing_python "${Python_EXECUTABLE}")

# Stops GNU Radio's package from asking for Boost's test library.
set(ENABLE_TESTING OFF CACHE BOOL "" FORCE)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft filter analog digital)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
# GNU Radio itself needs FFTW, but does not pass it on.
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3f)

if(NOT INDEXCODING_PYTHON)
    return()
endif()

# GNU Radio's package has set PYTHON_EXECUTABLE to the interpreter that it was built for.
if(SKBUILD)
    set(show_abi -c "import sysconfig as s\nprint(s.get_config_var('SOABI'), s.sys.base_prefix)")
    execute_process(COMMAND "${installing_python}" ${show_abi} OUTPUT_VARIABLE ours)
    execute_process(COMMAND "${PYTHON_EXECUTABLE}" ${show_abi} OUTPUT_VARIABLE theirs)
    if(NOT ours STREQUAL theirs)
        message(FATAL_ERROR
            "pip is running under ${installing_python}, but GNU Radio uses ${PYTHON_EXECUTABLE}. "
            "Install into an environment made by:\n"
            "  ${PYTHON_EXECUTABLE} -m venv --system-site-packages DIR")
    endif()
else()
    set(Python_EXECUTABLE "${PYTHON_EXECUTABLE}")
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

# With another pybind11 than GNU Radio's, Python would not see our blocks as GNU Radio blocks.
find_program(GNURADIO_CONFIG_INFO gnuradio-config-info REQUIRED)
execute_process(COMMAND "${GNURADIO_CONFIG_INFO}" --pybind OUTPUT_VARIABLE gnuradio_pybind11)
string(REGEX MATCH "[0-9]+\\.[0-9]+" series "${gnuradio_pybind11}")
find_package(pybind11 ${series}...${series}.999 CONFIG QUIET)
if(NOT pybind11_FOUND)
    message(FATAL_ERROR
        "GNU Radio was built with pybind11 ${series}, which was not found. "
        "Install the system's (pybind11-dev on Debian), not the one from PyPI.")
endif()
