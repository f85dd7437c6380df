"""Error rates measured on the real blocks and the link's decoder."""
