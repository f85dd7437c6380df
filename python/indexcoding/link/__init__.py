"""The over-the-air link: frames, files, recordings and radios."""

from .radio_padding import radio_padding
from .receive import receiver
from .transmit import transmitter

__all__ = ["radio_padding", "receiver", "transmitter"]
