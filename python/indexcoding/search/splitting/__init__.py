"""Codes that are sent over several symbols."""
