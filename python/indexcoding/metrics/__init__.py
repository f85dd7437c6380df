"""Distances, error rates and information."""
