"""The designer: shortest codes, labellings and plans."""
