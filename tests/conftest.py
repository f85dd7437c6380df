"""Settings that only make the tests quicker."""

import ctypes
import gc

# Large arrays come and go by the million, and glibc would fetch fresh pages for each.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
    mallopt(_M_TRIM_THRESHOLD, 256 << 20)
    mallopt(_M_MMAP_THRESHOLD, 32 << 20)


def pytest_collection_finish():
    # Or every full collection of garbage would go through all the modules and tests.
    gc.freeze()
    gc.set_threshold(10_000)
