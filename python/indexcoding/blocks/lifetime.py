"""Keeps a Python block alive for as long as a flowgraph uses it."""

from typing import Any

from .native import native

_connected: set["KeptAlive"] = set()


class KeptAlive:
    """A mixin for Python blocks, which GNU Radio lets be collected mid-run, and then crashes.

    A connected block is held until C++ has let go of it. Holding it for good would leak its
    buffers, which are scarce shared memory.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._unconnected_owners = self._owners()
        _connected.difference_update(
            [b for b in list(_connected) if b._owners() <= b._unconnected_owners]
        )

    def to_basic_block(self) -> Any:
        _connected.add(self)
        return super().to_basic_block()  # type: ignore[misc]

    def _owners(self) -> int:
        return int(native.owners(super().to_basic_block()))  # type: ignore[misc]
