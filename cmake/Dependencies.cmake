# Stops GNU Radio's package from asking for Boost's test library.
set(ENABLE_TESTING OFF CACHE BOOL "" FORCE)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft filter analog digital)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

if(INDEXCODING_PYTHON)
    # GNU Radio's package has set PYTHON_EXECUTABLE to the interpreter that it was built for.
    set(Python_EXECUTABLE "${PYTHON_EXECUTABLE}")
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    find_package(pybind11 CONFIG REQUIRED)
endif()
