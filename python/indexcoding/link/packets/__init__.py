"""Live data: GNU Radio's PDUs as the link's payload."""

from .receiver import packet_receiver
from .transmitter import packet_transmitter

__all__ = ["packet_receiver", "packet_transmitter"]
