"""An environment in which SoapySDR finds the file-backed test driver and no other."""

import functools
import os
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import indexcoding as ic

BUILD = Path(ic.__file__).parents[3]
MODULES = BUILD / "tests" / "soapy_modules"

# Lists module files without loading any.
_LIST_MODULES = """
import ctypes, ctypes.util
soapy = ctypes.CDLL(ctypes.util.find_library("SoapySDR"))
soapy.SoapySDR_listModules.restype = ctypes.POINTER(ctypes.c_char_p)
count = ctypes.c_size_t()
modules = soapy.SoapySDR_listModules(ctypes.byref(count))
print(*(module.decode() for module in modules[: count.value]), sep="\\n")
"""


@functools.cache
def soapy_environment():
    if not (BUILD / "CMakeCache.txt").exists():
        pytest.skip("the test driver exists only in a build tree")
    # With its root moved, SoapySDR searches neither /usr nor /usr/local.
    paths = {"SOAPY_SDR_ROOT": str(MODULES), "SOAPY_SDR_PLUGIN_PATH": str(MODULES)}
    environment = os.environ | paths
    found = subprocess.check_output([sys.executable, "-c", _LIST_MODULES], env=environment)
    assert found.decode().splitlines() == [str(MODULES / "libfile-hackrf.so")]
    return environment


def file_hackrf(air):
    return f"driver=filehackrf,file={air}"


def driver_settings(air, direction):
    lines = Path(f"{air}.{direction}").read_text().splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}
