"""Files as the link's payload."""
