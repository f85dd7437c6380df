"""The shortest linear index code: the minrank over GF(2)."""
