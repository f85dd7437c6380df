"""Problems, codes, signal sets and designs."""
