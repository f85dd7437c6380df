"""The Transmitter and Receiver, with files or packets as their payload."""
