"""Error rates measured on the real blocks."""
